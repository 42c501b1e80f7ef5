"""Headers that put several columns under one name. These are a stage's machines, unless evidence says otherwise."""

import re
from itertools import groupby

from hfsbench.instances.spreadsheets.questions import answer, listed, offer
from hfsbench.instances.spreadsheets.roles.clues import OUT_OF_SCALE
from hfsbench.instances.spreadsheets.table import Stage, Table
from hfsbench.instances.spreadsheets.vocabulary import (
    END,
    is_about_times,
    likeness_to_a_figure,
    name_in,
    role_of,
    stem,
)

_STAGE_AND_MACHINE = re.compile(r"(.+?)(?:\s*[/:|]\s*|\s-\s|(?<=\d)[\s_.-]*(?=M(?:achine)?\s?\d+$))(.+)", re.IGNORECASE)


def grouped(table: Table) -> list[Stage]:
    """The stages as the header groups them: by a row above the headings, by "Mix/M1", or by repeats."""
    across, columns = table.across, table.across.having("time")
    headings, names = [across.names[at] for at in columns], [across.spans[at] for at in columns]
    machines = [heading or name for heading, name in zip(headings, names, strict=True)]
    is_long = table.layout == "long-table"
    if not names[0] or not (is_long or len(set(names)) > 1 or all(map(_is_numbered, headings))):
        parts = [_STAGE_AND_MACHINE.fullmatch(heading[:200]) for heading in headings]
        names = [part[1] for part in parts if part] if all(parts) else headings
        machines = [part[2] for part in parts if part] if all(parts) else []
        if len(set(map(str.casefold, names))) == len(names) or not all(names) or is_long:
            return []
    elif len(set(names)) == 1 and not is_long and (role_of(names[0]) or role_of(stem(headings[0])) == "stage"):
        return []
    stages, seen = [], set()
    for name, run in groupby(range(len(names)), lambda at: names[at].casefold()):
        places = list(run)
        own = slice(places[0], places[-1] + 1)
        stages.append(Stage(names[places[0]], columns[own], machines[own], len(places)))
        if name in seen:
            table.log.faults.append(
                f"the stage {stages[-1].name!r:.40} appears in two places. Routes that return to a stage are not in "
                "the model. Put a stage's machines side by side, or give different stages different names"
            )
        seen.add(name)
    return stages


def doubt_groups(table: Table, stages: list[Stage]) -> str:
    """Returns the one name over all the columns, if that is a title and no stage."""
    across, widths, given = table.across, tuple(len(stage.columns) for stage in stages), table.log.options.machines
    ends = [
        at for stage in stages for at in stage.columns if END.fullmatch(across.names[at]) and at not in across.given
    ]
    if len({across.spans[at] for at in ends}) > 1:
        table.doubt(across, ends, "tells when operations end, and not how long they take", "ignore")
    # A column that is headed "machine" leaves no doubt, and nor do machine counts.
    is_settled = table.layout == "stage-table" and len(table.down.labels) > 1
    is_settled |= "machines" in table.down.roles or given == widths or len(given) == sum(widths)
    for stage in stages if any(across.groups) else ():
        _doubt_last_column(table, stage, stages, is_settled)
    first = stages[0]
    if is_settled or (len(stages) == 1 and (widths == (1,) or _is_numbered_stage(first.name))):
        return ""
    if len(stages) == 1 and (is_about_times(first.name) or _is_place(first)):
        return first.name
    if stages[1:] and all(stage.machines == first.machines for stage in stages):
        _doubt_same_headings(table, stages)
    elif all(stem(stage.name) == stem(first.name) and (_is_place(stage) or not stages[1:]) for stage in stages):
        table.log.doubt(
            False,
            f"the columns under {listed(f'{stage.name!r:.40}' for stage in stages)} are taken as a stage's machines",
            answer("with your own counts if they are stages in series", machines=[1] * sum(widths)),
            answer("if a job needs only one of them", machines=widths),
        )
    return ""


def _is_numbered(name: str) -> bool:
    return stem(name) != name


def _is_numbered_stage(name: str) -> bool:
    return _is_numbered(name) and (role_of(stem(name)) == "stage" or stem(name) == "S")


def _is_place(stage: Stage) -> bool:
    """As "Line 1" over "Cut" and "Sew". Machines are the numbered part of a heading, if any is."""
    is_numbered = _is_numbered(stage.name) and not _is_numbered_stage(stage.name)
    return is_numbered and bool(stage.machines) and not any(map(_is_numbered, stage.machines))


def _doubt_same_headings(table: Table, stages: list[Stage]) -> None:
    """The same words under every stage may be its machines (Old, New) or its figures (Plan, Actual)."""
    names, across = stages[0].machines, table.across
    if all(_is_numbered(name) or len(name) == 1 for name in names):
        return
    cause = f"every stage has the column{'s' * (len(names) > 1)} {listed(map(repr, names))}"
    if names[1:]:
        answers = []
        for kept in sorted(range(len(names)), key=lambda at: bool(name_in(names[at])))[:3]:
            others = [column for stage in stages for column in stage.columns if column != stage.columns[kept]]
            answers.append(offer(across.handle(others), "ignore", f"if only {names[kept]!r:.40} holds the times"))
        answers.append(answer("if they are machines", machines=[len(names)] * len(stages)))
        are_figures = any(likeness_to_a_figure(name) > 1 or is_about_times(name) for name in names)
        table.log.doubt(are_figures, f"{cause}, which may be figures and not machines", *answers)
    elif table.log.options.machines or across.given or "setup" in across.roles:
        # What is left of several figures is the stage's time, and no machine.
        for stage in stages:
            stage.machines, stage.count = [], 0
    else:
        table.log.doubt(
            False, f"{cause}, taken as its one machine", answer("or your own counts", machines=[1] * len(stages))
        )


def _doubt_last_column(table: Table, stage: Stage, stages: list[Stage], is_settled: bool) -> None:
    """Nothing but a merged cell marks where a group ends, so a further column would pass for one of its machines."""
    across, column, row = table.across, stage.columns[-1], table.down.first("machines")
    merged = [its for rows, its in table.merges if table.down.labels[0] in rows and stage.columns[0] in its and its[1:]]
    is_inside = any(column in its for its in merged) if merged else stage is not stages[-1]
    is_counted = row is not None and (table.codes[row, column] or table.text(row, stage.columns[0]) == str(stage.count))
    if is_inside or is_counted or across.groups[column] or column in across.given or not stage.machines[1:]:
        return
    clues = _clues_of_last_column(table, stage, [each for each in stages if each is not stage], is_settled)
    clues |= (
        {f"is outside the merged cell {stage.name!r:.40}": True}
        if merged and not _is_numbered(stage.machines[-1])
        else {}
    )
    if clues:
        cause = f"{max(clues, key=clues.__getitem__)}, and may be no machine of {stage.name!r:.40}"
        table.doubt(across, [column], cause, "ignore", "machine", "stage", is_strong=any(clues.values()))


def _clues_of_last_column(table: Table, stage: Stage, others: list[Stage], is_settled: bool) -> dict[str, bool]:
    """Each with whether it is strong."""
    *siblings, name = stage.machines
    elsewhere = [machine for each in others for machine in each.machines]
    times = table.numbers(table.down.having("job"), stage.columns)
    own, rest = times[:, -1][times[:, -1] > 0], times[:, :-1][times[:, :-1] > 0]
    is_far = own.size > 1 and rest.size > 0 and max(own.min() / rest.max(), rest.min() / own.max()) >= OUT_OF_SCALE
    is_wider = len(siblings) >= max([2, *(each.count for each in others)])
    is_open, unlike = name not in elsewhere and not is_settled, "is not numbered like the machines before it"
    if _is_numbered(name):
        return {unlike: False} if is_open and is_wider and stem(siblings[0]) == stem(siblings[-1]) != stem(name) else {}
    strong = {
        unlike: all(map(_is_numbered, siblings + elsewhere)),
        "is named like a figure": name not in elsewhere and (likeness_to_a_figure(name) > 2 or is_about_times(name)),
        "is out of scale with the machines before it": is_far and is_wider and not is_settled,
    }
    weak = {"has no stage above it": False} if is_open and (is_far or is_wider) else {}
    return {cause: True for cause, holds in strong.items() if holds} | weak
