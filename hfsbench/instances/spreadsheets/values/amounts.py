"""From a table's times as they are written (in any unit, per piece, or as a rate) to whole ticks of one unit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_TIME
from hfsbench.instances.spreadsheets.cells import Cells, split_measure
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, combined, measure_alone
from hfsbench.instances.spreadsheets.questions import Answer, Inquiry, option
from hfsbench.instances.spreadsheets.values.units import Use, settle_pieces, settle_unit
from hfsbench.instances.ticks import MOST_DECIMALS, parse_time

_MOST_BAD_CELLS = 20
_Number = Decimal | int


@dataclass(eq=False)
class Series:
    """Cells under one heading. ``role`` is "time", "setup", "release" or "due", and ``place`` finds a cell."""

    role: str
    name: str
    cells: Cells
    codes: np.ndarray
    measure: Measure
    place: Callable[..., str]
    ticks: np.ndarray = field(init=False)


class _Amount(NamedTuple):
    """``is_typed`` says that the unit stands in the cell's own text."""

    number: _Number
    measure: Measure
    is_typed: bool = False


@dataclass
class _Batch:
    """Series that read their cells alike, so that each distinct cell is worked out once."""

    series: list[Series]
    keys: list[np.ndarray]
    amounts: dict[int, _Amount] = field(default_factory=dict)
    values: dict[int, _Number] = field(default_factory=dict)

    def find(self, key: int) -> tuple[Series, tuple[int, ...]]:
        return next(
            (each, tuple(np.argwhere(keys == key)[0]))
            for each, keys in zip(self.series, self.keys, strict=True)
            if key in keys
        )

    def place(self, key: int) -> str:
        series, at = self.find(key)
        return series.place(*at)


def to_ticks(
    series: list[Series], quantities: list[Decimal] | None, title_unit: Decimal | None, inquiry: Inquiry
) -> dict[str, Any]:
    """Sets the ``ticks`` of each series, at the coarsest scale that is exact. Returns that scale and the clock."""
    batches = _batches(series, inquiry)
    uses = [use for batch in batches for use in _uses(batch)]
    per = settle_pieces(uses, quantities is not None, inquiry)
    unit, bare, clock = settle_unit(uses, title_unit, inquiry)
    step = inquiry.options.round_to and inquiry.options.round_to * (60 if clock else 1)
    for batch in batches:
        is_time = batch.series[0].role == "time"
        for key, (amount, pieces) in _with_quantities(batch, quantities if is_time else None).items():
            its_per = (amount.measure.per or per) if quantities and is_time else "job"
            value = _converted(amount, pieces, its_per, (amount.measure.seconds or bare) / unit)
            # However short it is, an operation does not become a skip.
            batch.values[key] = max(_rounded(value, step), step * is_time) if step and value else value
    decimals = _decimals(batches, inquiry)
    by_minute = clock == "h:mm" and not decimals and not any(v % 60 for batch in batches for v in batch.values.values())
    for batch in batches:
        lookup = np.zeros(max(batch.values) + 1, np.int64)
        ticks = [int(value * 10**decimals) // (60 if by_minute else 1) for value in batch.values.values()]
        if max(ticks) > MAX_TIME and (batch.series[0].role in ("time", "setup") or max(ticks) >= 2**62):
            if not inquiry.questions:
                where = batch.place(list(batch.values)[ticks.index(max(ticks))])
                inquiry.ask(f"{where}: the time is past the limit of {MAX_TIME:,} steps")
            ticks = [min(each, MAX_TIME) for each in ticks]
        lookup[list(batch.values)] = ticks
        for each, keys in zip(batch.series, batch.keys, strict=True):
            each.ticks = lookup[keys]
    return {"scale": 10**decimals, "clock": "h:mm" if by_minute else "h:mm:ss" if clock and not decimals else None}


def _batches(series: list[Series], inquiry: Inquiry) -> list[_Batch]:
    alike: dict[tuple[Cells, Measure, str], list[Series]] = {}
    for each in series:
        alike.setdefault((each.cells, each.measure, each.role), []).append(each)
    batches = [_Batch(members, [each.codes for each in members]) for members in alike.values()]
    used = [np.flatnonzero(np.bincount(np.concatenate(batch.keys, axis=None))).tolist() for batch in batches]
    texts: dict[Cells, list[str]] = {cells: [] for cells, _, _ in alike}
    for (cells, _, _), codes in zip(alike, used, strict=True):
        texts[cells] += map(cells.texts.__getitem__, codes)
    marks = {cells: cells.grid.mark_of(its) for cells, its in texts.items()}
    bad = 0
    for (cells, measure, _), batch, codes in zip(alike, batches, used, strict=True):
        plain = measure._replace(clock=None, foreign=None)
        for code in codes:
            text = cells.texts[code]
            try:
                is_plain = len(text) < 10 and text.isdecimal() and code not in cells.measures
                amount = _Amount(int(text), plain) if is_plain else _amount(cells, code, marks[cells], measure, inquiry)
            except InputError as error:
                amount, bad = _Amount(0, plain), bad + 1
                if bad <= _MOST_BAD_CELLS:
                    _ask_about_cell(f"{batch.place(code)}: {error}", inquiry)
            batch.amounts[code] = amount
    if bad > _MOST_BAD_CELLS:
        inquiry.ask(f"{bad - _MOST_BAD_CELLS:,} more cells hold no time")
    return batches


def _ask_about_cell(fault: str, inquiry: Inquiry) -> None:
    cause, is_about_marks, _ = fault.partition(". Say which mark")
    if not is_about_marks:
        inquiry.ask(fault)
    elif not any(options.startswith("--decimal") for options in inquiry.likely):
        inquiry.ask(
            cause, *(Answer(option("decimal", mark), f"if decimals follow a {mark}") for mark in ("point", "comma"))
        )


def _amount(cells: Cells, code: int, mark: str | None, heading: Measure, inquiry: Inquiry) -> _Amount:
    text, typed = split_measure(cells.texts[code])
    shown = cells.measures.get(code, NOTHING)
    if typed.foreign or shown.foreign:
        raise InputError(f"{cells.shown(code)} is not a time")
    number, unit = parse_time(text, mark)
    if unit != "h:mm":
        measure = combined([measure_alone(unit or ""), typed, shown, heading])._replace(clock=None, foreign=None)
        return _Amount(number, measure, bool(unit))
    style = heading.clock or inquiry.options.clock
    # A spreadsheet takes a typed 1:30 for hours and minutes, whatever the heading says.
    if style == "mm:ss" and (text.count(":") == 1 or shown.clock):
        number /= 60
    is_doubtful = not style and heading.seconds in (1, 60) and text.count(":") == 1
    return _Amount(number, Measure(Decimal(1), heading.per, "?" if is_doubtful else style or "h:mm"), True)


def _uses(batch: _Batch) -> list[Use]:
    """One cell for each way in which the batch writes its times."""
    firsts = {amount[1:]: key for key, amount in reversed(batch.amounts.items()) if amount.number}
    uses = []
    for (measure, is_typed), key in reversed(firsts.items()):
        series, at = batch.find(key)
        uses.append(Use(series.role, series.name, series.place(*at), series.cells.texts[key], measure, is_typed))
    return uses


def _with_quantities(batch: _Batch, quantities: list[Decimal] | None) -> dict[int, tuple[_Amount, _Number]]:
    """With quantities, the batch's keys come to stand for pairs of a cell and a quantity."""
    if quantities is None:
        return {key: (amount, 1) for key, amount in batch.amounts.items()}
    distinct = {quantity: at for at, quantity in enumerate(dict.fromkeys(quantities))}
    pairs = np.array(batch.keys, np.int64) * len(distinct) + [distinct[quantity] for quantity in quantities]
    used, keys = np.unique(pairs, return_inverse=True)
    batch.keys, pieces = list(keys.reshape(pairs.shape)), list(distinct)
    cells = (divmod(pair, len(pieces)) for pair in used.tolist())
    return {key: (batch.amounts[code], pieces[at]) for key, (code, at) in enumerate(cells)}


def _converted(amount: _Amount, pieces: _Number, per: str, factor: Decimal) -> _Number:
    if not amount.number or (per == "job" and factor == 1):
        return amount.number
    value = pieces / Decimal(amount.number) if per == "rate" else amount.number * (pieces if per == "piece" else 1)
    # A third of an hour comes as 0.333333333333333, and is 20 minutes.
    return Decimal(f"{float(value * factor):.13g}")


def _rounded(value: _Number, step: Decimal) -> Decimal:
    return (value / step).to_integral_value(ROUND_HALF_UP) * step


def _decimals_of(value: _Number) -> int:
    return 0 if isinstance(value, int) else max(0, -int(value.normalize().as_tuple().exponent))


def _decimals(batches: list[_Batch], inquiry: Inquiry) -> int:
    """How many the ticks need. If they cannot have that many, asks for a step that keeps three digits of each time."""
    needs = [
        (count, value, batch, key)
        for batch in batches
        for key, value in batch.values.items()
        if (count := _decimals_of(value))
    ]
    if not needs:
        return 0
    longest = max(max(batch.values.values()) for batch in batches if batch.series[0].role in ("time", "setup"))
    most = next((count for count in range(MOST_DECIMALS, 0, -1) if longest * 10**count <= MAX_TIME), 0)
    count, value, batch, key = max(needs, key=lambda need: need[0])
    if count <= most:
        return count
    enough = max(count if count <= min(most, 4) else 2 - Decimal(value).adjusted() for count, value, _, _ in needs)
    step = f"{Decimal(10) ** -min(max(enough, 0), most):f}"
    inquiry.ask(
        f"{batch.place(key)}: {value} has {count} decimals, and a time is at most {MAX_TIME:,} steps of the finest "
        f"decimal (the longest is {longest}). Round the times",
        Answer(option("round-to", step), "or another step"),
    )
    return most
