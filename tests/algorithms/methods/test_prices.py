"""The flagship's prices of machine time: the bound that they give, and the beam that they guide."""

import itertools

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.methods.ebb.priced_beam import Leeway, PricedBeam
from hfsbench.algorithms.methods.ebb.prices import Market, bound_from, grid_of
from hfsbench.instances.objectives import value_of
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features


def drawn(jobs, machines, seed, longest=30, skip=0.0, heaviest=1):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, longest, (jobs, len(machines))) * (rng.random((jobs, len(machines))) >= skip)
    times[times.sum(axis=1) == 0, 0] = longest
    times[0] += times.sum(axis=0) == 0
    return Instance(machines, times, objective="flowtime", weights=rng.integers(1, heaviest + 1, jobs))


def priced(shop, iterations=300):
    _, starts, completions = plain_decode(shop, np.arange(shop.num_jobs))
    grid = grid_of(shop, completions.max())
    market = Market(grid, starts[:, 0])
    for iteration in range(iterations):
        market.iterate(iteration / iterations)
    return grid, market.prices()


def optimum(shop):
    """On identical machines, some order for each stage gives an optimal schedule."""
    jobs = np.arange(shop.num_jobs)
    orders = [np.array(order) for order in itertools.permutations(jobs)]
    choices = itertools.product(orders, repeat=shop.num_stages)
    return min(value_of(shop, plain_decode(shop, jobs, list(queues))[2]) for queues in choices)


@pytest.mark.parametrize("longest", [3, 30, 1000, 10**9])
def test_the_bound_is_near_the_optimum_and_never_above_it(longest):
    shares = []
    for seed in range(8):
        shop = drawn(4, [1 + seed % 2, 2], seed, longest, skip=0.2 * (seed > 4), heaviest=1 + seed % 3 * 4)
        best = optimum(shop)
        assert bound_from(*priced(shop, iterations=seed)) <= best
        shares.append(bound_from(*priced(shop)) / best)
    assert max(shares) <= 1
    assert np.mean(shares) > 0.97


def test_times_with_a_common_factor_are_not_rounded():
    shop = drawn(12, [2, 2], 0)
    scaled = Instance(shop.machines, shop.times * 60_000, objective="flowtime")
    assert bound_from(*priced(scaled)) == 60_000 * bound_from(*priced(shop))


def test_a_shop_whose_sums_could_overflow_has_no_grid():
    shop = Instance(
        [1000] * 2, np.arange(1, 4001).reshape(-1, 2) % 97 + 1, objective="flowtime", weights=[10**6] * 2000
    )
    assert grid_of(shop, 200) is None
    assert grid_of(Instance(shop.machines, shop.times, objective="flowtime"), 200) is not None


@pytest.mark.parametrize(
    ("jobs", "machines", "skip"), [(70, [3, 2, 4], 0), (15, [1, 5, 2, 2], 0.3), (9, [3], 0), (30, [8] * 8, 0)]
)
@pytest.mark.parametrize("width", [1, 40])
def test_a_beams_starts_overload_no_stage_and_keep_each_jobs_stages_in_order(jobs, machines, skip, width):
    shop = drawn(jobs, machines, 1, skip=skip, heaviest=5)
    beam = PricedBeam(*priced(shop), Leeway())
    for _ in range(jobs):
        assert sum(beam.descend(width)) > 0
        assert 1 <= beam.width <= width
    starts = beam.starts()
    ends = starts + shop.times
    assert (starts[:, 1:] >= ends[:, :-1]).all()
    moments = np.arange(ends.max())[:, None, None]
    assert (((starts <= moments) & (moments < ends)).sum(axis=1) <= machines).all()


def flow_time_of_a_beam(shop, grid, prices, width, **leeway):
    beam = PricedBeam(grid, prices, Leeway(**leeway))
    for _ in range(shop.num_jobs):
        list(beam.descend(width))
    return (beam.starts() + shop.times)[:, -1].sum()


@pytest.mark.parametrize("seed", [21, 47])
def test_a_job_that_is_held_lets_another_pass(seed):
    shop = drawn(4, [1, 2, 1], seed)
    market = priced(shop)
    assert optimum(shop) == flow_time_of_a_beam(shop, *market, 400) < flow_time_of_a_beam(shop, *market, 400, room=99)


def test_a_wide_beam_goes_on_where_all_scores_tie():
    shop = Instance([2, 2, 2], [[1, 1, 1]] * 20, objective="flowtime")
    assert flow_time_of_a_beam(shop, *priced(shop), 600) == 2 * sum(range(3, 13))


@pytest.mark.parametrize("seed", [6, 13, 15])
def test_a_narrow_beam_lets_no_queue_run_away(seed):
    """A beam that trusts the prices alone can end several percent above the bound."""
    shop = with_features(random_shop("identical", seed, jobs=120, machines=[3] * 4), seed, objective="flowtime")
    grid, prices = priced(shop, 1500)
    assert flow_time_of_a_beam(shop, grid, prices, 100) < 1.02 * bound_from(grid, prices)


@pytest.mark.parametrize("longest", [30, 10**6])
def test_the_flagship_beats_its_own_search_over_orders_and_proves_a_small_gap(longest):
    shop = drawn(50, [2, 2, 2], 2, longest, heaviest=5)
    found, again = (hfsbench.solve(shop, "ebb", evaluations=1_500_000) for _ in range(2))
    in_order = hfsbench.solve(shop, "ebb", evaluations=1_500_000, melting=0, tabu=0)
    assert found.value == again.value == hfsbench.check(shop, found.to_dict())
    assert found.value < 0.997 * in_order.value
    assert hfsbench.lower_bound(shop) < 0.95 * found.value < found.lower_bound < found.value
    assert found.evaluations == 1_500_000


def test_jobs_that_weigh_nothing_are_scheduled_too():
    shop = drawn(28, [2, 2], 4)
    shop = Instance(shop.machines, shop.times, objective="flowtime", weights=[0, 3] * 14)
    found = hfsbench.solve(shop, "ebb", evaluations=400_000)
    assert hfsbench.lower_bound(shop) < found.lower_bound <= found.value == hfsbench.check(shop, found.to_dict())
