"""Several result folders as one."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial, reduce

from hfsbench._errors import InputError
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.plan import StoredPlan, read_plan, write_plan
from hfsbench.results.store.reader import opened, read_table, sound_parts, stored_instance
from hfsbench.results.store.schema import supersedes
from hfsbench.results.store.writer import Store


def merge(sources: Iterable[str | os.PathLike[str]], out: str | os.PathLike[str]) -> int:
    """Copy the runs of several result folders into one.

    Of two rows of one run the first stays, unless it failed and the other did not. The better value is never chosen,
    since that would flatter the algorithm. Where a label has several versions, the last source's becomes the current
    one.

    Args:
        sources: The result folders, which are only read.
        out: The folder to copy into. It may hold runs already.

    Returns:
        The number of runs that were copied.

    Raises:
        InputError: A source is no result folder, or ``out`` cannot be written or is in use.
    """
    folders = [opened(source) for source in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    if not folders:
        raise InputError("there is no folder to merge")
    plans = [plan for plan in map(read_plan, folders) if plan]
    with Store(out) as store:
        copied = sum(_copy(folder, store) for folder in folders)
        if plans:
            plans.insert(0, read_plan(store.folder) or StoredPlan())
            if any(plan.budgets for plan in plans):
                store.save()
                plans = _with_their_budgets(plans, store.folder)
            plan = reduce(StoredPlan.joined, plans)
            plan.instances.update({key: store.names.get(key, name) for key, name in plan.instances.items()})
            write_plan(store.folder, plan)
    return copied


def _with_their_budgets(plans: list[StoredPlan], folder: Folder) -> list[StoredPlan]:
    """A plan with one budget does not name it, but its rows do."""
    budget_of = dict(zip(*read_table(folder, ["version", "budget"]).to_pydict().values(), strict=True))

    def named(plan: StoredPlan) -> StoredPlan:
        budget = next(filter(None, map(budget_of.get, plan.versions.values())), None)
        return plan if plan.budgets or not budget else replace(plan, budgets={budget: plan.versions})

    return list(map(named, plans))


def _copy(source: Folder, store: Store) -> int:
    shop = lru_cache(maxsize=1024)(partial(stored_instance, source))
    copied = 0
    for part in sound_parts(source):
        for row in part.to_pylist():
            present = store.status_of(row["run_id"])
            if present is None or supersedes(row["status"], present):
                store.add(row, shop(row["instance_hash"]))
                copied += 1
    return copied
