"""Calls `hfsbench.compiled` from Python, at a fraction of the cost of a call through Numba's dispatcher.

The dispatcher would work out the type of a whole `Search` and unpack it at each call, which takes longer than decoding.
Here the search is unpacked once, orders are converted to one type, and the compiled code is entered directly.
"""

import operator
import struct
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import typeof, types

from hfsbench._errors import InputError, ScheduleError
from hfsbench._jit import jit
from hfsbench.algorithms.core.decoding import as_orders, fault_in
from hfsbench.algorithms.kernels.borrowing import put, taken
from hfsbench.algorithms.kernels.search import Search
from hfsbench.compiled import evaluate, evaluate_batch, insertions, swaps
from hfsbench.instances.instance import Instance

_INT64 = np.dtype(np.int64)
_ORDER, _ORDERS = (types.Array(types.int64, axes, "A", readonly=True) for axes in (1, 2))


@jit
def _unpack(search: Search, memory: np.ndarray) -> None:
    put(search, memory)


@jit
def _evaluate(kind: Any, search_at: int, order: np.ndarray) -> int:
    return evaluate(taken(kind, search_at), order, True)


@jit
def _evaluate_batch(kind: Any, search_at: int, orders: np.ndarray) -> np.ndarray:
    return evaluate_batch(taken(kind, search_at), orders, True)


@jit
def _insertions(kind: Any, search_at: int, order: np.ndarray, job: int) -> np.ndarray:
    return insertions(taken(kind, search_at), order, job)


@jit
def _swaps(kind: Any, search_at: int, order: np.ndarray, place: int) -> np.ndarray:
    return swaps(taken(kind, search_at), order, place)


_CALLS: dict[str, tuple[Any, ...]] = {
    "evaluate": (_evaluate, _ORDER),
    "evaluate_batch": (_evaluate_batch, _ORDERS.copy(layout="C")),
    "insertions": (_insertions, _ORDER, types.int64),
    "swaps": (_swaps, _ORDER, types.int64),
}
_entries: dict[str, Callable[..., Any]] = {}


class Pricer:
    """Gives the values of orders, and raises `ScheduleError` for an invalid one. It serves one thread at a time."""

    def __init__(self, instance: Instance, search: Search) -> None:
        self._instance, self._search, self._jobs = instance, search, instance.num_jobs
        self._listed = np.zeros(self._jobs, np.int64)
        self._unpacked = np.zeros(128, np.int64)
        self._at = self._unpacked.ctypes.data
        _unpack(search, self._unpacked)

    def evaluate(self, orders: Any, partial: bool) -> Any:
        order = self._quickly(orders)
        if order is not None and (partial or len(order) == self._jobs):
            try:
                return (_entries.get("evaluate") or self._entry("evaluate"))(None, self._at, order)
            except ScheduleError:
                pass  # The general way says what is wrong.
        rows, single = self._rows(orders, partial)
        try:
            values = self._entry("evaluate_batch")(None, self._at, rows)
        except ScheduleError:
            raise ScheduleError(fault_in(rows, self._jobs)) from None
        return int(values[0]) if single else values

    def insertions(self, order: Any, job: int) -> np.ndarray:
        return self._neighbours("insertions", order, job)

    def swaps(self, order: Any, place: int) -> np.ndarray:
        return self._neighbours("swaps", order, place)

    def _neighbours(self, kind: str, given: Any, number: int) -> np.ndarray:
        if (order := self._quickly(given)) is None:
            rows, single = self._rows(given, True)
            if not single:
                raise ScheduleError(f"{kind} takes one order, not an array of shape {rows.shape}")
            order = rows[0]
        try:
            return self._entry(kind)(None, self._at, order, operator.index(number))
        except (TypeError, OverflowError):
            raise ScheduleError(f"{kind} takes an order and a whole number, not {number!r:.40}") from None
        except ScheduleError as error:
            raise ScheduleError(fault_in(order[None], self._jobs) or f"{error}, not {number}") from None

    def _quickly(self, order: Any) -> np.ndarray | None:
        """One order in one of the usual forms, as an array. None for anything else."""
        if type(order) is np.ndarray:
            if order.ndim != 1 or not (order.dtype is _INT64 or order.dtype.kind in "iu"):
                return None
            return order if order.dtype is _INT64 else order.astype(np.int64)
        if not isinstance(order, list | tuple):
            return None
        try:
            _packer(len(order))(self._listed, 0, *order)
        except (struct.error, TypeError):
            return None
        return self._listed[: len(order)]

    def _rows(self, orders: Any, partial: bool) -> tuple[np.ndarray, bool]:
        try:
            return as_orders(self._instance, orders, partial=partial)
        except InputError as error:
            raise ScheduleError(str(error)) from None

    def _entry(self, name: str) -> Callable[..., Any]:
        if name not in _entries:
            function, *arguments = _CALLS[name]
            _entries[name] = function.compile((types.TypeRef(typeof(self._search)), types.int64, *arguments))
        return _entries[name]


@cache
def _packer(length: int) -> Callable[..., None]:
    """Several times as fast as NumPy at reading a list."""
    return struct.Struct(f"{length}q").pack_into
