"""A table with a row for each job and stage, and perhaps machine. It is turned into one with a row per job."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.routes import stage_order
from hfsbench.instances.spreadsheets.cells import SKIP
from hfsbench.instances.spreadsheets.questions import as_role
from hfsbench.instances.spreadsheets.roles.frame import Axis, Frame, filled_forward
from hfsbench.instances.spreadsheets.roles.long_roles import LongTable
from hfsbench.instances.spreadsheets.roles.ordering import numbered_order, whole_number
from hfsbench.instances.spreadsheets.roles.rows import Rows
from hfsbench.instances.spreadsheets.roles.stages import machine_count
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, meaning_of, stem

_NUMBERED = re.compile(r"(?:m|mc|machine|maschine)?[\s_#-]*\d+|[a-z]", re.IGNORECASE)


def pivoted(table: LongTable, machines: Sequence[int] | None) -> tuple[Frame, Rows]:
    """A column per stage or machine, then their setups, then the jobs' data. The last row has any machine counts."""
    frame, rows = table.frame, np.array(table.rows)
    (job_names, job), (stage_names, stage) = coded(table.jobs), coded(table.stages)
    check_size(len(job_names), len(stage_names))
    _refuse_merges(table, stage)
    by_stage = np.split(np.argsort(stage, kind="stable"), np.cumsum(np.bincount(stage))[:-1])
    parts: list[tuple[int, str, np.ndarray]] = []
    for at in _flow(table, job, stage, stage_names, machines):
        parts += [(at, name, its) for name, its in _by_machine(table, rows, by_stage[at])]
        check_stored_times(len(job_names) * len(parts))
    if table.machine is not None and table.machine not in frame.across.given:
        _doubt_shared_machines(frame, table.machine, [(stage_names[at], name) for at, name, _ in parts])
    sources = [column for column in (table.time, *table.columns.setups) for _ in parts]
    sources += [*table.columns.data.values(), table.job]
    # The row of the file from which each cell comes, or -1.
    origins = np.full((len(job_names) + 1, len(sources)), -1, np.int32)
    for column, (_, _, its) in enumerate(parts):
        _refuse_repeats(table, job[its], its)
        origins[job[its], column : len(parts) * (1 + len(table.columns.setups)) : len(parts)] = rows[its, None]
    for column in range(len(parts) * (1 + len(table.columns.setups)), len(sources)):
        origins[:-1, column] = _one_for_each_job(table, job, sources[column])
    codes = np.where(origins < 0, 0, frame.codes[origins, sources])
    stated = [(stage_names[at], name) for at, name, _ in parts] * (1 + len(table.columns.setups))
    stated += [("", frame.headings[column]) for column in sources[len(stated) :]]
    firsts = rows[np.unique(job, return_index=True)[1]].tolist()
    column_firsts = [int(rows[by_stage[at][0]]) for at, _, _ in parts]
    wide = replace(
        frame,
        codes=codes,
        down=Axis(range(len(codes)), lambda at: f"{frame.line(firsts[at], 0)}: the job", lambda ats: job_names[ats[0]]),
        across=Axis(
            range(len(sources)),
            lambda at: f"{frame.line(column_firsts[at], 0)}: the stage" if at < len(parts) else frame.across.where(at),
            lambda ats: stated[ats[0]][0] if ats[0] < len(parts) else frame.across.handle([sources[ats[0]]]),
        ),
        line=lambda row, column: frame.line(origins[row, column] if origins[row, column] >= 0 else firsts[row], 0),
        rows=list(range(len(job_names))),
        columns=list(range(len(sources))),
        headings=[name or stage for stage, name in stated],
        groups=[stage if table.machine is not None else "" for stage, _ in stated],
        captions={at: frame.headings[column] for at, column in enumerate(sources)},
        merges=[],
        names=len(sources) - 1,
        corner=frame.headings[table.stage],
        steps=None if table.step is None else [str(at + 1) for at in range(len(sources))],
    )
    _pass_on_roles(table, wide, len(parts), column_firsts, firsts)
    found = Rows(dict(enumerate(job_names)), list(range(len(job_names))))
    if table.counts is not None:
        wide.counts_row = len(job_names)
        for column in {at: column for column, (at, _, _) in reversed(list(enumerate(parts)))}.values():
            origins[-1, column] = row = _stated_count(table, rows[by_stage[parts[column][0]]])
            codes[-1, column] = frame.codes[row, table.counts]
    return wide, found


def _pass_on_roles(table: LongTable, wide: Frame, width: int, column_firsts: list[int], firsts: list[int]) -> None:
    given, setups = table.frame.down.given, range(width, width * (1 + len(table.columns.setups)))
    wide.down.given = {at: "job" for at, row in enumerate(firsts) if given.get(row) == "job"}
    for column, row in enumerate(column_firsts):
        _, topic, is_whole = meaning_of(wide.groups[column] or wide.headings[column])
        if given.get(row, "job") != "job" or not (topic == "setup" or (is_whole and topic != "family")):
            wide.across.given[column] = "time" if given.get(row, "job") in ("job", "stage") else given[row]
    wide.across.given |= dict.fromkeys(setups, "setup") | dict(enumerate(table.columns.data, setups.stop))
    wide.setup_of = {column: column % width for column in setups}


def coded(cells: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The distinct names as they first appear, whatever their letter case and spaces, and each cell's number."""
    numbers: dict[str, int] = {}
    codes = {cell: numbers.setdefault(folded(cell), len(numbers)) for cell in dict.fromkeys(cells)}
    spelling = {code: cell for cell, code in reversed(codes.items())}
    return [spelling[code] for code in range(len(numbers))], np.fromiter(map(codes.__getitem__, cells), np.int64)


def _flow(
    table: LongTable, job: np.ndarray, stage: np.ndarray, names: list[str], machines: Sequence[int] | None
) -> list[int]:
    """The order of the stages: by their numbers if they have any, and otherwise as the jobs' rows follow each other."""
    frame = table.frame
    if table.step is not None:
        steps = filled_forward(frame.texts(table.rows, table.step))
        numbers = {step: whole_number(step) or 0 for step in set(steps)}
        by_job = np.lexsort((np.array([numbers[step] for step in steps]), job))
    elif (numbered := numbered_order(names, frame.headings[table.stage])) and numbered[1]:
        return list(range(len(names)))
    else:
        by_job = np.argsort(job, kind="stable")
    if table.machine is None and len(machines or ()) != len(names) and table.counts is None:
        # The names may be machines, such as Saw-1 and Saw-2, which belong side by side.
        stems, stem_of = coded(list(map(stem, names)))
        with contextlib.suppress(InputError):
            if 1 < len(stems) < len(names) and not frame.inquiry.options.is_flow_shop:
                order = _route(job[by_job], stem_of[stage[by_job]], stems)
                return sorted(range(len(names)), key=lambda at: (order.index(stem_of[at]), _natural(names[at])))
    return _route(job[by_job], stage[by_job], names)


def _route(job: np.ndarray, stage: np.ndarray, names: list[str]) -> list[int]:
    moves = (job[:-1] == job[1:]) & (stage[:-1] != stage[1:])
    steps = [divmod(step, len(names)) for step in np.unique(stage[:-1][moves] * len(names) + stage[1:][moves]).tolist()]
    return stage_order([*steps, *((at,) for at in range(len(names)))], lambda at: f"{names[at]!r:.40}")


def _natural(name: str) -> str:
    """ "Mix 2" may come before "Mix 1", where the first job cannot use that one."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), folded(name))


def _by_machine(table: LongTable, rows: np.ndarray, places: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """A stage's machines, each with the places of its rows."""
    if table.machine is None:
        return [("", places)]
    frame = table.frame
    cells = frame.texts(rows[places].tolist(), table.machine)
    named = np.array([cell not in ("", "-") for cell in cells])
    is_lost = ~named & ((frame.numbers(rows[places].tolist(), [table.time])[:, 0] > 0) | ~named.any())
    if is_lost.any():
        raise InputError(f"{frame.line(rows[places][is_lost][0], 0)} names no machine")
    names, machine = coded([cell for cell in cells if cell not in ("", "-")])
    check_size(1, 1, len(names))
    return [
        (names[at], places[named][machine == at])
        for at in sorted(range(len(names)), key=lambda at: _natural(names[at]))
    ]


def _one_for_each_job(table: LongTable, job: np.ndarray, column: int) -> np.ndarray:
    """The first row of each job that has something in this column. Its other rows must agree, or be blank."""
    frame, rows = table.frame, np.array(table.rows)
    codes, firsts = frame.codes[rows, column], np.full(job.max() + 1, -1)
    places = np.flatnonzero(frame.cells.kinds[codes] > SKIP if column != table.job else codes)[::-1]
    if column == table.job:
        firsts[job[::-1]] = np.array(table.name_rows)[::-1]
        return firsts
    firsts[job[places]] = rows[places]
    for place in places[codes[places] != frame.codes[firsts[job[places]], column]][::-1].tolist():
        row, first = table.rows[place], firsts[job[place]]
        numbers = frame.numbers([row, first], [column])
        if (
            folded(frame.text(row, column)) != folded(frame.text(first, column))
            and not numbers.min() == numbers.max() > 0
        ):
            what = NOUNS[frame.across.roles[column]]
            frame.ask_to_ignore(
                column, f"{frame.line(row, 0)}: the rows of job {table.jobs[place]!r:.40} differ in their {what}"
            )
            break
    return firsts


def _refuse_repeats(table: LongTable, jobs: np.ndarray, places: np.ndarray) -> None:
    by_job = np.argsort(jobs, kind="stable")
    for place in np.sort(places[by_job[1:][np.diff(jobs[by_job]) == 0]])[:5].tolist():
        row = table.rows[place]
        what = f"job {table.jobs[place]!r:.40}, stage {table.stages[place]!r:.40}"
        what += "" if table.machine is None else f", machine {table.frame.text(row, table.machine)!r:.40}"
        table.frame.inquiry.ask(f"{table.frame.line(row, 0)}: {what} has a time already")


def _refuse_merges(table: LongTable, stage: np.ndarray) -> None:
    if table.frame.merges:
        stage_of = dict(zip(table.rows, stage.tolist(), strict=True))
        for rows, columns in table.frame.merges:
            if table.time in columns and len({stage_of[row] for row in rows if row in stage_of}) > 1:
                table.frame.refuse_merge(rows[0], table.time)


def _stated_count(table: LongTable, rows: np.ndarray) -> int:
    """The row that gives a stage's machine count."""
    frame, column = table.frame, table.counts or 0
    first_rows = dict(zip(frame.texts(rows[::-1].tolist(), column), rows[::-1].tolist(), strict=True))
    stated = [row for cell, row in first_rows.items() if cell] or [rows[0]]
    if len({machine_count(frame, row, column) for row in stated}) > 1:
        frame.inquiry.ask(f"{frame.line(max(stated), 0)}: this stage has another machine count further up")
    return min(stated)


def _doubt_shared_machines(frame: Frame, column: int, pairs: list[tuple[str, str]]) -> None:
    """Each stage may have its own "M1". Under numbered operations, though, that is how a job shop is written."""
    are_steps = all(re.fullmatch(r"(?:op?)?\W*\d+", stage, re.IGNORECASE) for stage, _ in pairs)
    are_steps &= not any(re.match("stage|stufe|[eé]tage|etapa", heading, re.IGNORECASE) for heading in frame.headings)
    home: dict[str, str] = {}
    for stage, name in pairs:
        if home.setdefault(name.casefold(), stage) != stage and (are_steps or not _NUMBERED.fullmatch(name)):
            return frame.inquiry.ask(
                f"the machine {name!r:.40} serves both {home[name.casefold()]!r:.40} and {stage!r:.40}. The model "
                "lacks shared machines and routes that differ by job",
                as_role(frame.across.handle([column]), "machine", "only if these are two machines of one name"),
            )
