import gc
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from hfsbench._jit import helper, jit, leaf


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
    ran = subprocess.run([sys.executable, "-m", "tests.without_numba_parts"], capture_output=True, text=True)
    assert ran.stdout == "7\n", ran.stderr
