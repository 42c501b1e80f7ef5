"""Sixteen sorts at once."""

from typing import Any

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.lanes import least, load, most, store


@leaf
def sort_lanes(rows: Any, length: int) -> None:
    """Sort each lane of the first ``length`` rows by Batcher's merge exchange, which has no branch on data."""
    top = 1
    while 2 * top < length:
        top *= 2
    run = top
    while run > 0:
        _exchange(rows, length, 0, run, run)
        reach = top
        while reach > run:
            _exchange(rows, length, run, run, reach - run)
            reach //= 2
        run //= 2


@leaf
def _exchange(rows: Any, length: int, first: int, run: int, distance: int) -> None:
    """Order rows i and i + distance, for the i in every other run of ``run`` rows, from ``first`` on."""
    row = first
    while row + distance < length:
        upper, lower = load(rows, row), load(rows, row + distance)
        store(rows, row, least(upper, lower))
        store(rows, row + distance, most(upper, lower))
        row += 1
        row += (row ^ first) & run
