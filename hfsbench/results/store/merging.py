"""Several result folders as one."""

import os
from collections.abc import Iterable
from functools import lru_cache, partial, reduce

from hfsbench._errors import InputError
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.plan import StoredPlan, read_plan, write_plan
from hfsbench.results.store.reader import opened, sound_parts, stored_instance
from hfsbench.results.store.schema import supersedes
from hfsbench.results.store.writer import Store


def merge(sources: Iterable[str | os.PathLike[str]], out: str | os.PathLike[str]) -> int:
    """Copy into ``out`` the runs of the sources that it lacks, and return how many they were.

    Of two rows of one run the first stays, unless it failed and the other did not. The better makespan is
    never chosen, since that would flatter the algorithm. Where a label has several versions, the last
    source's becomes the current one.
    """
    folders = [opened(source) for source in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    if not folders:
        raise InputError("there is no folder to merge")
    plans = [plan for plan in map(read_plan, folders) if plan]
    with Store(out) as store:
        copied = sum(_copy(folder, store) for folder in folders)
        if plans:
            plan = reduce(StoredPlan.joined, plans, read_plan(store.folder) or StoredPlan())
            plan.instances.update({key: store.names.get(key, name) for key, name in plan.instances.items()})
            write_plan(store.folder, plan)
    return copied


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
