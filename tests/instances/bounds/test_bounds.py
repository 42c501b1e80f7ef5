import json
from itertools import combinations

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.cp_sat.method import cp_sat
from hfsbench.algorithms.methods.cp_sat.stage_bound import one_stage_bound
from hfsbench.algorithms.methods.naderi.ils import ils
from hfsbench.instances.bounds import best_bound, printed_formulas, valid_bounds
from hfsbench.instances.bounds.idle import forced_idle_bound
from hfsbench.instances.bounds.stage import workload_bound, workloads
from hfsbench.instances.bounds.subsets import subset_bound
from hfsbench.instances.instance import reversed_shop
from hfsbench.instances.suites.generators.nahavandi import nahavandi_shop, suite
from tests.optima import brute_force
from tests.shops import KINDS, proven_cases, random_shop


def optimum_without_our_bounds(shop):
    run = Run(shop, Budget(), 0, 0)
    cp_sat(shop, run)
    assert run.best == run.lower_bound
    return run.best


def test_no_valid_bound_exceeds_a_proven_optimum():
    for shop, optimum in proven_cases():
        assert best_bound(shop) <= optimum, (shop.name, valid_bounds(shop))


@pytest.mark.parametrize("kind", KINDS)
def test_no_valid_bound_exceeds_brute_force_even_with_fewer_jobs_than_machines(kind):
    for seed in range(24):
        jobs = 1 + seed % 4
        shop = random_shop(kind, seed, jobs=jobs, stages=1 + seed % 3, machines=4 if jobs < 4 else 2)
        assert best_bound(shop) <= brute_force(shop), (shop.name, valid_bounds(shop))


@pytest.mark.parametrize("machines", [[2, 1, 2], [1, 2, 1], [2, 2, 2]])
@pytest.mark.parametrize("kind", ["identical", "skips"])
def test_a_long_search_for_idle_time_stays_within_the_optimum(kind, machines):
    for seed in range(4):
        shop = random_shop(kind, seed, jobs=7, machines=machines)
        assert forced_idle_bound(shop, list(workloads(shop)), 10**8) <= optimum_without_our_bounds(shop)


def test_no_bound_exceeds_a_searched_schedule_of_a_shop_too_large_to_prove():
    for seed in range(120):
        shop = random_shop(KINDS[seed % 8], seed, jobs=12 + seed % 15, stages=2 + seed % 4, longest=30)
        run = Run(shop, Budget(evaluations=20_000), 0, 0)
        ils(shop, run)
        assert best_bound(shop) <= run.best, (shop.name, valid_bounds(shop))


def test_a_bound_grows_with_its_steps_and_is_the_same_for_the_reversed_shop():
    shop = random_shop("identical", 0, jobs=30, machines=[3, 3, 2, 3, 3], longest=99)
    short, long = (forced_idle_bound(shop, list(workloads(shop)), steps) for steps in (10, 10**8))
    assert valid_bounds(shop)["stage"] == short < long
    assert forced_idle_bound(reversed_shop(shop), list(workloads(reversed_shop(shop))), 10**8) == long


def test_jobs_that_share_one_earlier_machine_cannot_arrive_together():
    bounds = valid_bounds(Instance([1, 2], [[4, 30], [4, 30], [4, 31], [4, 31]]))
    assert (bounds["stage"], bounds["forced-idle"]) == (65, 67)


def test_one_job_cannot_be_both_first_and_last():
    bounds = valid_bounds(Instance([20, 1, 20], [[1, 50, 1], *[[9, 50, 9]] * 19]))
    assert (bounds["job-subsets"], bounds["forced-idle"]) == (1002, 1010)


def test_a_short_early_job_does_not_hide_the_wait_for_the_others():
    bounds = valid_bounds(Instance([3, 1], [[1, 1], [20, 10], [20, 10]]))
    assert (bounds["stage"], bounds["job-subsets"]) == (22, 40)


def test_the_subset_bound_is_the_best_stage_bound_over_all_cuts_of_head_and_tail():
    for seed in range(10):
        for load in workloads(random_shop("skips", seed, jobs=9)):
            cuts = [(load.head >= head) & (load.tail >= tail) for head in load.head for tail in load.tail]
            expected = max(workload_bound(load.only(cut, load.machines)) for cut in cuts if cut.any())
            assert subset_bound(load, 10**6) == expected


def test_johnsons_rule_gives_the_optimum_of_two_machines():
    for seed in range(10):
        shop = random_shop("identical", seed, jobs=4, machines=[1, 1])
        assert valid_bounds(shop)["two-machines"] == brute_force(shop)


def test_uniform_machines_are_weighed_by_their_speeds():
    bounds = valid_bounds(Instance([2], [[[size, 3 * size]] for size in (10, 20, 30, 20)]))
    assert (bounds["stage"], bounds["weighted-loads"]) == (40, 60)


def test_jobs_confined_to_some_machines_load_only_those():
    shop = Instance([3], [[[6, 6, None]]] * 4 + [[[1, 1, 1]]])
    assert valid_bounds(shop)["machine-groups"] == 12


def test_the_largest_times_do_not_overflow():
    times = [[[10**9, 10**9 - job], 10**9] for job in range(1, 2001)]
    shop = Instance([2, 4], times)
    assert 10**12 < best_bound(shop) <= hfsbench.makespans(shop, [np.arange(2000)])[0]


def test_a_very_large_shop_gets_only_the_linear_bounds():
    assert set(valid_bounds(random_shop("identical", 0, jobs=60_000, machines=[2, 3]))) == {"longest-job", "stage"}


def test_the_printed_formulas_exceed_the_optimum_and_never_feed_the_lower_bound():
    expected = [("nahavandi-as-printed", 42), ("nahavandi-as-printed", 32), ("bedhief-lb4-as-printed", 85)]
    for (shop, optimum), (name, value) in zip(proven_cases(), expected, strict=False):
        assert hfsbench.lower_bound(shop) <= optimum < printed_formulas(shop)[name] == value


def test_solving_one_stage_stays_within_the_optimum():
    for shop, optimum in proven_cases()[::5]:
        assert best_bound(shop) <= one_stage_bound(shop, 0.05, optimum + 20) <= optimum


def test_solving_one_stage_sees_that_jobs_cannot_be_split():
    shop = Instance([2], [[5], [6], [7]])
    assert (best_bound(shop), one_stage_bound(shop, 1, 15)) == (9, 11)


def test_nahavandis_shops_follow_their_first_table():
    shops = [nahavandi_shop(number) for number in range(60)]
    assert {shop.num_jobs for shop in shops} == {3, 4, 5}
    assert {shop.num_stages for shop in shops} == {2, 3, 4}
    assert {count for shop in shops for count in shop.machines} == {1, 2, 3}
    assert {int(time) for shop in shops for time in shop.machine_times(0).flat} == set(range(5, 11))
    assert [shop.machines for shop in suite()[2::17]] == [(2, 2, 1, 2), (1, 1, 2, 2)]
    assert all(one != other for one, other in combinations(suite(), 2))


@pytest.fixture
def shop_file(tmp_path):
    path = tmp_path / "shop.json"
    path.write_text(json.dumps({"machines": [2], "times": [[0.5], [0.6], [0.7]]}))
    return path


def test_the_command_lists_bounds_in_the_users_unit_apart_from_the_printed_formulas(cli, shop_file):
    listed = json.loads(cli("bound", shop_file, "--json").out)
    assert listed["lower_bound"] == listed["bounds"]["stage"] == 0.9
    assert list(listed["not_bounds"]) == ["nahavandi-as-printed"]


def test_the_command_solves_single_stages_when_asked(cli, shop_file):
    outcome = cli("bound", shop_file, "--cp-sat")
    assert "no schedule is shorter than 1.1\n" in outcome.out
    assert "one-stage-cp-sat" in outcome.out
