"""Algorithms that are handed over as Python objects."""

import json
import random
import runpy
import shutil
import sys
import threading
from functools import partial
from pathlib import Path

import numba
import numpy as np
import pytest

from hfsbench import InputError, deterministic, solve
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.algorithms.solving.shipping import pack, unpack

WORKER = Path(__file__).with_name("worker.py")


def holding(value):
    def search(instance, run):
        run.details["value"] = repr(value)
        run.evaluate(np.arange(instance.num_jobs))

    return search


@deterministic
def in_order(instance, run, step=1):
    """The jobs as they come."""
    run.evaluate(np.arange(instance.num_jobs)[::step])


class Searcher:
    def __init__(self, step):
        self.step = step

    def __call__(self, instance, run):
        in_order(instance, run, self.step)


def fingerprint(function):
    return find_algorithm(function).fingerprint


@pytest.mark.parametrize(
    "make",
    [
        holding,
        lambda value: holding({"deep": [np.full(3, value)]}),
        lambda value: holding(np.random.default_rng(value + 1)),
        lambda value: holding(numba.njit(lambda: value)),
        lambda value: partial(in_order, step=value),
        lambda value: lambda instance, run, step=value: None,
        Searcher,
        lambda value: Searcher(value).__call__,
    ],
)
def test_the_fingerprint_follows_what_a_function_holds(make):
    assert fingerprint(make(1)) == fingerprint(make(1)) != fingerprint(make(-1))


def test_compiling_does_not_change_the_fingerprint():
    compiled = numba.njit(lambda: 1)
    before = fingerprint(holding(compiled))
    compiled()
    assert fingerprint(holding(compiled)) == before


@pytest.mark.parametrize(("draw", "argument"), [(random.choice, [1, 2]), (random.getrandbits, 8), (np.random.rand, 1)])
def test_the_state_of_a_library_s_own_generator_is_not_in_the_fingerprint(draw, argument):
    before = fingerprint(holding(draw))
    draw(argument)
    assert fingerprint(holding(draw)) == before
    assert unpack(pack(find_algorithm(holding(draw)))).function.__closure__[0].cell_contents is draw


def test_a_function_with_a_very_deep_object_still_runs_here(tiny):
    chain = None
    for _ in range(5000):
        chain = [chain]
    algorithm = find_algorithm(lambda instance, run: chain and [0, 1, 2])
    assert solve(tiny, algorithm, evaluations=1).evaluations == 1
    with pytest.raises(InputError, match="nested too deeply"):
        pack(algorithm)


def test_a_partial_keeps_the_name_the_summary_and_the_mark():
    algorithm = unpack(pack(find_algorithm(partial(in_order, step=-1))))
    assert (algorithm.name, algorithm.summary, algorithm.deterministic) == ("in_order", "The jobs as they come.", True)
    assert algorithm.arguments == {"step": -1}


def test_what_is_sent_is_what_the_fingerprint_saw(tiny):
    values = [1]
    algorithm = find_algorithm(holding(values))
    values.append(2)
    assert solve(tiny, unpack(pack(algorithm)), evaluations=1).details == {"value": "[1]"}


def test_a_function_that_cannot_be_sent_still_runs_here(tiny):
    algorithm = find_algorithm(holding(threading.Lock()))
    assert solve(tiny, algorithm, evaluations=1).evaluations == 1
    with pytest.raises(InputError, match=r"search: it cannot be sent to workers .*lock"):
        pack(algorithm)


def test_a_script_s_function_survives_a_restart_a_move_and_the_loss_of_its_folder(code, tmp_path, python):
    first = python(code / "plain/script.py", "packed")
    moved = (code / "plain").rename(tmp_path / "moved")
    assert python(moved / "script.py", "again") == first
    shutil.rmtree(moved)
    assert json.loads(python(WORKER, "packed")) == {"sum": 21}


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("helper.py", "1", "22"),
        ("late.py", "1", "22"),
        ("script.py", "2 * self.size", "3 * self.size"),
        ("script.py", "    return 1\n", "    return 2\n"),
        ("script.py", "if number else 1", "if number else 2"),
        ("script.py", "RED = 1", "RED = 2"),
    ],
)
def test_an_edit_to_what_a_script_s_function_uses_changes_its_fingerprint(code, edit, monkeypatch, file, old, new):
    def run_script():
        with monkeypatch.context() as patch:
            patch.syspath_prepend(code / "plain")
            patch.setattr("sys.argv", ["script.py", str(code / "packed")])
            found = runpy.run_path(str(code / "plain/script.py"), run_name="__main__")["algorithm"].fingerprint
        del sys.modules["helper"]
        return found

    before = run_script()
    assert run_script() == before
    edit(code / "plain" / file, old, new)
    assert run_script() != before
