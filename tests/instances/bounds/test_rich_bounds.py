"""Lower bounds on shops with features."""

import json

import numpy as np
import pytest

from hfsbench import Instance
from hfsbench.algorithms.methods.general_solvers import first_schedule
from hfsbench.instances.bounds import best_bound, printed_formulas, valid_bounds
from hfsbench.instances.instance import variant
from hfsbench.instances.limits import MAX_MOMENT, MAX_TIME
from hfsbench.instances.schedules.checker import check
from tests.optima import rich_brute_force
from tests.shops import random_shop, rich_cases, rich_shop, tiny_rich_shop

ONE_MACHINE = [[3], [1], [2]]


def test_no_bound_exceeds_a_proven_optimum():
    for shop, optimum, _ in rich_cases():
        assert best_bound(shop) <= optimum, (shop.name, valid_bounds(shop))


def test_no_bound_exceeds_brute_force():
    for shop in map(tiny_rich_shop, range(140)):
        assert best_bound(shop) <= rich_brute_force(shop), (shop.name, valid_bounds(shop))


def test_no_bound_exceeds_a_schedule_of_a_shop_too_large_to_prove():
    for seed in range(20):
        shop = rich_shop(seed, jobs=10 + 2 * seed, machines=[3, 1, 3])
        assert best_bound(shop) <= check(shop, first_schedule(shop)), shop.name


@pytest.mark.parametrize(
    ("name", "machines", "times", "keywords"),
    [
        ("longest-job", [3], ONE_MACHINE, {"release": [0, 9, 0]}),
        ("job-subsets", [1], ONE_MACHINE, {"release": [8, 0, 8]}),
        ("stage", [1], ONE_MACHINE, {"setups": [[[0, 4, 4], [4, 0, 4], [4, 4, 0]]]}),
        ("family-changes", [1], [[1]] * 4, {"families": [0, 0, 1, 1], "setups": [[[0, 9], [9, 0]]]}),
        ("successors", [1], ONE_MACHINE, {"setups": [[[0, 1, 1], [9, 0, 9], [9, 9, 0]]]}),
        ("successors", [1, 1], [[9, 1], [1, 9], [5, 5], [1, 9]], {"flow": "no-wait"}),
        ("successors", [1, 1], [[9, 1], [1, 9], [5, 5], [1, 9]], {"flow": "blocking"}),
        ("each-job", [3], ONE_MACHINE, {"objective": "flowtime", "initial_setups": [[1, 1, 1]]}),
        ("shortest-first", [2], [[3], [1], [2], [4]], {"objective": "flowtime"}),
        ("fast-machine", [1], ONE_MACHINE, {"objective": "flowtime", "weights": [7, 1, 3]}),
        ("sorted-dates", [1], [[2]] * 3, {"objective": "tardiness", "due": [2, 2, 9]}),
        ("positions", [1], [[2]] * 3, {"objective": "tardiness", "due": [2, 2, 4], "weights": [5, 1, 3]}),
    ],
)
def test_each_bound_is_the_optimum_of_a_shop_that_suits_its_argument(name, machines, times, keywords):
    shop = Instance(machines, times, **keywords)
    assert valid_bounds(shop)[name] == rich_brute_force(shop)


def test_a_setup_that_needs_the_job_lengthens_its_way():
    shop = Instance([1, 1], [[5, 5]], initial_setups=[None, [4]])
    assert (best_bound(shop), best_bound(variant(shop, anticipatory=False))) == (10, 14)


def test_a_bound_on_the_makespan_is_none_on_a_sum():
    shop = Instance([1, 1], [[4, 3], [2, 2]], objective="tardiness", due=[9, 9])
    assert (valid_bounds(shop), printed_formulas(shop), best_bound(shop)) == ({}, {}, 0)


def test_a_feature_that_no_bound_names_gets_none():
    shop = Instance([1], ONE_MACHINE)
    vars(shop)["features"] = frozenset({"breakdowns"})
    assert valid_bounds(shop) == {}


def test_due_dates_and_weights_alone_leave_the_bounds_of_a_makespan_shop():
    shop = random_shop("mixed", 1)
    assert valid_bounds(variant(shop, due=[5] * 8, weights=[3] * 8)) == valid_bounds(shop)


def test_the_largest_numbers_do_not_overflow():
    for seed in range(28):
        shop = tiny_rich_shop(seed, longest=MAX_TIME // 4)
        late = variant(shop, release=shop.release + MAX_MOMENT // 4, weights=np.minimum(shop.weights, 2))
        for each in (shop, late):
            assert best_bound(each) <= rich_brute_force(each), shop.name


@pytest.mark.parametrize("objective", ["makespan", "flowtime", "tardiness"])
def test_a_very_large_shop_still_gets_a_bound_that_sees_its_queue(objective):
    jobs = 120_000
    shop = Instance([1], np.full((jobs, 1), 2), objective=objective, release=np.ones(jobs, int), due=np.ones(jobs, int))
    assert best_bound(shop) == (1 + 2 * jobs if objective == "makespan" else jobs * (jobs + 1))


def test_the_command_says_which_problem_it_bounds(cli, tmp_path):
    path = tmp_path / "shop.json"
    path.write_text(json.dumps({"machines": [1], "times": ONE_MACHINE, "due": [9, 9, 9]}))
    assert "the total flow time is at least 10\n" in cli("bound", path, "--objective", "flowtime").out
    listed = json.loads(cli("bound", path, "--objective", "tardiness", "--json").out)
    assert (listed["objective"], listed["lower_bound"], listed["bounds"]) == ("tardiness", 0, {})
    assert "does not handle blocking" in cli("bound", path, "--flow", "blocking", "--cp-sat").err
