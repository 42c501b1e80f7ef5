"""Finds the jobs in each table of setups, and sums the tables in the shape that a shop takes."""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_SETUP_TIMES, check_setup_times
from hfsbench.instances.spreadsheets.questions import Log, listed
from hfsbench.instances.spreadsheets.table import Stage
from hfsbench.instances.spreadsheets.values.changeovers import Setups
from hfsbench.instances.spreadsheets.values.targets import label, refuse
from hfsbench.instances.spreadsheets.vocabulary import START, folded


class Located(NamedTuple):
    """Each job's row and column in a table."""

    table: Setups
    rows: np.ndarray
    columns: np.ndarray
    is_by_family: bool = False


def located(table: Setups, jobs: list[str], families: list[str], log: Log) -> Located:
    """By the jobs' families if the table has them all, and otherwise by their names or numbers."""
    everyone, depends = np.arange(len(jobs)), table.befores is not None
    if table.afters is None:
        if depends and (size := len(table.series.codes)) != len(jobs):
            refuse(
                table, f"{table.source!r:.60} has {size:,} rows without names, but there are {len(jobs):,} jobs", log
            )
        return Located(table, everyone * depends, everyone)
    rows, columns = (
        {folded(name): at for at, name in enumerate(side)} for side in (table.befores or table.afters, table.afters)
    )
    ways = [families, jobs] if any(jobs) else [families, *([str(job + first) for job in everyone] for first in (1, 0))]
    lacking: list[list[str]] = []
    for names in filter(None, ways):
        keys = list(map(folded, names))
        lacking.append([name for name, key in zip(names, keys, strict=True) if key not in rows or key not in columns])
        if not lacking[-1]:
            before, after = (np.array([side[key] for key in keys]) for side in (rows, columns))
            return Located(table, before * depends, after, names is families)
    fewest = min(lacking, key=len)
    refuse(table, f"{table.source!r:.60} has no setups for {listed(map(repr, dict.fromkeys(fewest)), 5)}", log)
    return Located(table, everyone, everyone)


def summed(
    tables: list[Located], stages: list[Stage], families: np.ndarray | None, times: list[np.ndarray]
) -> dict[str, Any]:
    """As arguments of `Instance`."""
    kinds = _kinds(tables, stages, families)
    jobs = np.arange(len(times[0])) if kinds is None else np.unique(kinds, return_index=True)[1]
    # A stage has a matrix for each machine only if a table tells them apart.
    targets = {target for each in tables for target in each.table.targets}
    depths = {at: 1 for at, _ in targets} | {at: len(stages[at].columns) for at, k in targets if k is not None}
    check_setup_times(len(jobs) ** 2 * sum(depths.values()))
    # The last row is the setup before a machine's first job.
    sums = {at: np.zeros((depth, len(jobs) + 1, len(jobs)), np.int64) for at, depth in depths.items()}
    for table, rows, columns, _ in tables:
        # A column of the jobs' own table has a row for each job, and holds whatever came before.
        ticks = table.series.ticks if table.befores else table.series.ticks.reshape(1, -1)
        starts = [at for at, name in enumerate(table.befores or ()) if START.fullmatch(folded(name)) and at not in rows]
        first = ticks[starts[0]] if starts else ticks[0] * (table.befores is None)
        block = np.vstack([ticks[np.ix_(rows[jobs], columns[jobs])], first[columns[jobs]]])
        for at, machine in table.targets:
            sums[at][slice(None) if machine is None else machine] += block
    setups = {at: each[:, :-1] if len(each) > 1 else each[0, :-1] for at, each in sums.items()}
    initial = {at: _initial(each[:, -1], times[at], kinds, label(stages, at)) for at, each in sums.items()}
    places = range(len(stages))
    return {
        "families": kinds,
        "setups": list(map(setups.get, places)),
        "initial_setups": list(map(initial.get, places)),
    }


def _kinds(tables: list[Located], stages: list[Stage], families: np.ndarray | None) -> np.ndarray | None:
    """Setups go by family if all tables do, by job where there is room for that, and else by jobs that are alike."""
    if all(each.is_by_family for each in tables):
        return families
    if len(tables[0].rows) ** 2 * sum(stage.count if stage.machines else 1 for stage in stages) <= MAX_SETUP_TIMES:
        return None
    traits = [each.columns if each.table.befores else each.table.series.ticks.ravel()[each.columns] for each in tables]
    return np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1].ravel()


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
