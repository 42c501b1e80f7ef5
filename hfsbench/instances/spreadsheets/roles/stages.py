"""Which columns form each stage (one for all its machines, or one for each), and how many machines it has."""

from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.numerals import parse_number
from hfsbench.instances.spreadsheets.questions import Answer, as_role, listed, option
from hfsbench.instances.spreadsheets.roles.columns import Columns, stated_stages
from hfsbench.instances.spreadsheets.roles.evidence import OUT_OF_SCALE, adds_up, is_telling_sum
from hfsbench.instances.spreadsheets.roles.frame import Frame, filled_forward
from hfsbench.instances.spreadsheets.roles.groups import Stage, grouped, machines_option
from hfsbench.instances.spreadsheets.roles.ordering import numbered_order
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, role_of, stem

_USUAL_MACHINES = 10


def stages_of(frame: Frame, jobs: list[int], columns: Columns, machines: Sequence[int] | None) -> list[Stage]:
    """``machines`` come from the user, and are for the stages in their final order."""
    spans = grouped(frame, jobs, columns, machines)
    if frame.counts_row is not None:
        # A column of sums may have the sum of the machine counts, too.
        times = _without_sums(frame, [*jobs, frame.counts_row], columns, spans)
        return _ordered(frame, _counted(frame, frame.counts_row, times, spans, machines))
    singles = [Stage(frame.heading(column), [column]) for column in _without_sums(frame, jobs, columns, spans)]
    if machines and len(machines) == len(singles) and len(machines) != len(spans or ()):
        spans = None
    stages = _ordered(frame, spans or (machines and _by_counts(singles, machines)) or singles)
    if machines and len(machines) == len(stages):
        for stage, count in zip(stages, machines, strict=True):
            stage.count = count if len(stage.columns) == 1 else len(stage.columns)
    elif machines or not (spans and all(stage.count for stage in stages)):
        if frame.inquiry.options.is_flow_shop and not machines:
            frame.inquiry.notes.append("one machine at each stage")
        else:
            _ask_for_counts(frame, stages, machines, columns)
        for stage in stages:
            stage.count = len(stage.columns)
    return stages


def machine_count(frame: Frame, row: int, column: int) -> int:
    cell = frame.text(row, column)
    count = parse_number(cell, "." if "." in cell else ",")
    if count is not None and 1 <= count < 10**18 and not count % 1:
        return int(count)
    where = f"{frame.line(row, column)}, stage {frame.heading(column)!r:.40}"
    frame.inquiry.ask(f"{where}: the machine count is {cell!r:.40}, but must be a whole number of at least 1")
    return 1


def _counted(
    frame: Frame, row: int, columns: list[int], spans: list[Stage] | None, machines: Sequence[int] | None
) -> list[Stage]:
    """The stages of a table that has a row of counts: one under each stage, or one under each column."""
    merged = {column for rows, its in frame.merges if row in rows for column in its[1:]}
    cells = {column: frame.text(row, column) for column in columns}
    if spans and all(cells[stage.columns[0]] and _is_one_count(stage, cells, merged) for stage in spans):
        stages = spans
    elif machines and len(machines) == len(columns) and not all(cells.values()):
        counts = (
            machine_count(frame, row, at) if cells[at] else own for at, own in zip(columns, machines, strict=True)
        )
        return [Stage(frame.heading(at), [at], count=count) for at, count in zip(columns, counts, strict=True)]
    else:
        roles = [role for role in ("due", "quantity") if role not in frame.across.roles.values()]
        counted = Answer(machines_option(cell or 1 for cell in cells.values()), "with its count if it is a stage")
        for column in [column for column in columns if not cells[column]]:
            frame.doubt_column(column, "has no machine count", *roles, also=[counted] * (not spans))
        if not (stages := [Stage(frame.heading(column), [column]) for column in columns if cells[column]]):
            raise InputError("the table has no column of times")
    for stage in stages:
        stage.count = machine_count(frame, row, stage.columns[0])
        if len(stage.columns) not in (1, stage.count):
            frame.inquiry.ask(f"{frame.line(row, stage.columns[0])}: the counts disagree with the machines' columns")
            stage.count = len(stage.columns)
    return stages


def _is_one_count(stage: Stage, cells: dict[int, str], merged: set[int]) -> bool:
    are_machines = bool(stage.machines) and all(stem(name) != name for name in stage.machines)
    repeats = are_machines and all(cells[column] == str(len(stage.columns)) for column in stage.columns)
    return repeats or all(not cells[column] or column in merged for column in stage.columns[1:])


def _without_sums(frame: Frame, jobs: list[int], columns: Columns, spans: list[Stage] | None) -> list[int]:
    times = columns.times
    for ordered in (times, times[::-1]) if frame.layout != "long-table" and not spans else ():
        last, numbers = ordered[-1], frame.numbers(jobs, ordered).T
        is_sum = last not in frame.across.given and len(times) > 2 and len(jobs) > 1 and adds_up(numbers)
        if is_sum and frame.doubt_column(
            last, "is the sum of the other stages", "stage", is_strong=is_telling_sum(numbers)
        ):
            return [column for column in times if column != last]
    return times


def _by_counts(singles: list[Stage], counts: Sequence[int]) -> list[Stage] | None:
    """Only like names show that the columns are machines, and not that a count was forgotten."""
    if sum(counts) != len(singles) or len(counts) == len(singles):
        return None
    parts = [singles[start:end] for start, end in pairwise([0, *accumulate(counts)])]
    stems = [{stem(each.name) for each in part} for part in parts]
    if not all(len(one) == 1 and role_of(min(one)) != "stage" and min(one) not in ("", "S") for one in stems):
        return None
    names = [min(one) for one in stems]
    return [
        Stage(name * (len(set(names)) == len(names)), [each.columns[0] for each in part], [each.name for each in part])
        for name, part in zip(names, parts, strict=True)
    ]


def _ask_for_counts(frame: Frame, stages: list[Stage], given: Sequence[int] | None, columns: Columns) -> None:
    names, widths = [f"{stage.name:.30}" for stage in stages], [len(stage.columns) for stage in stages]
    what = f"{len(stages)} stage{'s' * (len(stages) > 1)}" + (f" ({listed(names)})" if any(names) else "")
    data = [*columns.data.items(), *(("setup", column) for column in columns.setups[:1])]
    besides = "".join(f", and {frame.heading(column)!r:.40} holds {NOUNS[role]}" for role, column in data)
    answers = [Answer(machines_option(widths), "for one machine at each, or your own counts")]
    if max(widths) > 1:
        answers = [Answer(machines_option(widths), "for the machines that the columns show")]
    if title := columns.title:
        answers.append(Answer(machines_option([len(stages)]), f"if {title!r:.40} is no title, but their one stage"))
    runs = [len(list(run)) for _, run in groupby(names, stem)]
    if max(widths) == 1 and len(runs) > 1 and _by_counts(stages, runs):
        answers.insert(0, Answer(machines_option(runs), "if like names are the machines of one stage"))
    first, is_one_short = stages[0].columns[0], len(given or ()) == len(stages) - 1
    fewer = "" if is_one_short else f" {machines_option(widths[1:])}"
    cells = frame.texts(frame.rows[:50], first)
    if frame.names is None and stages[1:] and len(set(cells)) == len(cells) and all(map(str.isdecimal, cells)):
        if is_one_short or (frame.header and frame.layout == "job-table" and stem(names[0]) != stem(names[1])):
            is_likely = is_one_short or (len(cells) > 3 and cells == sorted(cells, key=int))
            options = option("job-column", frame.across.handle([first])) + fewer
            answers.insert(0 if is_likely else 2, Answer(options, "if the first column names the jobs"))
    elif max(widths) == 1 and stages[1:] and frame.layout != "long-table":
        sizes = frame.numbers(frame.rows[:50], [stage.columns[0] for stage in stages]).mean(axis=0)
        is_far = sizes.max() >= 4 * OUT_OF_SCALE * np.sort(sizes)[-2]
        odd = int(sizes.argmax()) if is_far else -1
        if is_far or is_one_short:
            options = option("ignore", frame.across.handle(stages[odd].columns)) + fewer
            case = "if that is no stage" + ", being far out of scale" * bool(is_far)
            answers.insert(0 if is_far and is_one_short else len(answers), Answer(options, case))
    if not given and frame.layout != "long-table" and (row := _row_like_counts(frame, stages)) is not None:
        answers.insert(0, as_role(frame.down.handle([row]), "machines", "if that has the counts"))
    missing = f"the machine counts of its {what} are missing"
    frame.inquiry.ask(
        f"--machines gives {len(given)} counts, but the table has {what}{besides}" if given else missing, *answers
    )


def _row_like_counts(frame: Frame, stages: list[Stage]) -> int | None:
    """A first or last job under a name of its own, with small whole numbers that are below all other times."""
    rows = [row for row in frame.rows[:50] if row not in frame.down.roles]
    times, names = frame.numbers(rows, [stage.columns[0] for stage in stages]), frame.texts(rows, frame.names)
    for at in (0, len(rows) - 1) if rows[2:] and stages[1:] else ():
        others = np.delete(times, at, axis=0)
        is_small = times[at].max() <= min(_USUAL_MACHINES, others[others > 0].min(initial=np.inf))
        if is_small and times[at].all() and not (times[at] % 1).any() and stem(names[at]) == names[at] != names[at][:2]:
            return rows[at]
    return None


def _ordered(frame: Frame, stages: list[Stage]) -> list[Stage]:
    if stated := stated_stages(frame):
        return sorted(
            stages, key=lambda stage: min((stated.index(at) for at in stage.columns if at in stated), default=0)
        )
    names = [stage.name for stage in stages]
    steps = frame.steps and [filled_forward(frame.steps)[stage.columns[0]] for stage in stages]
    order, is_sure = (numbered_order(steps, "step") if steps else numbered_order(names, frame.corner)) or ([], False)
    if order == sorted(order):
        return stages
    if is_sure:
        frame.inquiry.notes.append("the stages put in the order of their numbers")
        return [stages[at] for at in order]
    answers = [
        Answer(option("stage-columns", ",".join(names[at] for at in places)), case)
        for places, case in ((order, "if the numbers give their order"), (range(len(names)), "if the table does"))
    ]
    frame.inquiry.warn(f"the stages are taken in the order {listed(names)}, against their numbers", *answers)
    return stages
