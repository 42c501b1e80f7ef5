"""What each search does beyond the contract. `solve` refuses any makespan that its schedule does not have."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfsbench
from hfsbench import Instance
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.methods.auto import auto
from hfsbench.algorithms.methods.ebb.method import default_settings
from hfsbench.algorithms.methods.ebb.rounds import Rounds
from hfsbench.instances.suites.generators import bedhief, dessouky
from tests.shops import KINDS, proven_cases, random_shop

HARD = random_shop("identical", 1, jobs=30, machines=[3] * 8, longest=99)


def insertions(order, job):
    return [[*order[:at], job, *order[at:]] for at in range(len(order) + 1)]


@pytest.mark.parametrize("kind", KINDS)
def test_nehh_inserts_each_job_at_its_first_best_place(kind):
    shop, order = random_shop(kind, 2, jobs=20), []
    for job in np.argsort(-shop.times.sum(axis=1), kind="stable"):
        order = min(insertions(order, job), key=lambda partial: plain_decode(shop, np.array(partial))[2].max())
    assert hfsbench.solve(shop, "nehh").order.tolist() == order


@pytest.mark.parametrize("name", ["hpso", "pso1", "pso2", "pso3", "ils", "ig", "ebb"])
def test_a_search_beats_as_many_random_orders(name):
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(30), (50_000, 1)), axis=1)
    assert hfsbench.solve(HARD, name, evaluations=50_000).makespan < hfsbench.makespans(HARD, orders).min()


@pytest.mark.parametrize("name", ["hpso", "pso1", "pso2", "pso3", "ils", "ig", "ebb"])
def test_seeds_differ_and_each_repeats(name):
    first, again, other = (hfsbench.solve(HARD, name, evaluations=300_000, seed=seed) for seed in (1, 1, 2))
    assert first.trace[:, [0, 2]].tolist() == again.trace[:, [0, 2]].tolist() != other.trace[:, [0, 2]].tolist()


@given(
    kind=st.sampled_from(KINDS),
    seed=st.integers(0, 10**6),
    jobs=st.integers(1, 14),
    longest=st.sampled_from([5, 99, 10**9 - 2]),
    phases=st.sampled_from([(0, 0), (0.9, 0), (0, 0.9), (0.4, 0.4)]),
    front=st.sampled_from([0, 0.5, 1]),
)
def test_every_phase_of_the_flagship_has_the_makespan_that_it_claims(kind, seed, jobs, longest, phases, front):
    shop = random_shop(kind, seed, jobs, stages=5, longest=longest)
    result = hfsbench.solve(shop, "ebb", evaluations=60_000, melting=phases[0], tabu=phases[1], front=front)
    assert hfsbench.check(shop, result.to_dict()) == result.trace[-1, 2]


def test_the_flagship_reaches_optima_that_no_order_decodes_to():
    cases = proven_cases()
    assert [hfsbench.solve(shop, "ebb", evaluations=200_000).makespan for shop, _ in cases] == [b for _, b in cases]
    assert any(hfsbench.solve(shop, "ils", evaluations=20_000).makespan > optimum for shop, optimum in cases)


@pytest.mark.parametrize(("evaluations", "has_tabu"), [(200_000, True), (1_300_000, False)])
def test_only_a_short_round_ends_with_a_tabu_search(evaluations, has_tabu):
    def random_state_after(tabu):
        run = Run(shop, Budget(evaluations=evaluations), 0, 0)
        Rounds(shop, run, replace(default_settings(), tabu=tabu)).search_until(1.0)
        return run.search.state["random"]

    shop = random_shop("identical", 1, jobs=10, machines=[2] * 4, longest=99)
    assert (random_state_after(0.15) != random_state_after(0)) == has_tabu


def test_the_flagship_does_not_depend_on_a_name():
    renamed = Instance(HARD.machines, HARD.times, name="ta001")
    one, other = (hfsbench.solve(shop, "ebb", evaluations=20_000) for shop in (HARD, renamed))
    assert one.to_dict()["operations"] == other.to_dict()["operations"]


def test_auto_proves_small_shops():
    for shop, optimum in proven_cases()[::3]:
        result = hfsbench.solve(shop, evaluations=200_000)
        assert (result.makespan, result.optimal) == (optimum, True)


@pytest.mark.parametrize("keywords", [{}, {"flow": "blocking", "objective": "flowtime"}])
def test_auto_settles_a_tiny_shop_without_the_compiled_searches(keywords):
    shop = Instance([1, 2, 1], [[5, 9, 2], [3, 8, 6], [7, 4, 4], [2, 9, 5]], **keywords)
    run = Run(shop, Budget(evaluations=100_000), 0, 0)
    auto(shop, run)
    assert run.best == run.lower_bound == hfsbench.solve(shop, "cp-sat").value
    assert "search" not in vars(ledger_of(run))


def test_auto_takes_a_polynomial_method_where_one_is_exact():
    two_stages = hfsbench.solve(dessouky.generate(5, 2000, stages=2))
    assert (two_stages.optimal, two_stages.evaluations) == (True, 1)
    steady = [[3, 4, entry[2]] for entry in (([0, 0, [7, None]], [0, 0, [None, 9]], [0, 0, [2, None]]) * 20)]
    assert hfsbench.solve(Instance([1, 1, 2], steady)).details["theorem"] == 1
    assert "theorem" not in hfsbench.solve(bedhief.generate(1, 40), evaluations=1000).details
