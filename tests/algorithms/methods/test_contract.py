"""What holds for every built-in algorithm."""

from functools import cache

import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule
from tests.shops import KINDS, proven_cases, random_shop

FOR_EVERY_SHOP = {"auto", "ig", "ebb", "nehh", "hpso", "pso1", "pso2", "pso3", "ils", "cp-sat"}
SHOPS = [
    *(random_shop(kind, 3, jobs=5) for kind in KINDS),
    Instance([1, 1, 2], [[4, 9, [7, None]], [2, 9, [None, 8]], [6, 9, [15, None]], [5, 9, [None, 3]]]),
    Instance([2, 2, 2], [[[3, 5], [4, 7], [2, 6]]] * 5),
    Instance([2, 2], [[[3, 5], [7, 4]], [[6, 2], [2, 3]], [[4, 4], [9, 1]]]),
    Instance([3], [[7]], name="one operation"),
    Instance([4, 2], [[5, 2], [0, 0], [3, 6]], name="a job with no operation"),
    Instance([2, 1], [[10**9, 10**9], [10**9 - 1, 7], [3, 10**9]], name="the largest times"),
]
# Evaluations. No batch of orders divides it.
USUAL = 503

pytestmark = pytest.mark.parametrize("name", BUILTIN)


def results(name, shops=SHOPS, **options):
    found = []
    for shop in shops:
        try:
            found.append(hfsbench.solve(shop, name, **options))
        except UnsupportedError:
            assert name not in FOR_EVERY_SHOP
    assert found, f"no shop fits {name}"
    return found


@cache
def usual_results(name, evaluations):
    """Shared, since the exact methods take seconds."""
    return results(name, evaluations=evaluations, seed=5)


def test_the_printed_schedule_is_feasible_and_has_the_printed_makespan(name):
    for result in usual_results(name, USUAL):
        printed = result.to_dict()
        assert check(result.instance, Schedule.from_records(printed["operations"])) == printed["makespan"]
        assert printed["lower_bound"] <= printed["makespan"]
        assert printed["optimal"] == (printed["lower_bound"] == printed["makespan"])


@pytest.mark.parametrize("evaluations", [1, 17, USUAL])
def test_an_evaluation_budget_is_never_exceeded(name, evaluations):
    for result in usual_results(name, evaluations):
        assert 1 <= result.evaluations <= evaluations


def test_a_seed_and_an_evaluation_budget_give_one_result(name):
    first, second = usual_results(name, USUAL), results(name, evaluations=USUAL, seed=5)
    for one, other in zip(first, second, strict=True):
        assert one.to_dict()["operations"] == other.to_dict()["operations"]
        assert one.evaluations == other.evaluations


def test_the_shortest_time_budget_still_gives_a_schedule(name):
    assert all(result.makespan > 0 for result in results(name, seconds=1e-6))


def test_the_trace_falls_to_the_makespan(name):
    for result in usual_results(name, USUAL):
        evaluations, _, makespans = result.trace.T
        assert (makespans[1:] < makespans[:-1]).all()
        assert (evaluations[1:] >= evaluations[:-1]).all()
        assert makespans[-1] == result.makespan
        assert evaluations[-1] <= result.evaluations


def test_no_bound_or_makespan_contradicts_a_proven_optimum(name):
    optima = dict(proven_cases()[::12])
    for result in results(name, [*optima, *SHOPS[8:11]], evaluations=300):
        assert result.lower_bound <= optima.get(result.instance, result.makespan) <= result.makespan


def test_it_describes_itself_and_its_defaults_are_valid(name):
    algorithm = find_algorithm(name)
    assert algorithm.summary
    assert algorithm.configured(algorithm.arguments).arguments == algorithm.arguments
