"""Turns a table with a row for each job and stage, and perhaps machine, into one with a row for each job."""

import contextlib
import re
from dataclasses import replace

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.routes import stage_order
from hfsbench.instances.spreadsheets.cells import SKIP, coded
from hfsbench.instances.spreadsheets.options import JOB_DATA
from hfsbench.instances.spreadsheets.questions import Question, offer
from hfsbench.instances.spreadsheets.roles.numbering import numbered_order, whole_number
from hfsbench.instances.spreadsheets.table import Axis, Table, filled_forward
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, meaning_of, stem

_NUMBERED = re.compile(r"(?:m|mc|machine|maschine)?[\s_#-]*\d+|[a-z]", re.IGNORECASE)


def pivoted(table: Table) -> Table:
    """A column per stage or machine, then their setups, then the jobs' data. The last row has any machine counts."""
    across, rows = table.across, np.array(table.down.having("operation"))
    job_names, job = coded(table.texts(rows, across.roles.index("job names")))
    stage_names, stage = coded(table.texts(rows, across.roles.index("stage names")))
    check_size(len(job_names), len(stage_names))
    if table.merges:
        table.turned().refuse_merges(across.having("time"), dict(zip(rows.tolist(), stage.tolist(), strict=True)))
    by_stage = np.split(np.argsort(stage, kind="stable"), np.cumsum(np.bincount(stage))[:-1])
    parts: list[tuple[int, str, np.ndarray]] = []
    for at in _flow(table, rows, job, stage, stage_names):
        parts += [(at, name, places) for name, places in _by_machine(table, rows, by_stage[at])]
        check_stored_times(len(job_names) * len(parts))
    _doubt_shared_machines(table, [(stage_names[at], name) for at, name, _ in parts])
    data = across.having(*JOB_DATA)
    # The column of the file from which each new one comes, and the row from which each cell comes, or -1.
    sources = [at for at in across.having("time") + across.having("setup") for _ in parts]
    origins = np.full((len(job_names) + 1, len(sources) + len(data)), -1, np.int32)
    for column, (_, _, places) in enumerate(parts):
        _refuse_repeats(table, rows[places], job[places])
        origins[job[places], column : len(sources) : len(parts)] = rows[places, None]
    for column, at in enumerate(data, len(sources)):
        origins[:-1, column] = _one_for_each(
            table, rows, job, at, f"the rows of one job differ in their {NOUNS[across.roles[at]]}"
        )
    codes = np.where(origins < 0, 0, table.codes[origins, sources + data])
    for at in across.having("machines"):
        stated = _one_for_each(table, rows, stage, at, "this stage has another machine count further up")
        for column, (its, _, _) in enumerate(parts):
            if not column or parts[column - 1][0] != its:
                origins[-1, column], codes[-1, column] = stated[its], table.codes[stated[its], at] * (stated[its] >= 0)
    firsts = rows[np.unique(job, return_index=True)[1]].tolist()
    down = Axis(range(len(codes)), lambda at: f"{table.line(firsts[at], 0)}: the job", lambda ats: job_names[ats[0]])
    down.names, down.roles = (
        [*job_names, ""],
        ["job"] * len(job_names) + ["machines" if "machines" in across.roles else "empty"],
    )
    down.given = {at: "job" for at, row in enumerate(firsts) if table.down.given.get(row) == "job"}
    heads = [(stage_names[at], name, int(rows[by_stage[at][0]])) for at, name, _ in parts]
    return replace(
        table,
        codes=codes,
        down=down,
        across=_columns(table, heads, sources + data),
        line=lambda row, column: table.line(
            origins[row, column] if origins[row, column] >= 0 else firsts[row % len(firsts)], 0
        ),
        merges=[],
        captions={
            at: f"{across.names[source]} {table.captions.get(source, '')}".strip()
            for at, source in enumerate(sources + data)
        },
        setup_of={at: at % len(parts) for at in range(len(parts), len(sources))},
        is_ordered="step" in across.roles,
    )


def _columns(table: Table, heads: list[tuple[str, str, int]], sources: list[int]) -> Axis:
    """``heads`` has the stage, the machine and the first row of each column of times."""
    old = table.across
    new = Axis(
        range(len(sources)),
        lambda at: f"{table.line(heads[at][2], 0)}: the stage" if at < len(heads) else old.where(sources[at]),
        lambda ats: heads[ats[0]][0] if ats[0] < len(heads) else old.handle([sources[ats[0]]]),
    )
    for at, source in enumerate(sources):
        stage, machine, row = (
            heads[at % len(heads)] if old.roles[source] not in JOB_DATA else ("", old.names[source], 0)
        )
        new.names[at], new.groups[at] = machine or stage, stage if machine else ""
        given, (_, topic, is_whole) = table.down.given.get(row, "job"), meaning_of(stage)
        if at >= len(heads):
            new.given[at] = old.given.get(source, old.roles[source])
        # A stage that is named like "Due" or "Setup" is left to the rules.
        elif given != "job" or not (topic == "setup" or (is_whole and topic != "family")):
            new.given[at] = "time" if given in ("job", "stage") else given
    return new


def _flow(table: Table, rows: np.ndarray, job: np.ndarray, stage: np.ndarray, names: list[str]) -> list[int]:
    """The order of the stages: by their numbers if they have any, and otherwise as the jobs' rows follow each other."""
    across, options, by_job = table.across, table.log.options, np.argsort(job, kind="stable")
    if (column := across.first("step")) is not None:
        steps = filled_forward(table.texts(rows, column))
        numbers = {step: whole_number(step) or 0 for step in set(steps)}
        by_job = np.lexsort((np.array([numbers[step] for step in steps]), job))
    elif numbered_order(names, table.corner)[1]:
        return list(range(len(names)))
    # Without counts for them, the names may be machines, such as Saw-1 and Saw-2, which belong side by side.
    stems, stem_of = coded(list(map(stem, names)))
    is_counted = (
        across.having("machine names", "machines") or len(options.machines) == len(names) or options.is_flow_shop
    )
    with contextlib.suppress(InputError):
        if 1 < len(stems) < len(names) and not is_counted:
            order = _route(job[by_job], stem_of[stage[by_job]], stems)
            return sorted(range(len(names)), key=lambda at: (order.index(stem_of[at]), _natural(names[at])))
    try:
        return _route(job[by_job], stage[by_job], names)
    except InputError as error:
        table.log.faults.append(str(error))
        return list(range(len(names)))


def _route(job: np.ndarray, stage: np.ndarray, names: list[str]) -> list[int]:
    moves = (job[:-1] == job[1:]) & (stage[:-1] != stage[1:])
    steps = [divmod(step, len(names)) for step in np.unique(stage[:-1][moves] * len(names) + stage[1:][moves]).tolist()]
    return stage_order([*steps, *((at,) for at in range(len(names)))], lambda at: f"{names[at]!r:.40}")


def _natural(name: str) -> str:
    """ "Mix 2" may come before "Mix 1", where the first job cannot use that one."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), folded(name))


def _by_machine(table: Table, rows: np.ndarray, places: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """A stage's machines, each with the places of its rows."""
    if (column := table.across.first("machine names")) is None:
        return [("", places)]
    cells = table.texts(rows[places], column)
    is_named = np.array([cell not in ("", "-") for cell in cells])
    is_lost = ~is_named & ((table.numbers(rows[places], table.across.having("time"))[:, 0] > 0) | ~is_named.any())
    if is_lost.any():
        table.doubt(table.down, rows[places][is_lost].tolist(), "names no machine. Write one in", "ignore")
    names, machine = coded([cell for cell in cells if cell not in ("", "-")])
    check_size(1, 1, len(names))
    return sorted(
        ((name, places[is_named][machine == at]) for at, name in enumerate(names)), key=lambda part: _natural(part[0])
    )


def _one_for_each(table: Table, rows: np.ndarray, keys: np.ndarray, column: int, cause: str) -> np.ndarray:
    """For each job or stage, its first row with something in this column, or -1. Its other rows must agree."""
    codes, firsts, cells = table.codes[rows, column], np.full(keys.max() + 1, -1), table.cells
    places = np.flatnonzero(cells.kinds[codes] > SKIP)
    firsts[keys[places[::-1]]] = rows[places[::-1]]
    for place in places[codes[places] != table.codes[firsts[keys[places]], column]].tolist():
        own, first = codes[place], table.codes[firsts[keys[place]], column]
        if (
            folded(cells.texts[own]) != folded(cells.texts[first])
            and not cells.numbers[own] == cells.numbers[first] > 0
        ):
            whole = offer(table.across.handle([column]), "ignore", "to leave all of that out")
            raise Question(f"{table.line(rows[place], 0)}: {cause}", whole)
    return firsts


def _refuse_repeats(table: Table, rows: np.ndarray, jobs: np.ndarray) -> None:
    by_job, keys = np.argsort(jobs, kind="stable"), table.across.having("job names", "stage names", "machine names")
    for row in np.sort(rows[by_job[1:][np.diff(jobs[by_job]) == 0]])[:5].tolist():
        what = ", ".join(f"{table.across.roles[at].split()[0]} {table.text(row, at)!r:.40}" for at in keys)
        table.log.faults.append(f"{table.line(row, 0)}: {what} has a time already")


def _doubt_shared_machines(table: Table, pairs: list[tuple[str, str]]) -> None:
    """Each stage may have its own "M1". Under numbered operations, though, that is how a job shop is written."""
    if (column := table.across.first("machine names")) is None or column in table.across.given:
        return
    are_steps = all(re.fullmatch(r"(?:op?)?\W*\d+", stage, re.IGNORECASE) for stage, _ in pairs)
    are_steps &= not any(re.match("stage|stufe|[eé]tage|etapa", name, re.IGNORECASE) for name in table.across.names)
    home: dict[str, str] = {}
    for stage, name in pairs:
        if home.setdefault(name.casefold(), stage) != stage and (are_steps or not _NUMBERED.fullmatch(name)):
            raise Question(
                f"the machine {name!r:.40} serves both {home[name.casefold()]!r:.40} and {stage!r:.40}. The model "
                "lacks shared machines and routes that differ by job",
                offer(table.across.handle([column]), "machine", "only if these are two machines of one name"),
            )
