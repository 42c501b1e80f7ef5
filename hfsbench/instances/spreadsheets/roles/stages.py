"""Which columns form each stage (one for all its machines, or one for each), in which order, and its machine count."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np

from hfsbench.files.numerals import parse_number
from hfsbench.instances.limits import check_size
from hfsbench.instances.spreadsheets.questions import Answer, Question, answer, listed, offer
from hfsbench.instances.spreadsheets.roles.clues import OUT_OF_SCALE, doubt_jobs, doubt_stages
from hfsbench.instances.spreadsheets.roles.groups import doubt_groups, grouped
from hfsbench.instances.spreadsheets.roles.numbering import is_shuffled, numbered_order
from hfsbench.instances.spreadsheets.roles.sorting import stated_stages
from hfsbench.instances.spreadsheets.table import TOP, Stage, Table, filled_forward
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, role_of, stem

_USUAL_MACHINES = 10


def stages_of(table: Table) -> list[Stage]:
    """The counts in --machines are for the stages in their final order."""
    given, groups, title = table.log.options.machines, grouped(table), ""
    singles = [Stage(table.across.name(at), [at]) for at in table.across.having("time")]
    if table.layout != "long-table":
        if groups and (title := doubt_groups(table, groups)):
            groups = []
        doubt_stages(table, has_groups=bool(groups))
    if (row := table.down.first("machines")) is not None:
        stages = _ordered(table, _counted(table, row, groups, singles))
    else:
        is_by_column = len(singles) == len(given) != len(groups)
        stages = _ordered(table, singles if is_by_column else groups or _by_counts(singles, given) or singles)
        _give_counts(table, stages)
    check_size(1, len(stages), max(stage.count for stage in stages))
    # A row that is no job may be why a column passes for names, so the counts are asked for last.
    doubt_jobs(table, stages)
    counts = tuple(stage.count for stage in stages)
    if not all(counts) or (row is None and len(given) not in (0, len(counts))):
        raise _counts_question(table, stages, title)
    if given and given != counts:
        raise Question(
            "the table has its machine counts, but --machines gives others", answer("or none", machines=counts)
        )
    for at, stage in enumerate(stages, 1):
        for machine, column in enumerate(stage.columns, 1):
            table.across.shown[column] = f"stage {at}" + f", machine {machine}" * (len(stage.columns) > 1)
    return stages


def _machine_count(table: Table, row: int, column: int) -> int:
    cell = table.text(row, column)
    count = parse_number(cell, "." if "." in cell else ",")
    if count is not None and 1 <= count < 10**18 and not count % 1:
        return int(count)
    where = f"{table.line(row, column)}, stage {table.across.name(column)!r:.40}"
    table.log.faults.append(f"{where}: the machine count is {cell!r:.40}, but must be a whole number of at least 1")
    return 1


def _counted(table: Table, row: int, groups: list[Stage], singles: list[Stage]) -> list[Stage]:
    """The stages of a table that has a row of counts: one under each group, or one under each column."""
    cells, given = table.texts(row, slice(None)), table.log.options.machines
    merged = {column for rows, its in table.merges if row in rows for column in its[1:]}

    def has_one_count(stage: Stage) -> bool:
        are_machines = bool(stage.machines) and all(stem(name) != name for name in stage.machines)
        repeats = are_machines and all(cells[at] == str(stage.count) for at in stage.columns)
        return bool(cells[stage.columns[0]]) and (
            repeats or all(not cells[at] or at in merged for at in stage.columns[1:])
        )

    stages = groups if groups and all(map(has_one_count, groups)) else singles
    for place, stage in enumerate(stages):
        if cells[column := stage.columns[0]]:
            stage.count = _machine_count(table, row, column)
        elif len(given) == len(stages):
            stage.count = given[place]
        else:
            counts = [cells[each.columns[0]] if cells[each.columns[0]].isdecimal() else 1 for each in stages]
            roles = ["ignore", *(role for role in ("due", "quantity") if role not in table.across.roles)]
            own = [answer("with its count if it is a stage", machines=counts)] * (not groups)
            table.doubt(
                table.across,
                [column],
                "has no machine count",
                *own if column in table.across.given and own else [*roles, *own],
            )
        if len(stage.columns) not in (1, stage.count):
            table.log.faults.append(f"{table.line(row, column)}: the counts disagree with the machines' columns")
            stage.count = len(stage.columns)
    return stages


def _by_counts(singles: list[Stage], counts: Sequence[int]) -> list[Stage]:
    """Only like names show that the columns are machines, and not that a count was forgotten."""
    if sum(counts) != len(singles) or len(counts) == len(singles):
        return []
    parts = [singles[start:end] for start, end in pairwise([0, *accumulate(counts)])]
    stems = [{stem(each.name) for each in part} for part in parts]
    if not all(len(one) == 1 and role_of(min(one)) != "stage" and min(one) not in ("", "S") for one in stems):
        return []
    names = [min(one) for one in stems]
    return [
        Stage(name * (len(set(names)) == len(names)), [each.columns[0] for each in part], [each.name for each in part])
        for name, part in zip(names, parts, strict=True)
    ]


def _give_counts(table: Table, stages: list[Stage]) -> None:
    given = table.log.options.machines
    if table.log.options.is_flow_shop and not given and not all(stage.count for stage in stages):
        table.log.notes.append("one machine at each stage")
        given = (1,) * len(stages)
    for stage, count in zip(stages, given, strict=True) if len(given) == len(stages) else ():
        stage.count = len(stage.columns) if stage.columns[1:] else count


def _counts_question(table: Table, stages: list[Stage], title: str) -> Question:
    given, widths, across = table.log.options.machines, [len(stage.columns) for stage in stages], table.across
    names = [f"{stage.name:.30}" for stage in stages]
    what = f"{len(stages)} stage{'s' * (len(stages) > 1)}" + (f" ({listed(names)})" if any(names) else "")
    cause = f"the machine counts of its {what} are missing"
    if given:
        data = {across.roles[at]: across.name(at) for at in across.having(*NOUNS)}
        cause = f"--machines gives {len(given)} counts, but the table has {what}"
        cause += "".join(f", and {name!r:.40} holds {NOUNS[role]}" for role, name in data.items())
    if max(widths) > 1:
        return Question(cause, answer("for the machines that the columns show", machines=widths))
    others = list(_other_readings(table, stages, title))
    likely, unlikely = ([each for is_likely, each in others if is_likely == side] for side in (True, False))
    return Question(cause, *likely, answer("for one machine at each, or your own counts", machines=widths), *unlikely)


def _other_readings(table: Table, stages: list[Stage], title: str) -> Iterator[tuple[bool, Answer]]:
    """In which not each column is a stage, or a row has the counts; each with whether it is the likelier one."""
    across, given, rows = table.across, table.log.options.machines, table.down.having("job")[:TOP]
    columns, stems = [stage.columns[0] for stage in stages], [stem(stage.name) for stage in stages]
    if title:
        yield False, answer(f"if {title!r:.40} is no title, but their one stage", machines=[len(stages)])
    runs = [len(list(run)) for _, run in groupby(stems)]
    if len(runs) > 1 and _by_counts(stages, runs):
        yield True, answer("if like names are the machines of one stage", machines=runs)
    if table.layout == "long-table" or not stages[1:]:
        return
    times, firsts, is_one_short = (
        table.numbers(rows, columns),
        table.texts(rows, columns[0]),
        len(given) == len(stages) - 1,
    )
    for at in (0, len(rows) - 1) if rows[2:] and not given else ():
        # Small whole numbers that are below all other times, under a name of its own.
        others, name = np.delete(times, at, axis=0), table.down.names[rows[at]]
        is_small = times[at].max() <= min(_USUAL_MACHINES, others[others > 0].min(initial=np.inf))
        if is_small and times[at].all() and not (times[at] % 1).any() and stem(name) == name != name[:2]:
            yield True, offer(table.down.handle([rows[at]]), "machines")
    if not across.labels and len(set(firsts)) == len(firsts) and all(map(str.isdecimal, firsts)):
        if table.layout == "job-table" and columns[0] not in across.given and (is_one_short or stems[0] != stems[1]):
            yield (
                is_one_short or (len(rows) > 3 and not is_shuffled(firsts)),
                offer(across.handle(columns[:1]), "names"),
            )
        return
    sizes = times.mean(axis=0)
    is_far = bool(sizes.max() >= 4 * OUT_OF_SCALE * np.sort(sizes)[-2])
    if (is_far or is_one_short) and (odd := columns[sizes.argmax() if is_far else -1]) not in across.given:
        case = "if that is no stage" + ", being far out of scale" * is_far
        yield is_far and is_one_short, offer(across.handle([odd]), "ignore", case)


def _ordered(table: Table, stages: list[Stage]) -> list[Stage]:
    if stated := stated_stages(table):
        return sorted(
            stages, key=lambda stage: min((stated.index(at) for at in stage.columns if at in stated), default=0)
        )
    names, row = [stage.name for stage in stages], table.down.first("step")
    order, is_sure = numbered_order(names, table.corner)
    if row is not None:
        steps = filled_forward(table.texts(row, slice(None)))
        order, is_sure = numbered_order([steps[stage.columns[0]] for stage in stages], "step")
    if order == sorted(order) or table.is_ordered:
        return stages
    if is_sure:
        table.log.notes.append("the stages put in the order of their numbers")
        return [stages[at] for at in order]
    table.log.doubt(
        False,
        f"the stages are taken in the order {listed(names)}, against their numbers",
        answer("if the numbers give their order", stage_columns=[names[at] for at in order]),
        answer("if the table does", stage_columns=names),
    )
    return stages
