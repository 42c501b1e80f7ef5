"""A user's algorithm gets a fair and repeatable run from `solve`."""

import os
import random
import subprocess
import sys
from pathlib import Path
from typing import Literal

import numpy as np
import pytest

import hfsbench
from hfsbench import InputError, Param, ScheduleError
from hfsbench.algorithms.core.result import account_in
from hfsbench.algorithms.solving.registry import find_algorithm
from tests.shops import random_shop

CODE = Path(__file__).parent / "code"
EXAMPLES = Path(__file__).parents[3] / "examples" / "algorithms"
HARD = random_shop("identical", 0, jobs=30, machines=[3] * 8, longest=99)


def solved(name, **options):
    budget = {} if "seconds" in options else {"evaluations": 50}
    return hfsbench.solve(HARD, f"{CODE / 'habits.py'}:{name}", **(budget | options))


def test_global_generators_follow_the_seed_and_numba_compiles_once():
    first, other, again = (solved("draws", seed=seed).details for seed in (1, 2**40, 1))
    assert first["draws"] == again["draws"]
    assert not set(first["draws"]) & set(other["draws"])
    assert other["was_compiled"]


def test_a_function_is_seeded_without_resetting_its_callers_generators(tiny):
    def draws(_, run):
        run.details["draws"] = random.random(), np.random.random()  # noqa: NPY002
        return [0, 1, 2]

    before = random.getstate()
    assert len({hfsbench.solve(tiny, draws, evaluations=1, seed=seed).details["draws"] for seed in (1, 1, 2)}) == 2
    assert random.getstate() == before


def test_no_run_finds_what_another_left():
    given = []
    for _ in range(2):
        assert solved("hoards", given=given).details == {"sizes": [1] * 5, "name": HARD.name, "permutation": False}
    assert (given, HARD.name) == ([], "identical-0")


def test_a_function_gets_its_own_parameters_and_shop_but_keeps_its_callers_variables(tiny):
    sizes, given = [], []

    def hoards(shop, run, given, default=[]):  # noqa: B006
        given.append(1)
        default.append(1)
        sizes.append(len(given) + len(default) + hasattr(shop, "notes"))
        shop.notes = "mine"
        return [0, 1, 2]

    for _ in range(2):
        hfsbench.solve(tiny, hoards, evaluations=1, given=given)
    assert sizes == [2, 2]


def test_a_global_that_numba_built_in_for_one_run_does_not_reach_the_next():
    assert [solved("freezes_its_seed", seed=seed).details["frozen"] for seed in (1, 2)] == [2, 3]


def test_a_function_walks_a_set_of_texts_as_in_a_sweep(tiny, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    names, calls = ["swap", "shift", "reverse", "rotate", "insert", "block", "shuffle", "kick"], []

    def walks(_, run):
        run.details["order"] = list(set(names))
        return [0, 1, 2]

    def collects(shop, run):
        calls.append(1)
        return walks(shop, run)

    command = [sys.executable, CODE / "set_order.py", *names]
    fixed = subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": "0"}, capture_output=True, text=True).stdout
    assert hfsbench.solve(tiny, walks, evaluations=1).details["order"] == fixed.split()
    hfsbench.solve(tiny, collects, evaluations=1)
    assert calls == [1]


def test_an_import_inside_the_function_is_off_the_clock():
    assert solved("imports_late", seconds=0.2).details["left"][0] > 0.1


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_the_time_of_children_counts_and_their_silence_is_noted(method):
    result = solved("burns_in_children", seconds=0.1, method=method)
    assert (result.details["left"], result.cpu_seconds >= 0.3, account_in(result).lacks_evaluations) == (0, True, True)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_children_that_use_the_run_share_its_budget_and_give_it_their_best(method):
    result = solved("searches_in_children", evaluations=500, method=method)
    assert (result.evaluations, account_in(result).lacks_evaluations) == (500, False)
    assert hfsbench.makespans(HARD, [result.order]) == [result.makespan]


def test_children_that_use_the_run_stop_when_its_time_is_spent():
    assert solved("searches_in_children", seconds=0.2).stop_reason == "seconds"


@pytest.mark.parametrize("how", ["evaluating", "raising", "sleeping", "holding the GIL", "crashing"])
def test_a_run_that_is_over_keeps_its_result_however_it_ends(how):
    result, plain = solved("ends_badly", how=how), solved("ends_badly")
    assert (result.order.tolist(), result.evaluations) == (plain.order.tolist(), 50)
    assert result.details.get("reached") or how in ("holding the GIL", "crashing")


def test_a_submitted_schedule_outlives_its_process_too():
    result = solved("ends_badly", how="crash after submitting", evaluations=600)
    assert (result.makespan, result.order) == (hfsbench.solve(HARD, "nehh").makespan, None)


def test_a_function_that_goes_on_after_reaching_the_bound_is_ended(tiny):
    def never_stops(_, run):
        while True:
            run.evaluate([0, 1, 2])

    assert hfsbench.solve(tiny, never_stops, evaluations=10**9).optimal


def test_a_failure_before_the_end_reaches_the_caller_with_its_place(cli):
    with pytest.raises(RuntimeError, match="exited with code 3"):
        solved("crashes_early")
    with pytest.raises(KeyError, match="no such move"):
        solved("fails")
    assert "failed at habits.py, line" in cli("solve", "taillard:ta001", "--algorithm", f"{CODE}/habits.py:fails").err


def test_a_module_that_starts_threads_as_it_loads_is_loaded_for_each_run():
    assert hfsbench.solve(HARD, f"{CODE / 'pooled.py'}:search", evaluations=5).evaluations == 1


def test_what_a_run_prints_reaches_the_caller_and_any_key_is_kept(capsys):
    result = solved("prints")
    assert [stream.splitlines()[-1] for stream in capsys.readouterr()] == ["line 0", "the end"]
    assert result.to_dict()["details"] == {3: {"(1, 2)": 5}}


def test_a_program_may_ask_what_an_algorithm_may(tiny, capsys):
    questions = ["evaluate 0 2", "insertions 2 0", "swaps 0 0 2", "schedule 0 2 1", "call nehh evaluations=1"]
    result = hfsbench.solve(HARD, {"command": [sys.executable, CODE / "asks.py", *questions[:3], questions[4]]})
    assert (result.evaluations, account_in(result).called) == (100 + 1 + 2 + 2 + 1, {"nehh": 1})
    capsys.readouterr()
    hfsbench.solve(tiny, {"command": [sys.executable, CODE / "asks.py", *questions[:4]]})
    told = {"a warning", "got 9", "got 9 9", "got 0 0 0 6 1 3 0 9 1 0 0 3"}
    assert set(capsys.readouterr().err.splitlines()) >= told
    with pytest.raises(ScheduleError, match=r"question 'insertions 0 0'.*that the order lacks"):
        hfsbench.solve(tiny, {"command": [sys.executable, CODE / "asks.py", "insertions 0 0"]})


def declared(instance, run, size: Literal[None, 2, 5] = 2, rate: float | None = 0.5, mode: Literal[1, "all"] = 1): ...


def test_every_value_that_a_declaration_names_is_taken():
    settings = {"size": None, "rate": None, "mode": "all"}
    assert find_algorithm(declared).configured(settings).arguments == settings
    for wrong in ({"size": 3}, {"size": "2"}, {"rate": "high"}, {"mode": "some"}):
        with pytest.raises(InputError):
            find_algorithm(declared).configured(wrong)


def test_a_tuning_range_may_be_a_list_and_must_be_a_pair():
    assert Param(1, 50, tune=[10, 20]).tune == (10, 20)
    for wrong in ([10], (10, 20, 30), (20, 10), "wide", [10, 99]):
        with pytest.raises(InputError, match="tune"):
            Param(1, 50, tune=wrong)


def test_the_neh_example_is_the_built_in_one():
    ours, theirs = (hfsbench.solve(HARD, each) for each in ("nehh", f"{EXAMPLES}/neh.py:neh"))
    assert (theirs.order.tolist(), theirs.evaluations) == (ours.order.tolist(), ours.evaluations + 1)


@pytest.mark.parametrize(
    "example", ["iterated_greedy.py:iterated_greedy", "deap_genetic.py:genetic", "pymoo_genetic.py:genetic"]
)
def test_an_example_improves_repeats_and_stops_at_the_bound(tiny, example):
    first, again = (hfsbench.solve(HARD, f"{EXAMPLES}/{example}", evaluations=1500, seed=3) for _ in range(2))
    assert (first.evaluations, first.order.tolist()) == (1500, again.order.tolist())
    assert first.makespan < first.trace[0, 2]
    assert hfsbench.solve(tiny, f"{EXAMPLES}/{example}", evaluations=10**9).optimal
