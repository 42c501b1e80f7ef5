"""What holds for every built-in algorithm on shops with features."""

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.methods.insertion import starting_order
from hfsbench.instances.features import FEATURES
from tests.shops import rich_cases, rich_shop

GENERAL = ["auto", "ebb", "ig", "nehh", "hpso", "pso1", "pso2", "pso3", "ils", "cp-sat"]
TIMES = [[4, 3], [2, 2], [3, 3]]
WITH_ONE_FEATURE = {
    "flowtime": {"objective": "flowtime"},
    "tardiness": {"objective": "tardiness", "due": [1, 2, 3]},
    "release": {"release": [0, 1, 0]},
    "setups": {"initial_setups": [[0, 1, 0], None]},
    "blocking": {"flow": "blocking"},
    "no-wait": {"flow": "no-wait"},
}


@pytest.mark.parametrize("name", GENERAL)
def test_a_result_is_checked_and_never_contradicts_a_proven_optimum(name):
    for shop, optimum, _ in [case for case in rich_cases() if set(case[0].machines) <= {1, 3}][
        :: 8 if name in ("auto", "cp-sat") else 2
    ]:
        result = hfsbench.solve(shop, name, evaluations=300)
        assert result.lower_bound <= optimum <= result.value == hfsbench.check(shop, result.to_dict())
        assert result.trace[-1, 2] == result.value
        assert result.optimal == (result.value == result.lower_bound)
        assert result.evaluations <= 300


@pytest.mark.parametrize("name", [name for name in GENERAL if name not in ("auto", "cp-sat")])
@pytest.mark.parametrize("evaluations", [1, 17, 4000])
def test_a_seed_and_a_budget_give_one_result_within_that_budget(name, evaluations):
    for seed in range(12):
        shop = rich_shop(seed, jobs=1 + 2 * seed, machines=[3, 1, 3])
        one, other = (hfsbench.solve(shop, name, evaluations=evaluations, seed=3) for _ in range(2))
        assert one.to_dict()["operations"] == other.to_dict()["operations"]
        assert one.evaluations == other.evaluations <= evaluations


@pytest.mark.parametrize("name", [name for name in BUILTIN if name not in GENERAL])
def test_a_method_for_plain_shops_names_what_it_does_not_handle(name):
    assert set(WITH_ONE_FEATURE) == set(FEATURES)
    for feature, keywords in WITH_ONE_FEATURE.items():
        with pytest.raises(UnsupportedError, match=f"does not handle .*{feature.replace('flowtime', 'flow time')}"):
            hfsbench.solve(Instance([1, 1], TIMES, **keywords), name, evaluations=10)


def test_due_dates_alone_leave_a_makespan_shop_to_every_method():
    result = hfsbench.solve(Instance([1, 1], TIMES, due=[1, None, 99]), "gupta-sule")
    assert (result.objective, result.value, result.to_dict()["late_jobs"]) == ("makespan", result.makespan, 1)


@pytest.mark.parametrize(
    ("keywords", "order"),
    [
        ({}, [0, 2, 1]),
        ({"objective": "flowtime"}, [1, 2, 0]),
        ({"objective": "flowtime", "weights": [9, 0, 1]}, [0, 2, 1]),
        ({"objective": "tardiness", "due": [5, None, 3]}, [2, 0, 1]),
    ],
)
def test_construction_takes_the_jobs_in_an_order_that_suits_the_objective(keywords, order):
    assert starting_order(Instance([2, 1], TIMES, **keywords)).tolist() == order


def proves_a_makespan(instance, run, holds_for=()):
    run.prove(int(instance.times.sum(axis=1).max()) + 10, holds_for=holds_for)
    while not run.done:
        run.evaluate(run.rng.permutation(instance.num_jobs))


def test_a_proof_for_the_plain_shop_neither_ends_a_run_nor_makes_it_optimal():
    shop = Instance([2, 1], TIMES, objective="tardiness", due=[1, 1, 2])
    result = hfsbench.solve(shop, proves_a_makespan, evaluations=60)
    assert "not said to hold for the total tardiness" in result.details["ignored_bound"]
    assert result.lower_bound == hfsbench.lower_bound(shop)
    trusted = hfsbench.solve(shop, proves_a_makespan, evaluations=60, holds_for=["tardiness"])
    assert (trusted.value, trusted.optimal, trusted.details) == (17, True, {})


def submits_the_plain_schedule(instance, run):
    plain = Instance(instance.machines, instance.times)
    return hfsbench.solve(plain, "nehh").to_dict()


def test_a_schedule_of_the_plain_shop_is_refused_where_it_breaks_a_rule():
    shop = Instance([2, 1], TIMES, setups=[None, np.ones((3, 3), int)])
    with pytest.raises(hfsbench.ScheduleError, match="setup"):
        hfsbench.solve(shop, submits_the_plain_schedule, evaluations=60)


def asks_for_makespans(instance, run):
    run.details["makespans"] = hfsbench.makespans(instance, [[0, 1, 2], [0, 2, 1]]).tolist()


def test_makespans_inside_a_run_are_makespans_and_its_result_is_the_objective():
    result = hfsbench.solve(
        Instance([2, 1], TIMES, objective="flowtime", weights=[9, 1, 1]), asks_for_makespans, evaluations=9
    )
    assert (result.details["makespans"], result.value, result.makespan) == ([10, 11], 77, 10)
