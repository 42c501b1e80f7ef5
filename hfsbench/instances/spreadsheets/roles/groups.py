"""Headers that put several columns under one name. These are a stage's machines, unless evidence says otherwise."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.questions import Answer, listed, option
from hfsbench.instances.spreadsheets.roles.columns import Columns
from hfsbench.instances.spreadsheets.roles.evidence import OUT_OF_SCALE
from hfsbench.instances.spreadsheets.roles.frame import ASKED, Frame
from hfsbench.instances.spreadsheets.vocabulary import (
    is_about_times,
    likeness_to_a_figure,
    name_in,
    role_of,
    stem,
    words_of,
)

_STAGE_AND_MACHINE = re.compile(r"(.+?)(?:\s*[/:|]\s*|\s-\s|(?<=\d)[\s_.-]*(?=M(?:achine)?\s?\d+$))(.+)", re.IGNORECASE)
_END = re.compile(r"(?:ende?|finish|completion)(?: time)?")


@dataclass
class Stage:
    """``machines`` has the names of its columns, if they are machines. ``count`` is 0 until it is known."""

    name: str
    columns: list[int]
    machines: list[str] = field(default_factory=list)
    count: int = 0


def machines_option(counts: Iterable[object]) -> str:
    return option("machines", ",".join(map(str, counts)))


def grouped(frame: Frame, jobs: list[int], columns: Columns, machines: Sequence[int] | None) -> list[Stage] | None:
    """The stages, if the header shows a column per machine. Columns that are in question leave ``columns``."""
    _refuse_timetable(frame, columns)
    stages = _runs(frame, columns)
    if not stages or frame.layout == "long-table":
        return stages and _with_counts(stages)
    widths = tuple(len(stage.columns) for stage in stages)
    # A column that is headed "machine" leaves no doubt.
    is_settled = frame.counts_row is not None or (frame.layout == "stage-table" and len(frame.header) > 1)
    is_settled |= machines is not None and (tuple(machines) == widths or len(machines) == sum(widths))
    for stage in stages if any(frame.groups) else ():
        counts = [] if frame.counts_row is None else frame.across_row(frame.counts_row, stage.columns)
        if not counts or not (counts[-1] or counts[0] == str(len(counts))):
            _drop_strays(frame, jobs, stage, stages, is_settled)
    if len(stages) == 1:
        if not (is_settled or _is_one_stage(frame, stages[0])):
            columns.title = stages.pop().name
    elif not is_settled and len({tuple(stage.machines) for stage in stages}) == 1:
        has_more = bool(columns.setups or frame.across.given) or ASKED in frame.across.roles.values()
        _doubt_same_headings(frame, stages, machines, has_more)
    elif not is_settled and all(map(_is_place, stages)) and len({stem(stage.name) for stage in stages}) == 1:
        _warn_of_series(frame, stages)
    columns.times = [column for column in columns.times if frame.across.roles.get(column) != ASKED]
    return _with_counts(stages) or None


def _refuse_timetable(frame: Frame, columns: Columns) -> None:
    ends = [at for at in columns.times if _END.fullmatch(" ".join(words_of(frame.headings[at])))]
    if len({columns.groups[at] for at in ends}) < 2:
        return
    if len(ends) == len(columns.times):
        raise InputError(f"{frame.headings[ends[0]]!r:.40} tells when operations end. A shop needs how long they take")
    for column in ends:
        if column not in frame.across.given:
            frame.doubt_column(column, "tells when operations end, and not how long they take")
            columns.times.remove(column)


def _with_counts(stages: list[Stage]) -> list[Stage]:
    for stage in stages:
        stage.count = len(stage.columns) if stage.machines or len(stage.columns) > 1 else stage.count
    return stages


def _runs(frame: Frame, columns: Columns) -> list[Stage] | None:
    headings, groups = [frame.headings[at] for at in columns.times], [columns.groups[at] for at in columns.times]
    is_sure = frame.layout == "long-table"
    if groups[0] and (is_sure or len(set(groups)) > 1 or all(stem(heading) != heading for heading in headings)):
        if len(set(groups)) == 1 and not is_sure and (role_of(groups[0]) or role_of(stem(headings[0])) == "stage"):
            return None
        names, machines = groups, [heading or group for heading, group in zip(headings, groups, strict=True)]
    else:
        parts = [_STAGE_AND_MACHINE.fullmatch(heading[:200]) for heading in headings]
        names = [part[1] for part in parts if part] if all(parts) else headings
        machines = [part[2] for part in parts if part] if all(parts) else []
        if len({name.casefold() for name in names}) == len(names) or not all(names) or is_sure:
            return None
    stages: list[Stage] = []
    for _, run in groupby(range(len(names)), lambda at: names[at].casefold()):
        places = list(run)
        if any(stage.name.casefold() == names[places[0]].casefold() for stage in stages[-1000:]):
            raise InputError(
                f"the stage {names[places[0]]!r:.40} appears in two places. Routes that return to a stage are not in "
                "the model. Put a stage's machines side by side, or give different stages different names"
            )
        own = [machines[at] for at in places] if machines else []
        stages.append(Stage(names[places[0]], [columns.times[at] for at in places], own, len(places)))
    return stages


def _is_one_stage(frame: Frame, stage: Stage) -> bool:
    """One name over all columns may as well be a title. Machines are the numbered part of a heading, if any is."""
    if not stage.columns[1:] or _is_numbered_stage(stage.name):
        return True
    if is_about_times(stage.name) or _is_place(stage):
        return False
    _warn_of_series(frame, [stage])
    return True


def _is_numbered_stage(name: str) -> bool:
    return stem(name) != name and (role_of(stem(name)) == "stage" or stem(name) == "S")


def _is_place(stage: Stage) -> bool:
    """As "Line 1" over "Cut" and "Sew"."""
    is_numbered = stem(stage.name) != stage.name and not _is_numbered_stage(stage.name)
    return is_numbered and bool(stage.machines) and all(stem(name) == name for name in stage.machines)


def _warn_of_series(frame: Frame, stages: list[Stage]) -> None:
    widths, names = [len(stage.columns) for stage in stages], listed(f"{stage.name!r:.40}" for stage in stages)
    frame.inquiry.warn(
        f"the columns under {names} are taken as the machines of {'a stage each' if stages[1:] else 'one stage'}",
        Answer(machines_option([1] * sum(widths)), "with your own counts if they are stages in series"),
        Answer(machines_option(widths), "if a job needs only one of them"),
    )


def _doubt_same_headings(frame: Frame, stages: list[Stage], machines: Sequence[int] | None, has_more: bool) -> None:
    """The same words under every stage may be its machines (Old, New) or its figures (Plan, Actual).

    ``has_more`` says that the stages have further columns, which are setups or were left out.
    """
    names = stages[0].machines
    if not names or all(stem(name) != name or len(name) == 1 for name in names):
        return
    are_figures = any(likeness_to_a_figure(name) > 1 for name in names) or any(map(is_about_times, names))
    what = f"every stage has the column{'s' * (len(names) > 1)} {listed(map(repr, names))}"
    ones = "" if machines else f" {machines_option([1] * len(stages))}"
    if len(names) > 1:
        order = sorted(range(len(names)), key=lambda at: bool(name_in(names[at])))
        answers = [
            Answer(
                option("ignore", frame.across.handle(_all_but(stages, kept))) + ones * (not are_figures),
                f"if only {names[kept]!r:.40} holds the times",
            )
            for kept in order[:3]
        ]
        answers.append(Answer(machines_option([len(names)] * len(stages)), "if they are machines"))
        if not frame.inquiry.doubt(are_figures, f"{what}, which may be figures and not machines", *answers):
            return
        frame.across.roles |= dict.fromkeys(_all_but(stages, order[0]), ASKED)
        for stage in stages:
            stage.columns = [stage.columns[order[0]]]
    elif not (machines or has_more):
        frame.inquiry.warn(f"{what}, taken as its one machine", Answer(ones.strip(), "or your own counts"))
        return
    for stage in stages:
        stage.machines, stage.count = [], 0


def _all_but(stages: list[Stage], kept: int) -> list[int]:
    return [column for stage in stages for at, column in enumerate(stage.columns) if at != kept]


def _drop_strays(frame: Frame, jobs: list[int], stage: Stage, stages: list[Stage], is_settled: bool) -> None:
    """Nothing marks where a group ends, so a further column would pass for one of its machines."""
    covered = [its for rows, its in frame.merges if frame.header[0] in rows and stage.columns[0] in its and its[1:]]
    while stage.columns[1:] and (covered or stage is stages[-1]):
        *siblings, column = stage.columns
        if not stage.machines:
            return
        name, others = stage.machines[-1], [name for each in stages for name in each.machines][:-1]
        if (
            frame.groups[column]
            or column in frame.across.given
            or stem(name) != name
            or any(column in c for c in covered)
        ):
            return
        times = frame.numbers(jobs, stage.columns)
        own, rest = times[:, -1][times[:, -1] > 0], times[:, :-1][times[:, :-1] > 0]
        is_far = own.size > 1 and rest.size > 0 and max(own.min() / rest.max(), rest.min() / own.max()) >= OUT_OF_SCALE
        is_wider = len(siblings) >= max([2, *(len(each.columns) for each in stages if each is not stage)])
        is_repeated = any(name in each.machines for each in stages if each is not stage)
        clues = {
            "is not numbered like the machines before it": all(stem(other) != other for other in others),
            f"is outside the merged cell {stage.name!r:.40}": bool(covered),
            "is named like a figure": (likeness_to_a_figure(name) > 2 or is_about_times(name)) and not is_repeated,
            "is out of scale with the machines before it": is_far and is_wider and not is_settled,
        }
        cause = next((cause for cause, holds in clues.items() if holds), "")
        if not cause and (is_settled or is_repeated or not (is_far or is_wider)):
            return
        cause = f"{cause or 'has no stage above it'}, and may be no machine of {stage.name!r:.40}"
        if not frame.doubt_column(column, cause, "machine", "stage", is_strong=any(clues.values())):
            return
        del stage.columns[-1], stage.machines[-1]
