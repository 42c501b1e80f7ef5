"""The phases that the flagship has for shops with features."""

import itertools
import subprocess
import sys

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, Run, compiled
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.kernels.acceleration import is_accelerated
from hfsbench.algorithms.methods.ebb import method
from hfsbench.algorithms.methods.ebb.beam import Beam, Guide
from hfsbench.algorithms.methods.ebb.layout import Layout, flat_shop
from hfsbench.algorithms.methods.ebb.melting import Melt, melt
from hfsbench.algorithms.methods.ebb.method import default_settings
from hfsbench.algorithms.methods.ebb.rounds import Rounds
from hfsbench.algorithms.methods.ebb.tour_annealing import tour_of
from hfsbench.algorithms.solving.execute import result_of, warm_up
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.suites.generators.rich_shops import with_features

SETUPS = {"setups": (0, 60), "initial_setups": (0, 60)}
LINES = {
    "blocking": {"flow": "blocking"},
    "setups": SETUPS,
    "blocking, long family setups": {"flow": "blocking", "setups": (0, 600), "families": 3},
    "no-wait": {"flow": "no-wait"},
    "no-wait, setups": {"flow": "no-wait", **SETUPS},
    "flow time": {"objective": "flowtime"},
    "tardiness": {"objective": "tardiness", "release": 0.4, "weights": (0, 9)},
}


def drawn(jobs, machines, seed, skip=0.0, **features):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 60, (jobs, len(machines))) * (rng.random((jobs, len(machines))) >= skip)
    return with_features(Instance(machines, times, permutation=max(machines) == 1), seed, **features)


def best_of_all_orders(shop):
    return hfsbench.evaluate(shop, list(itertools.permutations(range(shop.num_jobs)))).min()


@pytest.mark.parametrize("name", list(LINES)[:3])
@pytest.mark.parametrize(("length", "stages"), [(1, 3), (2, 1), (11, 4), (20, 5)])
def test_the_acceleration_finds_each_jobs_best_place(name, length, stages):
    shop = drawn(20, [1] * stages, length, **LINES[name])
    assert is_accelerated(shop)
    run, order = Run(shop, Budget(evaluations=10**6), 0, 0), np.random.default_rng(0).permutation(20)[:length]
    found = compiled.best_shifts(run.search, order, np.arange(length))
    assert len(found) == length
    for origin, (value, place) in enumerate(found):
        values = run.insertions(np.delete(order, origin), order[origin])
        assert value == values.min() == values[place]


@pytest.mark.parametrize("name", LINES)
def test_a_short_line_is_solved(name):
    for jobs, stages in (2, 2), (3, 1), (7, 4):
        shop = drawn(jobs, [1] * stages, jobs, **LINES[name])
        assert hfsbench.solve(shop, "ebb", evaluations=30_000).value == best_of_all_orders(shop)


@pytest.mark.parametrize("name", LINES)
def test_a_long_line_ends_well_below_its_construction(name):
    shop = drawn(100, [1] * 5, 1, **LINES[name])
    assert hfsbench.solve(shop, "ebb", evaluations=1_500_000).value < 0.98 * hfsbench.solve(shop, "nehh").value


def test_a_tours_length_is_the_makespan():
    shop, order = drawn(12, [1] * 4, 0, **LINES["no-wait, setups"]), np.arange(12)[::-1]
    tour = tour_of(shop, order)
    assert tour.delay[np.roll(tour.stops, 1), tour.stops].sum() == hfsbench.evaluate(shop, [order])[0]


@pytest.mark.parametrize("features", [{"flow": "no-wait"}, {"flow": "blocking", **LINES["tardiness"]}])
def test_a_beam_that_drops_nothing_finds_the_best_order(features):
    for seed in range(20):
        shop = drawn(6, [2, 1, 2], seed, skip=0.2, **features)
        if shop.has_skips:
            order = Beam(shop).run(Run(shop, Budget(evaluations=9999), 0, 0).search, Guide(0, 0, 0, 0, 1, 1), 1024)
            assert hfsbench.evaluate(shop, [order])[0] == best_of_all_orders(shop)


@pytest.mark.parametrize(
    "features", [SETUPS, {**SETUPS, "anticipatory": False, "release": 0.3}, {"release": 0.3}, LINES["tardiness"]]
)
def test_a_hybrid_shop_gets_schedules_that_no_order_gives_unless_it_is_held_to_orders(features):
    shops = [drawn(16, [3] * 6, seed, skip=0.2, **features) for seed in range(5)]
    free = [hfsbench.solve(shop, "ebb", evaluations=300_000) for shop in shops]
    held = [hfsbench.solve(shop, "ebb", evaluations=300_000, melting=0, tabu=0) for shop in shops]
    assert sum(result.value for result in free) < sum(result.value for result in held)
    assert any(result.order is None for result in free)
    assert all(result.order is not None for result in held)


def test_melting_ends_where_two_machines_would_pass_a_run_of_jobs_back_and_forth():
    shop = Instance([2], [[1]] * 3, initial_setups=[[1, 500, 500]], setups=[500 - 500 * np.eye(3, k=1, dtype=int)])
    run, start = Run(shop, Budget(evaluations=600), 0, 0), Layout(np.zeros((3, 1), int), np.arange(3)[:, None])
    assert melt(run.search, shop, flat_shop(shop), start, Melt(1.0, 1.0, 1.0, 0.01, 0.01))[0] == 4


def test_a_plain_shop_loads_none_of_these_phases():
    program = (
        "import sys, hfsbench; hfsbench.solve(hfsbench.Instance([2, 2], [[3, 4], [5, 2], [4, 4]] * 9), evaluations=99);"
        "print(*(f'hfsbench.algorithms.methods.ebb.{name}' in sys.modules for name in ('method', 'richer', 'beam')))"
    )
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout == "True False False\n", ran.stderr


def test_a_tiny_shops_hot_meltings_come_as_close_to_the_optimum_as_whole_rounds():
    values = np.zeros((2, 6))
    for seed in range(6):
        shop = drawn(10, [2] * 6, seed)
        for row, search in enumerate((Rounds.search_tiny, lambda rounds: rounds.search_until(1.0))):
            run = Run(shop, Budget(evaluations=8_000_000), seed, 0)
            search(Rounds(shop, run, default_settings()))
            values[row, seed] = result_of(run, "tiny").value
    assert (values[0] != values[1]).any()
    assert values[0].sum() < 1.005 * values[1].sum()


@pytest.mark.parametrize("is_plain", [True, False])
def test_a_worker_warms_up_the_plain_phases_only_for_a_plain_shop(monkeypatch, is_plain):
    shops = []
    monkeypatch.setattr(method, "Rounds", lambda shop, *rest: shops.append(shop) or Rounds(shop, *rest))
    warm_up(find_algorithm("ebb"), is_plain=is_plain)
    assert len(shops) == is_plain
