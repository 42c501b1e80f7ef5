"""Seeded planners' tables in every layout, each with the shop that it stands for."""

import random
from typing import NamedTuple

from hfsbench import Instance

LAYOUTS = ("jobs", "stages", "machines", "long", "long-machines", "bare", "spaced")
_JOBS = (
    ["Shirt", "Coat", "Hat", "Speed boat", "Day bed", "Rush mat", "Target board", "Tent", "Sock", "Scarf", "Best man"],
    ["Welle", "Nabe", "Flansch", "Deckel", "Bolzen", "Hülse", "Ring", "Achse", "Zahnrad", "Feder", "Stift"],
    list("ABCDEFGHIJK"),
    [f"J{at}" for at in range(1, 12)],
    [f"Order {at}" for at in range(101, 200, 9)],
    [str(at) for at in range(1, 12)],
    [str(at) for at in range(40017, 41000, 93)],
)
_STAGES = (
    ["Cut", "Sew", "Press", "Second coat", "Quality release", "Pack"],
    ["Sägen", "Drehen", "Fräsen", "Härten", "Schleifen", "Prüfen"],
    ["Corte", "Costura", "Lavado", "Secado", "Planchado", "Empaque"],
    ["Cut (min)", "Sew (min)", "Dye (min)", "Dry (min)", "Iron (min)", "Pack (min)"],
    [f"Stage {at}" for at in range(1, 7)],
    [f"M{at}" for at in range(1, 7)],
    [f"Op {at}" for at in range(10, 70, 10)],
    [f"Line {letter}" for letter in "ABCDEF"],
)
_WORDS = (
    ("job", "stage", "machine", "machines", "time"),
    ("Order", "Operation", "Resource", "No. of machines", "Duration"),
    ("Auftrag", "Arbeitsgang", "Maschine", "Maschinen", "Dauer"),
    ("Producto", "Etapa", "Máquina", "Máquinas", "Tiempo"),
)


class Table(NamedTuple):
    text: str
    options: dict
    shop: Instance


def table(layout, seed, *, with_data=False):
    """``with_data`` adds due times and weights to a table with a row per job or long rows."""
    rng = random.Random(f"{layout} {seed}")
    jobs, stages = rng.choice(_JOBS)[: rng.randint(2, 11)], rng.choice(_STAGES)[: rng.randint(2, 6)]
    counts, longest = [rng.randint(1, 3) for _ in stages], rng.choice([9, 30, 99, 999])
    widths = counts if layout.endswith("machines") else [1] * len(stages)
    skips = rng.choice([0, 0, 0.15])
    times = [
        [
            [rng.randint(1, longest) * is_visited for _ in range(width)]
            for width, is_visited in zip(widths, route, strict=True)
        ]
        for route in (
            [rng.random() >= skips or at in (0, job) or not job for at in range(len(stages))]
            for job in range(len(jobs))
        )
    ]
    data = (
        {"due": [rng.randint(50, 5000) for _ in jobs], "weights": [rng.randint(1, 5) for _ in jobs]}
        if with_data
        else {}
    )
    shop = Instance(counts, [[own if own[1:] and own[0] else own[0] for own in row] for row in times], **data)
    has_counts = layout not in ("bare", "spaced") and rng.random() < 0.6
    options = {} if has_counts or layout.endswith("machines") else {"machines": counts}
    rows = _rows(layout, rng, jobs, stages, counts if has_counts else None, times, data)
    if layout in ("bare", "spaced"):
        options["format"] = "job-table"
    elif rng.random() < 0.3:
        rows = [[rng.choice(["Plan for week 12", "Fertigung Halle 2"])], *[[]] * rng.randint(0, 1), *rows]
    delimiter = " " if layout == "spaced" else rng.choice(",;\t")
    return Table("".join(delimiter.join(map(str, row)) + "\n" for row in rows), options, shop)


def _rows(layout, rng, jobs, stages, counts, times, data):
    job, stage, machine, machines, time = rng.choice(_WORDS)
    flat = [[each for own in row for each in own] for row in times]
    more, values = ["Due", "Weight"] * bool(data), [[each[at] for each in data.values()] for at in range(len(jobs))]
    if layout in ("bare", "spaced"):
        return [[len(jobs), len(stages)]] * (layout == "spaced" and rng.random() < 0.5) + flat
    if layout.startswith("long"):
        by_machine, by_count = layout == "long-machines", bool(counts) and layout == "long"
        return [[job, stage, *[machine] * by_machine, time, *[machines] * by_count, *more]] + [
            [name, stages[at], *[f"M{k + 1}"] * by_machine, each, *(counts or ())[at : at + by_count], *own]
            for name, row, own in zip(jobs, times, values, strict=True)
            for at in range(len(stages))
            for k, each in enumerate(row[at])
            if each
        ]
    skip = rng.choice(["", "-", 0])
    body = [[name, *(each or skip for each in row), *own] for name, row, own in zip(jobs, flat, values, strict=True)]
    if layout == "machines":
        places = [(name, k) for name, own in zip(stages, times[0], strict=True) for k in range(len(own))]
        groups = ["", *(name * (not k) for name, k in places), *[""] * len(more)]
        return [groups, [job, *(f"M{k + 1}" for _, k in places), *more], *body]
    blanks = [""] * len(more)
    rows = [
        [job if layout == "jobs" else stage, *stages, *more],
        *([[machines, *counts, *blanks]] if counts else []),
        *body,
    ]
    if rng.random() < 0.3:
        rows.append(["Total", *map(sum, zip(*flat, strict=True)), *blanks])
    if layout == "stages":
        return list(zip(*rows, strict=True))
    if rng.random() < 0.2:
        rows.insert(rng.randint(2, len(rows)), [""] * len(rows[0]))
    return rows
