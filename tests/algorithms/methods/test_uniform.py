"""Dessouky et al.'s rules, bound and branch and bound, held against every choice of machines."""

from itertools import product

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.uniform.branch_and_bound import _STRATEGIES, _critical_job_bound
from hfsbench.algorithms.methods.uniform.ect_lst import first_plan, fits, is_exact
from hfsbench.algorithms.methods.uniform.pricing import is_out_of_reach
from hfsbench.algorithms.methods.uniform.rules import follow
from hfsbench.algorithms.methods.uniform.tree import FOUND, IMPOSSIBLE, explore, found_choices, new_tree
from hfsbench.instances.bounds.uniform import bounds, earliest_completions
from hfsbench.instances.instance import reversed_shop
from hfsbench.instances.suites.generators import dessouky
from tests.shops import proven_cases


def shop_of(stages, jobs, **options):
    return Instance([len(times) for times in stages], [stages] * jobs, **options)


def draws(count, stages, most_jobs=5, most_machines=3):
    """Each stage's times, and a number of jobs. Narrow ranges make ties, and wide ones reach the limit."""
    for seed in range(count):
        rng = np.random.default_rng([seed, stages])
        low, high = [(1, 100), (2, 8), (20, 60), (10**8, 10**9)][seed % 4]
        sizes = rng.integers(1 if seed % 3 == 0 else 2, most_machines + 1, stages)
        yield [rng.integers(low, high + 1, size).tolist() for size in sizes], int(rng.integers(1, most_jobs + 1))


def all_departures(arrivals, times):
    """The rising ends under each choice of machines, for each row of rising arrivals."""
    choices = np.array(list(product(range(len(times)), repeat=arrivals.shape[1])))
    arrivals, choices = np.repeat(arrivals, len(choices), axis=0), np.tile(choices, (len(arrivals), 1))
    rows, free, ends = np.arange(len(choices)), np.zeros((len(choices), len(times)), int), np.empty_like(arrivals)
    for job, machine in enumerate(choices.T):
        ends[:, job] = np.maximum(free[rows, machine], arrivals[:, job]) + np.array(times)[machine]
        free[rows, machine] = ends[:, job]
    return np.sort(ends)


def optimum(stages, jobs):
    ends = np.zeros((1, jobs), int)
    for times in stages:
        ends = all_departures(np.unique(ends, axis=0), times)
    return ends[:, -1].min()


def plain_ect(times, jobs):
    return sorted(time * count for time in times for count in range(1, jobs + 1))[:jobs]


@pytest.fixture(scope="module")
def middle_optima():
    """Larger shops: the outer stages are fixed by the paper's Theorem 3, and all choices in between are tried."""
    cases = []
    for stages, jobs in draws(400, 3, most_jobs=7, most_machines=4):
        ends = all_departures(np.array([plain_ect(stages[0], jobs)]), stages[1])
        cases.append((shop_of(stages, jobs), int((ends + plain_ect(stages[2], jobs)[::-1]).max(axis=1).min())))
    return cases


@pytest.fixture
def state():
    return Run(shop_of([[1]], 1), Budget(), 0, 0).search.state


def test_ect_gives_the_smallest_multiples_of_the_machines_times():
    for (times,), jobs in draws(200, 1, most_jobs=60, most_machines=9):
        ends, machines = earliest_completions(np.array(times), jobs)
        assert ends.tolist() == plain_ect(times, jobs)
        assert not (ends % np.array(times)[machines]).any()


@pytest.mark.parametrize("count", [1, 2])
def test_ect_lst_and_the_bound_are_exact_on_up_to_two_stages(count):
    for at, (stages, jobs) in enumerate(draws(60, count)):
        shop = shop_of(stages, jobs, permutation=at % 2)
        assert is_exact(shop)
        assert hfsbench.solve(shop, "ect-lst").makespan == bounds(shop)["dessouky-ect"] == optimum(stages, jobs)


@pytest.mark.parametrize("count", [3, 4])
def test_the_guarantee_and_the_bound_hold_on_more_stages(count):
    missed = 0
    for stages, jobs in draws(80, count, most_jobs=4):
        result, best = hfsbench.solve(shop_of(stages, jobs), "ect-lst"), optimum(stages, jobs)
        assert result.makespan - result.details["delta"] <= result.lower_bound <= best <= result.makespan
        missed += result.makespan > best
    assert missed


def test_delta_is_the_largest_delay_behind_a_two_stage_optimum():
    for stages, jobs in draws(60, 3, most_jobs=30, most_machines=6):
        result = hfsbench.solve(shop_of(stages, jobs), "ect-lst")
        ends = sorted(each["end"] for each in result.to_dict()["operations"] if each["stage"] == 1)
        least = [bounds(shop_of(stages[:2], count + 1))["dessouky-ect"] for count in range(jobs)]
        assert result.details["delta"] == max(np.subtract(ends, least)) <= max(stages[1])


def test_the_guarantee_stays_below_a_schedule_on_a_shop_too_large_to_look_at_all_pairs():
    shop = shop_of([[7, 9, 30], [8, 11, 15], [9, 30, 7]], 20_000)
    result, better = hfsbench.solve(shop, "ect-lst"), hfsbench.solve(reversed_shop(shop), "ect-lst")
    assert result.makespan - 15 <= result.lower_bound <= better.makespan


def test_equal_middle_machines_make_ect_lst_exact_even_in_a_permutation_shop():
    for (first, middle, last), jobs in draws(40, 3, most_jobs=4):
        stages = [first, middle[:1] * len(middle), last]
        result = hfsbench.solve(shop_of(stages, jobs, permutation=True), "ect-lst")
        assert is_exact(result.instance)
        assert (result.makespan, result.optimal) == (optimum(stages, jobs), True)


def test_skipped_stages_and_unusable_machines_are_left_out():
    shop = Instance([3, 2, 2, 2], [[[None, 5, 3], 0, [4, 7], [6, 2]]] * 4)
    assert hfsbench.solve(shop, "uniform-bb").makespan == optimum([[5, 3], [4, 7], [6, 2]], 4)


def test_uniform_bb_proves_the_optimum(middle_optima):
    small = [(shop_of(*draw), optimum(*draw)) for draw in draws(40, 3, most_jobs=4)]
    proven = [(shop, best) for shop, best in proven_cases() if fits(shop)]
    assert len(proven) > 40
    for shop, best in small + proven + middle_optima[:150]:
        result = hfsbench.solve(shop, "uniform-bb")
        assert (result.makespan, result.optimal) == (best, True)


@pytest.mark.parametrize("strategy", _STRATEGIES)
def test_each_strategy_reaches_the_optimum_and_refutes_one_less(strategy, middle_optima, state):
    for shop, best in middle_optima:
        plan = first_plan(shop, "test")
        short, enough = (new_tree(plan.stages[1].times, plan.least_ends[0], plan.least_ends[2]) for _ in range(2))
        assert explore(short, best - 1, 10**6, strategy, state)[0] == IMPOSSIBLE
        assert explore(enough, best, 10**6, strategy, state)[0] == FOUND
        plan.choices[1] = found_choices(enough, best)
        assert follow(shop, plan)[0].makespan == best


def test_prices_never_refute_the_optimum_and_mostly_refute_one_less(middle_optima, state):
    refuted = []
    for shop, best in (case for case in middle_optima if case[1] < 1000):
        plan = first_plan(shop, "test")
        stage = plan.stages[1].times, plan.least_ends[0], plan.least_ends[2]
        assert not is_out_of_reach(*stage, best, state)
        refuted.append(is_out_of_reach(*stage, best - 1, state))
    assert np.mean(refuted) > 0.9


@pytest.mark.parametrize("limit", [{"nodes": 40}, {"evaluations": 42}, {"seconds": 0.001}])
def test_a_limit_stops_uniform_bb_without_a_claim_of_optimality(limit):
    result = hfsbench.solve(dessouky.generate(15, 100, 21), "uniform-bb", **limit)
    assert not result.optimal
    assert result.details["nodes"] <= (10_000 if "seconds" in limit else 40)


def test_proposition_3_is_a_bound_that_proves_most_optimal_first_schedules(middle_optima):
    proved = []
    for shop, best in middle_optima:
        plan = first_plan(shop, "test")
        schedule, ends = follow(shop, plan)
        bound = _critical_job_bound(plan, ends[1])
        assert bound <= best
        if schedule.makespan == best:
            proved.append(bound == best)
    assert np.mean(proved) > 0.5


@pytest.mark.parametrize(
    ("shop", "name", "missing"),
    [
        (Instance([2], [[[2, 4]], [[3, 6]]]), "ect-lst", "identical jobs"),
        (shop_of([[2, 3]] * 3, 4, permutation=True), "ect-lst", "permutation"),
        (shop_of([[2, 3]] * 4, 4), "uniform-bb", "at most three stages"),
    ],
)
def test_another_kind_of_shop_is_refused_with_the_missing_property(shop, name, missing):
    with pytest.raises(UnsupportedError, match=f"{name} needs .*{missing}"):
        hfsbench.solve(shop, name)


def test_the_suite_has_600_shops_with_times_from_1_to_100():
    shops = dessouky.suite()
    times = np.concatenate([shop.machine_times(1)[0] for shop in shops])
    assert (len(set(shops)), times.min(), times.max()) == (600, 1, 100)
    assert all(map(fits, shops))
