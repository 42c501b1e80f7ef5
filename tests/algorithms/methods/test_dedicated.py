"""Ouled Bedhief and Dridi's bounds and methods, held against every job order."""

from itertools import combinations, permutations

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.dedicated.interleaving import interleave
from hfsbench.algorithms.methods.dedicated.polynomial import applies
from hfsbench.algorithms.methods.dedicated.sequencing import cds, mneh, neh
from hfsbench.instances.bounds.dedicated import bounds, dedicated_shop, printed_lb4
from hfsbench.instances.instance import reversed_shop
from hfsbench.instances.suites.generators import bedhief
from tests.shops import proven_cases

HEURISTICS = ("cds-dp", "neh-dp", "mneh-dp", "ih-dp")
# The ranges of the three stages' times.
THEOREMS = {
    "1, first stage slower": [(12, 12), (5, 5), (1, 45)],
    "1, second stage slower": [(4, 4), (9, 9), (1, 35)],
    "2": [(1, 12), (12, 12), (1, 45)],
    "3": [(1, 9), (9, 20), (1, 9)],
}


def shop_of(rows, **options):
    """From rows of the three times and the type."""
    return Instance([1, 1, 2], [[a, b, [None, c] if kind else [c, None]] for a, b, c, kind in rows], **options)


def draws(count, ranges=((1, 20), (1, 20), (1, 45))):
    """One to six jobs. Every fifth draw has a single type, and every seventh has times near the limit."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        jobs, factor = 1 + seed % 6, 10**9 // 45 if seed % 7 == 0 else 1
        times = [rng.integers(low, high + 1, jobs) * factor for low, high in ranges]
        types = np.full(jobs, seed % 2) if seed % 5 == 0 else rng.integers(0, 2, jobs)
        yield np.column_stack([*times, types]).tolist()


def makespan(rows):
    first, second, dedicated = 0, 0, [0, 0]
    for a, b, c, kind in rows:
        first += a
        second = max(first, second) + b
        dedicated[kind] = max(second, dedicated[kind]) + c
    return max(dedicated)


def optimum(rows):
    return min(map(makespan, permutations(rows)))


@pytest.fixture
def state():
    return Run(shop_of([[1, 1, 1, 0]]), Budget(), 0, 0).search.state


def test_no_bound_exceeds_the_optimum():
    for rows in draws(300):
        assert max(bounds(shop_of(rows)).values()) <= optimum(rows)


def test_no_bound_exceeds_a_proven_optimum():
    cases = [(bounds(shop), best) for shop, best in proven_cases() if bounds(shop)]
    assert len(cases) > 20
    assert all(max(found.values()) <= best for found, best in cases)


def test_lb4_is_the_least_over_all_pairs_of_a_first_job_and_one_of_the_other_type():
    for rows in draws(200):
        work = [sum(row[2] for row in rows if row[3] == kind) for kind in (0, 1)]
        pairs = [j[0] + max(j[1], i[0]) + i[1] + work[i[3]] for j in rows for i in rows if i[3] != j[3]]
        assert bounds(shop_of(rows)).get("bedhief-lb4") == min(pairs, default=None)


def test_the_printed_lb4_exceeds_an_optimum_and_is_not_used():
    rows = [[14, 14, 38, 0], [19, 2, 23, 1], [12, 10, 32, 1]]
    assert (printed_lb4(shop_of(rows)), optimum(rows)) == (85, 78)
    assert list(bounds(shop_of(rows)).values()) == [70, 61, 76, 78]
    assert hfsbench.lower_bound(shop_of(rows)) == 78


def test_the_dynamic_program_finds_the_best_interleaving(state):
    for rows, more in zip(draws(150), reversed(list(draws(152))), strict=False):
        jobs = rows + more
        shop = dedicated_shop(shop_of(jobs))
        ones, others = shop.jobs_by_type()
        merged = []
        for places in combinations(range(len(jobs)), len(ones)):
            queues = iter(others), iter(ones)
            merged.append([next(queues[at in places]) for at in range(len(jobs))])
        order = interleave(shop, [ones, others], state).tolist()
        assert order in merged
        assert makespan(jobs[at] for at in order) == min(makespan(jobs[at] for at in each) for each in merged)


@pytest.mark.parametrize(("rule", "sign"), [(neh, 1), (mneh, -1)])
def test_accelerated_insertion_gives_the_order_of_plain_insertion(rule, sign, state):
    times = np.random.default_rng(1).integers(1, 21, (25, 3))
    order = []
    for job in sorted(range(25), key=lambda job: -times[job] @ [1, 1, sign]):
        trials = [[*order[:at], job, *order[at:]] for at in range(len(order) + 1)]
        order = min(trials, key=lambda trial: makespan([*times[each], 0] for each in trial))
    assert rule(times, state).tolist() == order


def test_cds_is_optimal_where_the_middle_machine_is_dominated(state):
    for rows in draws(60, [(10, 30), (1, 10), (1, 40)]):
        line = [[*row[:3], 0] for row in rows]
        assert makespan(line[at] for at in cds(np.array(line)[:, :3], state)) == optimum(line)


def test_ih_dp_improves_on_the_best_start_with_one_pass_of_exchanges():
    improved = 0
    for replicate in range(1, 9):
        shop = bedhief.generate(4, 40, replicate)
        *starts, result = (hfsbench.solve(shop, name) for name in HEURISTICS)
        assert result.makespan <= result.details["start_makespan"] == min(start.makespan for start in starts)
        assert result.optimal or result.evaluations == 3 + 40 * 39 // 2
        improved += result.makespan < result.details["start_makespan"]
    assert improved


@pytest.mark.parametrize("name", HEURISTICS)
def test_the_mirrored_shop_and_the_permutation_shop_get_the_same_makespan(name):
    for rows in draws(36):
        shops = shop_of(rows), reversed_shop(shop_of(rows)), reversed_shop(shop_of(rows, permutation=True))
        assert len({hfsbench.solve(shop, name).makespan for shop in shops}) == 1
        assert bounds(shops[0]) == bounds(shops[1])


@pytest.mark.parametrize("budget", [{"evaluations": 50}, {"seconds": 0.01}])
def test_ih_dp_stops_when_its_budget_is_spent(budget):
    result = hfsbench.solve(bedhief.generate(4, 3000), "ih-dp", **budget)
    assert result.stop_reason in budget
    assert result.evaluations < 100_000


@pytest.mark.parametrize("case", THEOREMS)
def test_the_polynomial_cases_are_recognised_and_solved(case):
    for at, rows in enumerate(draws(150, THEOREMS[case])):
        shop = reversed_shop(shop_of(rows)) if at % 4 == 0 else shop_of(rows)
        result = hfsbench.solve(shop, "dedicated-exact")
        assert applies(shop)
        assert (result.makespan, result.optimal) == (optimum(rows), True)
        assert result.details["theorem"] <= int(case[0])


def test_theorem_2_needs_more_than_moving_one_job_to_the_front_as_its_proof_does():
    a, b, c = [3, 4, 6, 1], [3, 4, 9, 0], [1, 4, 4, 1]
    assert [makespan(order) for order in ([a, b, c], [b, a, c], [c, a, b])] == [20, 21, 22]
    assert hfsbench.solve(shop_of([a, b, c]), "dedicated-exact").makespan == makespan([c, b, a]) == 19


@pytest.mark.parametrize(
    ("shop", "name", "missing"),
    [
        (Instance([1, 2], [[1, [2, None]]]), "ih-dp", "three stages"),
        (Instance([1, 1, 2], [[1, 0, [2, None]]]), "cds-dp", "visit every stage"),
        (Instance([1, 1, 2], [[1, 3, [2, None]], [1, 2, [4, 5]]]), "neh-dp", "dedicated machines"),
        (shop_of([[14, 14, 38, 0], [19, 2, 23, 1]]), "dedicated-exact", "Theorem 1"),
    ],
)
def test_another_kind_of_shop_is_refused_with_the_missing_property(shop, name, missing):
    assert not applies(shop)
    with pytest.raises(UnsupportedError, match=f"{name} needs .*{missing}"):
        hfsbench.solve(shop, name)


def test_the_four_classes_have_the_papers_times():
    shops = bedhief.suite()
    assert len(set(shops)) == len({shop.name for shop in shops}) == 400
    by_class = [np.concatenate([shop.times for shop in shops[at : at + 100]]) for at in range(0, 400, 100)]
    assert [times.min(axis=0).tolist() for times in by_class] == [[1, 1, 1], [1, 1, 1], [1, 1, 20], [1, 1, 6]]
    assert [times.max(axis=0).tolist() for times in by_class] == [[20, 20, most] for most in (20, 60, 40, 25)]
    assert (by_class[3][:, 2] == by_class[3][:, 1] + 5).all()
