"""The user's run that is under way, to which `hfsbench.solve`, `evaluate` and `makespans` are charged."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench.algorithms.core.decoding import as_orders, values_in_ticks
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


def evaluate(instance: Instance, orders: Any) -> np.ndarray:
    """Decode job orders with the fast decoder. Inside a run, each order counts as one of its evaluations.

    Args:
        instance: The shop.
        orders: Integers, with an order of all the jobs in each row.

    Returns:
        An array with each order's value by the shop's objective, in the user's unit.

    Raises:
        InputError: A row is not an order of all the jobs.
    """
    return _priced(instance, orders, only_makespan=False)


def makespans(instance: Instance, orders: Any) -> np.ndarray:
    """As `evaluate`, but it gives makespans whatever the shop's objective is.

    Args:
        instance: The shop.
        orders: Integers, with an order of all the jobs in each row.

    Returns:
        An array with each order's makespan, in the user's unit.

    Raises:
        InputError: A row is not an order of all the jobs.
    """
    return _priced(instance, orders, only_makespan=instance.objective != "makespan")


def _priced(instance: Instance, orders: Any, *, only_makespan: bool) -> np.ndarray:
    entry = _current() if _entries else None
    if entry and entry.instance == instance:
        try:
            found = entry.run.evaluate(as_orders(instance, orders)[0])
        except ScheduleError as error:
            raise InputError(str(error)) from None
        return in_units(instance, values_in_ticks(instance, orders, only_makespan=True) if only_makespan else found)
    found = values_in_ticks(instance, orders, only_makespan=only_makespan)
    if entry:
        entry.run.charge(len(found))
    return in_units(instance, found)
