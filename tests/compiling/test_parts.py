import gc
import subprocess
import sys
import weakref
from typing import NamedTuple

import numba
import numpy as np
import pytest

from hfsbench._jit import helper, jit, leaf, rare


class Pair(NamedTuple):
    values: np.ndarray
    is_negated: bool


@leaf
def entry(pair, at, factor=1):
    if at >= len(pair.values):
        raise IndexError("past the end")
    return factor * (-pair.values[at] if pair.is_negated else pair.values[at])


@helper
def rest(values):
    values = values[1:]
    return values


@jit
def second(pair):
    return entry(pair, 1)


@jit
def uses_them_all(pair, at):
    return entry(pair, at) + entry(pair, factor=10, at=0) + 100 * second(pair), rest(pair.values)


def test_parts_take_tuples_defaults_and_keywords_and_keep_what_they_return_alive():
    total, view = uses_them_all(Pair(np.array([1, 2, 3]), True), 2)
    assert (total, view.tolist()) == (-213, [2, 3])
    assert gc.isenabled()


@helper
def fresh_pair(length):
    return Pair(np.full(length, 7), False)


@jit
def lends_and_makes(pair, makes):
    kept = pair.values[1:]
    own = fresh_pair(1000) if makes else pair
    clutter = np.zeros(1000, np.int64)
    return kept, entry(own, 2) + clutter[0]


@jit
def only_lends(pair):
    return rest(pair.values) if entry(pair, 0) else pair.values


def test_the_arrays_of_a_tuple_live_as_long_as_they_are_used_and_no_longer():
    values = np.array([1, 2, 3])
    gone = weakref.ref(values)
    assert lends_and_makes(Pair(values, False), True)[1] == 7
    views = [lends_and_makes(Pair(values, False), False)[0], only_lends(Pair(values, False))]
    del values
    assert gone() is not None
    assert [view.tolist() for view in views] == [[2, 3], [2, 3]]
    del views
    assert gone() is None


@jit
def extremes(whole, real):
    return min(whole, 3), max(whole, real), min(5, whole, np.int32(-2))


def test_min_and_max_take_any_numbers():
    assert extremes(7, 7.5) == (3, 7.5, -2)
    assert extremes(-9, -9.5) == (-9, -9.0, -9)


@jit
def largest(values):
    return max(values)


def test_the_largest_of_an_array_is_refused():
    with pytest.raises(numba.TypingError, match="two or more numbers"):
        largest(np.arange(3))


@jit
def new_arrays(length, like):
    return np.zeros(length), np.zeros((2, length), np.int32), np.empty(like.shape, like.dtype)


def test_new_arrays_are_as_numpys():
    like = np.ones((4, 1, 2), np.uint8)
    for ours, numpys in zip(new_arrays(3, like), new_arrays.py_func(3, like), strict=True):
        assert (ours.shape, ours.dtype, ours.strides) == (numpys.shape, numpys.dtype, numpys.strides)
    assert not any(array.any() for array in new_arrays(1000, like)[:2])
    with pytest.raises(ValueError, match="negative dimensions"):
        new_arrays(-1, like)


@jit
def arithmetic(whole, real):
    return whole // 2, real // 2, whole**2, whole**-1, real**-1, whole * 2, real * 2, whole < real


def test_an_operator_has_the_meaning_of_its_operands_at_each_use():
    results = arithmetic(-7, 0.5)
    assert results == (-4, 0.0, 49, 0, 2.0, -14, 1.0, True)
    assert [type(each) for each in results] == [int, float, int, int, float, int, float, bool]


@rare
def negate(pair, at):
    pair.values[at] = entry(pair, at, -1)


@leaf
def negate_both_ends(pair, last):
    negate(pair, 0)
    negate(pair, last)


@jit
def calls_rarely(pair, last):
    negate_both_ends(pair, last)


def test_a_leaf_can_call_a_rare_part():
    pair = Pair(np.array([1, 2, 3]), False)
    calls_rarely(pair, 2)
    assert pair.values.tolist() == [-1, 2, -3]
    with pytest.raises(IndexError, match="past the end"):
        calls_rarely(pair, 3)


def test_an_error_in_a_part_reaches_python():
    with pytest.raises(IndexError, match="past the end"):
        uses_them_all(Pair(np.array([1, 2, 3]), True), 3)


def test_only_a_users_function_needs_the_machine_code_of_one_that_it_calls():
    pair = Pair(np.array([1, 2, 3]), False)
    uses_them_all(pair, 0)
    assert not second.signatures
    assert numba.njit(lambda pair: second(pair))(pair) == 2
    assert second.signatures


def test_a_numba_that_lacks_the_inner_parts_compiles_in_its_own_way(tmp_path, monkeypatch):
    monkeypatch.setenv("HFSBENCH_CACHE", str(tmp_path))
    ran = subprocess.run([sys.executable, "-m", "tests.compiling.without_numba_parts"], capture_output=True, text=True)
    assert ran.stdout == "7\n", ran.stderr


def test_parts_that_two_processes_compiled_for_other_types_are_told_apart(tmp_path, monkeypatch):
    monkeypatch.setenv("HFSBENCH_CACHE", str(tmp_path))
    for names in (["int32"], ["int64"], ["int32", "int64"]):
        command = [sys.executable, "-m", "tests.compiling.typed_twins", *names]
        ran = subprocess.run(command, capture_output=True, text=True)
        assert ran.stdout.split() == ["17"] * len(names), ran.stderr
