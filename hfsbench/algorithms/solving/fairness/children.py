"""The CPU time of the processes that a run starts."""

import multiprocessing
import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from hfsbench.algorithms.plugins.process_tree import children_of, descendants, tree_seconds


class Children:
    """A pool that the caller made before the run counts too. Its other processes, such as Ray's, do not."""

    def __init__(self) -> None:
        self._strangers: set[int] = set()
        if has_children():
            pooled = {child.pid for child in multiprocessing.active_children()}
            self._strangers = set(children_of(os.getpid())) - pooled
        self._counted = self._total()

    def new_seconds(self) -> float:
        """Since it was last asked."""
        before, self._counted = self._counted, max(self._counted, self._total())
        return self._counted - before

    @contextmanager
    def overlooked(self) -> Iterator[None]:
        """Children that end within this do not count: some libraries start a program as they are imported."""
        before = _reaped_seconds()
        try:
            yield
        finally:
            self._counted += _reaped_seconds() - before

    def _total(self) -> float:
        reaped = _reaped_seconds()
        if not has_children():
            return reaped
        living = descendants(os.getpid(), self._strangers)
        if self._strangers:
            # A fork server that was there before is a stranger, but not the children that it makes for us.
            served = {child.pid for child in multiprocessing.active_children()} - {each.pid for each in living}
            living += [psutil.Process(pid) for pid in served if pid and psutil.pid_exists(pid)]
        return reaped + tree_seconds(living)


def _reaped_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def has_children() -> bool:
    """By one system call where Python has it, which leaves an ended child to whoever waits for it."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    except AttributeError:
        pass
    return True
