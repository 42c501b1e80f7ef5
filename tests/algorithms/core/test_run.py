import os
import signal
import threading
from typing import Annotated, Literal

import numpy as np
import pytest
from numba import njit

import hfsbench
from hfsbench import InputError, Instance, Param, ScheduleError
from hfsbench.algorithms.core.budget import Budget
from tests.shops import random_shop

HARD = random_shop("identical", 0, jobs=30, machines=[3] * 8, longest=99)


def random_search(instance, run):
    while not run.done:
        run.evaluate(run.rng.permutation(instance.num_jobs))


def test_a_plain_function_gets_exactly_its_evaluations():
    result = hfsbench.solve(HARD, random_search, evaluations=37)
    assert (result.evaluations, result.stop_reason) == (37, "evaluations")
    assert hfsbench.makespans(HARD, [result.order]) == [result.makespan]


def test_orders_past_the_budget_cannot_become_the_result(tiny):
    result = hfsbench.solve(tiny, lambda _, run: run.evaluate([[0, 2, 1], [0, 1, 2]]), evaluations=1)
    assert result.makespan == 11


def test_orders_past_the_time_limit_cannot_become_the_result(tiny):
    def late(_, run):
        run.evaluate([0, 2, 1])
        while not run.done:
            pass
        run.evaluate([0, 1, 2])

    result = hfsbench.solve(tiny, late, seconds=0.01)
    assert (result.makespan, result.stop_reason) == (11, "seconds")


def test_a_schedule_long_past_the_time_limit_cannot_become_the_result(tiny):
    optimal = hfsbench.solve(tiny, "nehh").to_dict()

    def late(_, run):
        run.evaluate([0, 2, 1])
        while run.cpu_seconds < 0.1:
            pass
        run.submit(optimal)

    assert (optimal["makespan"], hfsbench.solve(tiny, late, seconds=0.01).makespan) == (10, 11)


@pytest.mark.parametrize(("returned", "makespan"), [([0, 1, 2], 10), (11, 11), ({"note": 1}, 11)])
def test_a_returned_order_is_taken_and_anything_else_is_passed_over(tiny, returned, makespan):
    assert hfsbench.solve(tiny, lambda _, run: run.evaluate([0, 2, 1]) and returned, evaluations=5).makespan == makespan


def test_a_run_stops_at_the_lower_bound(tiny):
    result = hfsbench.solve(tiny, random_search, evaluations=10**9)
    assert (result.makespan, result.optimal, result.stop_reason) == (10, True, "optimal")


def test_compiling_does_not_use_up_a_time_budget():
    def compiles_first(instance, run):
        run.details["before"] = os.times().user
        njit(lambda values: np.sort(values))(np.arange(3))
        run.details["after"] = os.times().user
        run.evaluate(np.arange(instance.num_jobs))

    result = hfsbench.solve(HARD, compiles_first, seconds=60)
    assert result.cpu_seconds < (result.details["after"] - result.details["before"]) / 2


def test_ctrl_c_reaches_compiled_code():
    hfsbench.solve(HARD, "ils", evaluations=10)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hfsbench.solve(HARD, "ils", seconds=10**6)


@pytest.mark.parametrize(
    ("search", "cause"),
    [
        (lambda _, run: None, "no solution"),
        (lambda _, run: run.evaluate([0, 0, 1]), "job 0 is repeated"),
        (lambda _, run: run.submit(machine=np.zeros((3, 2), int), start=np.zeros((3, 2), int)), "overlap"),
        (lambda _, run: (run.evaluate([0, 2, 1]), run.prove(12)), "below the claimed lower bound"),
    ],
)
def test_a_wrong_answer_is_never_a_result(tiny, search, cause):
    with pytest.raises(ScheduleError, match=cause):
        hfsbench.solve(tiny, search, evaluations=5)


def test_results_are_in_the_users_unit():
    shop = Instance([1, 1], [[12, 5]], scale=10)
    assert hfsbench.solve(shop, "nehh").makespan == hfsbench.lower_bound(shop) == 1.7


def test_a_formula_is_worked_out_for_the_shop(tiny):
    assert Budget(ms="n*n*m + 2^3").cpu_seconds(tiny) == 0.026


@pytest.mark.parametrize(
    ("budget", "cause"),
    [
        ({"ms": "9**9**9"}, "too large"),
        ({"ms": "__import__('os')"}, "use only numbers"),
        ({"ms": "n*k"}, "unknown name 'k'"),
        ({"ms": "n-100"}, "above 0"),
        ({"seconds": float("nan")}, "above 0"),
        ({"evaluations": 1.5}, "whole number"),
        ({"evaluations": 5, "seconds": 1}, "one limit"),
    ],
)
def test_a_bad_budget_is_refused(tiny, budget, cause):
    with pytest.raises(InputError, match=cause):
        hfsbench.solve(tiny, "ils", **budget)


def declared(instance, run, size: Annotated[int, Param(1, 9)] = 3, move: Literal["swap", "shift"] = "swap"):
    raise AssertionError("bad parameters must be refused before the run")


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"sise": 2}, "Did you mean 'size'"),
        ({"size": 10}, "from 1 to 9"),
        ({"size": 2.5}, "a whole number"),
        ({"move": "swop"}, "Did you mean 'swap'"),
    ],
)
def test_a_bad_parameter_is_refused(tiny, parameters, cause):
    with pytest.raises(InputError, match=cause):
        hfsbench.solve(tiny, declared, **parameters)


def test_several_workers_give_the_best_of_their_runs():
    alone = [hfsbench.solve(HARD, "ils", evaluations=2000, seed=seed).makespan for seed in (3, 3 + 2**32)]
    together = hfsbench.solve(HARD, "ils", evaluations=2000, seed=3, workers=2)
    assert (together.makespan, together.evaluations) == (min(alone), 4000)


def test_a_workers_error_reaches_the_caller(tiny):
    with pytest.raises(ZeroDivisionError):
        hfsbench.solve(tiny, lambda instance, run: 1 / 0, evaluations=1, workers=2)


def test_a_results_schedule_is_its_operations_with_their_names_in_the_users_unit():
    shop = Instance([1, 1], [[15, 5], [0, 20]], scale=10, job_names=["Rye", "Bun"])
    result = hfsbench.solve(shop, lambda instance, run: [1, 0], evaluations=1)
    assert result.schedule == [
        {"job": 0, "stage": 0, "machine": 0, "start": 0, "end": 1.5, "job_name": "Rye"},
        {"job": 0, "stage": 1, "machine": 0, "start": 2, "end": 2.5, "job_name": "Rye"},
        {"job": 1, "stage": 1, "machine": 0, "start": 0, "end": 2, "job_name": "Bun"},
    ]
    result.schedule[0]["start"] = 1
    assert hfsbench.check(shop, result.schedule) == 2.5
