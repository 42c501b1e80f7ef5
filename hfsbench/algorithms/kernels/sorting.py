"""Sixteen sorts at once."""

from collections.abc import Callable
from typing import Any

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.lanes import (
    below,
    either,
    highest_like,
    in_any_lane,
    least,
    load,
    local_rows,
    most,
    store,
    subtract,
)
from hfsbench.algorithms.kernels.system import pointer

FORWARD, BACKWARD = 1, -1
_WINDOW, _MOST_PASSES, _SHORT = 6, 4, 24


def sorting_step(key_bits: int, forward: bool) -> Callable[..., None]:
    """Jobs leave a stage nearly in the order in which they came, so a few passes of a sorted window usually do.

    A forward pass takes a key any way forward, and as far back as the window is long. That suits long operations, and
    a backward pass suits jobs that skip the queue. Where the passes do not do, the network sorts.
    """

    def sorting(address: int, length: int, _: int, __: int, ___: int, ____: int) -> None:
        keys = pointer(address, key_bits)
        window = local_rows(keys, _WINDOW)
        for _pass in range(_MOST_PASSES if length > _SHORT else 0):
            highest = highest_like(load(keys, 0))
            last = subtract(-1, highest) if forward else highest
            disorder = below(last, last)
            for place in range(_WINDOW):
                store(window, place, last)
            # The window begins full of the least keys, which leave first and are dropped.
            for step in range(length):
                key = load(keys, step if forward else length - 1 - step)
                for place in range(_WINDOW):
                    other = load(window, place)
                    first, key = (
                        (least(key, other), most(key, other)) if forward else (most(key, other), least(key, other))
                    )
                    if place:
                        store(window, place - 1, first)
                    elif step >= _WINDOW:
                        disorder = either(disorder, below(first, last) if forward else below(last, first))
                        last = first
                        store(keys, step - _WINDOW if forward else length - 1 - step + _WINDOW, first)
                store(window, _WINDOW - 1, key)
            for place in range(_WINDOW):
                store(keys, length - _WINDOW + place if forward else _WINDOW - 1 - place, load(window, place))
            if not in_any_lane(disorder):
                return
        sort_lanes(keys, length)

    return sorting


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
