"""A ledger in memory that a run shares with its template, so that its result outlives its process."""

import ctypes
import math
import mmap
from collections.abc import Callable
from typing import Any

import numpy as np

from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.fairness.users_ledger import UsersLedger
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import FIELDS, Schedule

_MAP_FIXED = 0x10


class SharedLedger(UsersLedger):
    """``paused`` is as in a `Pulse`, and ``has_returned`` says that the algorithm's function has."""

    def __init__(self, instance: Instance, budget: Budget, seed: int, lower_bound: int) -> None:
        self._shared: list[np.ndarray] = []
        super().__init__(instance, budget, seed, lower_bound)
        self.paused, self.has_returned = self.zeros((1,), np.float64), self.zeros((1,), np.bool_)
        self._operations = self.zeros((int(np.count_nonzero(instance.times)), len(FIELDS)), np.int64)

    def zeros(self, shape: tuple[int, ...], dtype: Any) -> np.ndarray:
        memory = mmap.mmap(-1, math.prod(shape) * np.dtype(dtype).itemsize)
        self._shared.append(np.frombuffer(memory, np.uint8))
        return np.frombuffer(memory, dtype).reshape(shape)

    def keep_recipe(self, build: Callable[[], Schedule], value: int) -> None:
        if self.best is None or value < self.best or (value == self.best and not self.state["has_order"]):
            self._operations[:] = build().operations
        super().keep_recipe(self._shared_schedule, value)

    def take_over(self, cpu_seconds: float) -> None:
        """In the template, from a run whose process is gone after that much CPU time."""
        known = max(self.state["elapsed"], self.improvements[self.state["improvements"] - 1, 1])
        self.stopped_at = max(cpu_seconds, float(self.state["began"] + known))
        if not self.state["has_order"]:
            super().keep_recipe(self._shared_schedule, self.best or 0)

    def own_memory(self) -> None:
        """Compiled code may hold these arrays, so private memory takes their place at the same addresses."""
        remap = ctypes.CDLL(None).mmap
        remap.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int, ctypes.c_int, ctypes.c_int, ctypes.c_long
        remap.restype = ctypes.c_void_p
        access, flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANON | _MAP_FIXED
        for array, before_fork in zip(self._shared, self._before_fork, strict=True):
            if remap(array.ctypes.data, len(array), access, flags, -1, 0) != array.ctypes.data:
                raise MemoryError("a child process could not get its own copy of the run")
            array[:] = before_fork

    def prepare_fork(self) -> None:
        """The parent goes on writing, so the child cannot take the copy itself."""
        self._before_fork = [array.copy() for array in self._shared]

    def _shared_schedule(self) -> Schedule:
        return Schedule(self._operations.copy())
