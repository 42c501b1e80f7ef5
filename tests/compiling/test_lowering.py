"""Our shortcuts through Numba's lowering, against Python running the same function."""

import weakref
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from numba import TypingError

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.system import copy_into

CUBE = np.arange(24, dtype=np.int32).reshape(2, 3, 4)


@jit
def items(cube, first, second, third):
    plane = cube[first]
    return cube[first, second, third], plane[second][third], plane[-1, third], cube[0, 1, -2], len(plane), plane.size


@jit
def views(cube, first, second):
    return cube[first], cube[first, second], cube[-1, 1], cube[first][second]


@pytest.mark.parametrize("cube", [CUBE, CUBE[:, ::-1]], ids=["contiguous", "strided"])
def test_indices_count_from_either_end_and_views_are_as_numpys(cube):
    for index in product(range(-2, 2), range(-3, 3), range(-4, 4)):
        assert items(cube, *index) == items.py_func(cube, *index)
        for ours, numpys in zip(views(cube, *index[:2]), views.py_func(cube, *index[:2]), strict=True):
            assert (ours.tolist(), ours.strides) == (numpys.tolist(), numpys.strides)


@jit
def writes(table, flags, reals, row, column):
    table[np.int8(row), np.int32(column)] = 2**40 + 7
    table[np.uint8(200), np.uint64(1)] += 1
    table[-3][column] = flags[row]
    flags[row], reals[column] = column, row
    table[1] = 5
    return table[np.uint8(200), 1], flags[-1]


def test_items_are_converted_and_narrow_indices_keep_their_sign():
    table, flags, reals = np.zeros((201, 3), np.int32), np.array([False, True, False]), np.zeros(3, np.float32)
    assert writes(table, flags, reals, -2, -1) == (1, False)
    assert {row: cells.tolist() for row, cells in enumerate(table) if cells.any()} == {
        1: [5, 5, 5],
        198: [0, 0, 1],
        199: [0, 0, 7],
        200: [0, 1, 0],
    }
    assert (flags.tolist(), reals.tolist()) == ([False, True, False], [0, 0, -2])


@jit
def loops(start, stop, step):
    trail, last, again = 0, -99, range(start, stop)
    for last in range(stop):
        for inner in range(start, last):
            trail = (31 * trail + inner) % 1_000_003
    for _ in range(2):
        for each in again:
            trail = (37 * trail + each) % 1_000_003
    for each in range(start, stop, step):
        trail = (41 * trail + each) % 1_000_003
    for place, each in enumerate(range(np.int32(start), np.int32(stop))):
        trail += place * each
    return trail, last, len(again)


def test_loops_go_over_the_numbers_that_pythons_do():
    for bounds in product(range(-3, 5), range(-3, 5), (-2, -1, 1, 3)):
        assert loops(*bounds) == loops.py_func(*bounds)
    with pytest.raises(ValueError, match="must not be zero"):
        loops(0, 3, 0)


class Point(NamedTuple):
    across: int
    up: int


class Path(NamedTuple):
    is_closed: bool
    start: Point
    scale: np.float32
    steps: np.ndarray


@helper
def shifted(point, by):
    return Point(point.across + by, point[-1] - by)


@leaf
def area(one, other):
    return one.across * other.up - 3 * other[0]


@helper
def length(path):
    is_closed, (across, _), scale, steps = path
    return is_closed + across + scale * len(steps)


@jit
def walks(path):
    total, before, now = length(path), path.start, path.start
    for step in path.steps:
        made = shifted(now, step)
        before, now = now, made
        total += area(before, made) + area(now, path.start)
    return total, before, now


def test_a_tuple_that_goes_by_its_address_keeps_its_value_when_the_next_is_made():
    path = Path(True, Point(2, 5), np.float32(0.5), np.array([1, -4, 7]))
    assert walks(path) == walks.py_func(path)


@helper
def either_row(lent, is_own):
    rows = np.full((2, 500), 7) if is_own else lent
    for table in (rows, lent):
        for row in table:
            return row[1:], lent[np.zeros(500, np.int64)][0]
    return rows[0], rows[0]


@jit
def outlives(lent, is_own):
    row, picked = either_row(lent, is_own)
    clutter = np.zeros((2, 500), np.int64), np.zeros((500, 3), np.int64)
    return row, row[0] + clutter[0][0, 0], picked[2] + clutter[1][0, 2]


def test_only_what_the_caller_lends_goes_uncounted():
    lent = np.array([[1, 2, 3], [4, 5, 6]])
    gone = weakref.ref(lent)
    assert outlives(lent, True)[1:] == (7, 3)
    row, *_ = outlives(lent, False)
    del lent
    assert gone() is not None
    assert row.tolist() == [2, 3]
    del row
    assert gone() is None


@jit
def copies(target, source):
    copy_into(target, source)


def test_a_copy_fills_the_target_and_refuses_what_it_would_get_wrong():
    row = np.arange(6, dtype=np.int32)
    copies(row[1:4], row)
    assert row.tolist() == [0, 0, 1, 2, 4, 5]
    for source in (np.arange(6), row[::2]):
        with pytest.raises(TypingError):
            copies(row[:3], source)
