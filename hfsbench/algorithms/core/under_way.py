"""The user's run that is under way, to which `hfsbench.solve` and `hfsbench.makespans` are charged."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench.algorithms.core.decoding import as_orders, makespans_in_ticks
from hfsbench.algorithms.core.run import Run
from hfsbench.instances.instance import Instance, in_units


class _Entry(NamedTuple):
    run: Run
    instance: Instance
    thread: threading.Thread
    older_threads: list[threading.Thread]


_entries: list[_Entry] = []


@contextmanager
def under_way(run: Run, instance: Instance) -> Iterator[None]:
    entry = enter(run, instance)
    try:
        yield
    finally:
        _entries.remove(entry)


def enter(run: Run, instance: Instance) -> _Entry:
    _entries.append(entry := _Entry(run, instance, threading.current_thread(), threading.enumerate()))
    return entry


def run_under_way() -> Run | None:
    return entry.run if (entry := _current()) else None


def _current() -> _Entry | None:
    """This thread's innermost run. A thread that began during a run of the main thread belongs to that run."""
    thread, entries = threading.current_thread(), list(_entries)
    own = [entry for entry in entries if entry.thread is thread]
    parents = (each for each in entries if each.thread is threading.main_thread() and thread not in each.older_threads)
    return own[-1] if own else next(parents, None)


def makespans(instance: Instance, orders: Any) -> np.ndarray:
    """The makespan of each job order in a ``(k, n)`` integer array. Inside a run, each is one of its evaluations."""
    entry = _current() if _entries else None
    if entry and entry.instance == instance:
        try:
            return in_units(instance, entry.run.evaluate(as_orders(instance, orders)[0]))
        except ScheduleError as error:
            raise InputError(str(error)) from None
    found = makespans_in_ticks(instance, orders)
    if entry:
        entry.run.charge(len(found))
    return in_units(instance, found)
