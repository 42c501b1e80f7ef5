"""Which stage each table of setups belongs to, and their sum in the shape that a shop takes."""

import re
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_SETUP_TIMES, check_setup_times
from hfsbench.instances.spreadsheets.questions import Answer, Inquiry, as_role, ignoring, listed, option
from hfsbench.instances.spreadsheets.roles.columns import Columns
from hfsbench.instances.spreadsheets.roles.frame import Frame
from hfsbench.instances.spreadsheets.roles.groups import Stage
from hfsbench.instances.spreadsheets.values.changeovers import START, Setups
from hfsbench.instances.spreadsheets.vocabulary import folded, name_in, words_of

Target = tuple[int, int | None]
_EVERYWHERE = re.compile(r"\b(?:all|every|each|alle|todas?|toutes?|tutte)\b")
_ABOUT_A_MATRIX = {"from", "to", "matrix", "family", "families", "and", "csv", "s"}


def column_targets(frame: Frame, columns: Columns, stages: list[Stage]) -> dict[int, list[Target]]:
    """For each column of setups. "Cut setup" and a "Setup" under "Cut" name their stage; bare ones may come in turn."""
    place = {
        at: (stage, k if each.columns[1:] else None)
        for stage, each in enumerate(stages)
        for k, at in enumerate(each.columns)
    }
    keys = {at: {*name_in(columns.groups[at]), *name_in(frame.headings[at])} for at in (*place, *columns.setups)}
    by_place = sorted(range(len(stages)), key=lambda stage: stages[stage].columns[0])
    found: dict[int, list[Target]] = {}
    for turn, column in enumerate(columns.setups):
        given = frame.across.given.get(column, "")
        same = [place[at] for at in place if keys[column] and keys[at] == keys[column]]
        within = {place[at][0] for at in place if keys[column] and keys[at] >= keys[column]}
        if column in frame.setup_of:
            found[column] = [place[at] for at in [frame.setup_of[column]] if at in place]
        elif ":" in given:
            found[column] = _named(given.partition(":")[2], stages, is_exact=True)
        elif len(same) == 1 or len(within) == 1:
            found[column] = same if len(same) == 1 else [(min(within), None)]
        elif len(columns.setups) == len(stages) and all(keys[at] == keys[column] for at in columns.setups):
            found[column] = [(by_place[turn], None)]
        elif given:
            found[column] = [(stage, None) for stage in range(len(stages))]
        else:
            handle, found[column] = frame.across.handle([column]), []
            nearest = next((at for at in by_place if stages[at].columns[0] > column), by_place[-1])
            frame.doubt(
                frame.across,
                [column],
                frame.heading(column),
                "holds setup times, but does not say for which stage",
                as_role(handle, "setup", "if for every stage"),
                as_role(handle, f"setup:{_label(stages, nearest)}", "if for that one"),
                ignoring(handle),
                *[as_role(handle, "stage")] * frame.may_be_stage(column),
            )
    return found


def _label(stages: list[Stage], at: int) -> str:
    return stages[at].name or str(at + 1)


def _named(caption: str, stages: list[Stage], *, is_exact: bool = False) -> list[Target]:
    """The stages or machines that a caption names. A lone letter or number counts only if nothing else is said."""

    def fits(name: str) -> int:
        """The length of the name, if the caption has it."""
        own, said = (
            tuple(word for word in name_in(text) if word not in _ABOUT_A_MATRIX or len(word) < 2)
            for text in (name, caption)
        )
        if folded(name) == folded(caption) or (own and own == said):
            return 1000
        is_telling = any(len(word) > 1 and word.isalpha() for word in own) or len(own) > 1
        return len(own) * (is_telling and f" {' '.join(own)} " in f" {' '.join(said)} ")

    scores = [fits(_label(stages, at)) for at in range(len(stages))]
    named = [
        at for at, score in enumerate(scores) if score and (score == max(scores) or not _is_part(stages, at, scores))
    ]
    machines = [
        (at, k)
        for at in named or range(len(stages))
        for k, name in enumerate(stages[at].machines)
        if stages[at].columns[1:] and fits(name)
    ]
    if len(machines) == 1 and 1000 not in scores:
        return list(machines)
    if is_exact and not named:
        raise InputError(
            f"no stage is named {caption!r:.40}. They are {listed(_label(stages, at) for at in range(len(stages)))}"
        )
    return [(at, None) for at in named]


def _is_part(stages: list[Stage], at: int, scores: list[int]) -> bool:
    """ "Cut" is not meant by a caption that names "Laser cut"."""
    own = set(name_in(stages[at].name))
    return any(
        score > scores[at] and own <= set(name_in(other.name)) for other, score in zip(stages, scores, strict=True)
    )


def place_tables(tables: list[Setups], stages: list[Stage], inquiry: Inquiry) -> None:
    """Sets the targets of the tables from further sheets and files."""
    taken: dict[tuple[Target, bool], Setups] = {}
    for table in tables:
        if table.stated_stage:
            table.targets = _named(table.stated_stage, stages, is_exact=True)
        else:
            table.targets = next(filter(None, (_named(caption, stages) for caption in table.captions)), [])
        leave = [] if table.is_asked_for else [ignoring(table.source)]
        if not table.targets and table.befores is None:
            inquiry.ask(f"{table.source!r:.60} has setups for {table.captions[0]!r:.40}, which is no stage", *leave)
        elif not table.targets:
            table.targets = [(at, None) for at in range(len(stages))]
            is_said = any(_EVERYWHERE.search(" ".join(words_of(caption))) for caption in table.captions)
            if stages[1:] and not (is_said or table.is_asked_for):
                inquiry.ask(
                    f"the sheet {table.source!r:.40} holds setup times, but does not say for which stage",
                    Answer(option("setups", table.source), "if for every stage"),
                    Answer(option("setups", f"{_label(stages, 0)}={table.source}"), "if for that one"),
                    *leave,
                )
        for target in table.targets:
            if (other := taken.setdefault((target, table.befores is None), table)) is not table:
                both = " and ".join(dict.fromkeys(f"{each.source!r:.60}" for each in (other, table)))
                cause = f"two tables in {both} hold setups for the stage {_label(stages, target[0])!r:.40}"
                inquiry.ask(f"{cause}. Write its stage's name above each", *leave * (other.source != table.source))
                break


class Lookup:
    """Finds each job in a table of setups: by its family if the table has them all, and otherwise by its name."""

    def __init__(self, jobs: list[str], families: list[str] | None) -> None:
        self._jobs, self._families = jobs, families

    def places(self, table: Setups) -> tuple[np.ndarray, np.ndarray, bool] | str:
        """Each job's row and column, and whether they go by family; or what the table lacks."""
        everyone = np.arange(len(self._jobs))
        if table.afters is None:
            if (size := table.series.codes.shape[1]) != len(everyone):
                return f"has {size:,} rows without names, but there are {len(everyone):,} jobs"
            return everyone * (table.befores is not None), everyone, False
        sides = [
            {folded(name): at for at, name in enumerate(names)}
            for names in (table.befores or table.afters, table.afters)
        ]
        numbers = [[str(job + first) for job in everyone] for first in (1, 0)] if not any(self._jobs) else [self._jobs]
        lacking: list[list[str]] = []
        for names in filter(None, [self._families, *numbers]):
            keys = list(map(folded, names))
            if not (
                missing := [
                    name for name, key in zip(names, keys, strict=True) if key not in sides[0] or key not in sides[1]
                ]
            ):
                rows, columns = (np.array([side[key] for key in keys]) for side in sides)
                return rows * (table.befores is not None), columns, names is self._families
            lacking.append(missing)
        fewest = min(lacking, key=len)
        return f"has no setups for {listed(map(repr, dict.fromkeys(fewest)), 5)}"


def summed(
    tables: list[Setups], stages: list[Stage], lookup: Lookup, families: np.ndarray | None, times: list[np.ndarray]
) -> dict[str, Any]:
    """As arguments of `Instance`. Setups go by family if all tables do, and by job where there is room for that."""
    places = [found for table in tables if not isinstance(found := lookup.places(table), str)]
    if all(by_family for _, _, by_family in places):
        kinds = families
    elif len(places[0][0]) ** 2 * sum(stage.count if stage.machines else 1 for stage in stages) <= MAX_SETUP_TIMES:
        kinds = None
    else:
        traits = [
            column if table.befores else table.series.ticks[0, column]
            for table, (_, column, _) in zip(tables, places, strict=True)
        ]
        kinds = np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1].ravel()
    jobs = np.arange(len(places[0][0])) if kinds is None else np.unique(kinds, return_index=True)[1]
    depths = [
        max(
            len(stage.columns) if (at, k) in table.targets else 1 for table in tables for k in range(len(stage.columns))
        )
        for at, stage in enumerate(stages)
    ]
    check_setup_times(len(jobs) ** 2 * sum(depths[at] for at in {at for table in tables for at, _ in table.targets}))
    setups: list[Any] = [None] * len(stages)
    for table, (rows, columns, _) in zip(tables, places, strict=True):
        ticks, used = table.series.ticks, set(rows.tolist())
        starts = (
            at
            for at, name in enumerate(table.befores or ["start"])
            if START.fullmatch(folded(name)) and (not table.befores or at not in used)
        )
        start = next(starts, None)
        # The last row is the setup before a machine's first job.
        block = np.vstack(
            [ticks[np.ix_(rows[jobs], columns[jobs])], ticks[start or 0, columns[jobs]] * (start is not None)]
        )
        for at, machine in table.targets:
            if setups[at] is None:
                setups[at] = np.zeros((depths[at], *block.shape), np.int64)
            setups[at][slice(None) if machine is None else machine] += block
    return {
        "families": kinds,
        "setups": [None if each is None else each[:, :-1] if len(each) > 1 else each[0, :-1] for each in setups],
        "initial_setups": [
            None if each is None else _initial(each[:, -1], times[at], kinds, _label(stages, at))
            for at, each in enumerate(setups)
        ],
    }


def _initial(by_machine: np.ndarray, times: np.ndarray, kinds: np.ndarray | None, stage: str) -> np.ndarray:
    """The model has one first setup for all the machines of a stage. Those that cannot take a job do not count."""
    if len(by_machine) == 1:
        return by_machine[0]
    can_take = np.zeros(by_machine.T.shape, bool)
    np.logical_or.at(can_take, np.arange(len(times)) if kinds is None else kinds, times > 0)
    longest = (by_machine * can_take.T).max(axis=0)
    if (can_take.T & (by_machine != longest)).any():
        raise InputError(
            f"the machines of {stage!r:.40} differ in the setup before their first job, which the model lacks. "
            "Give a job the same one on each"
        )
    return longest
