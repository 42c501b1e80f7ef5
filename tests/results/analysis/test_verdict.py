"""Tables on which a careless verdict misleads."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from hfsbench import rank
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.results.analysis import published
from tests.results.sweeps import failed_row, figures, long_named, one_machine, run_row, stored, table

BASE = np.arange(1000, 1030)
SHOP = one_machine(100)


def record(ranking, one, other):
    (pair,) = (pair for pair in ranking.to_dict()["pairs"] if {pair["first"], pair["second"]} == {one, other})
    return (pair["wins"], pair["ties"], pair["losses"])[:: 1 if pair["first"] == one else -1]


def sentences(verdict):
    return re.split(r"(?<=\.) (?=[A-Z])", verdict)


def test_failing_on_the_hard_instances_is_no_way_to_win(cli, tmp_path):
    fragile = [*BASE[:10], *["timeout"] * 20]
    pd.DataFrame({"instance": BASE, "fragile": fragile, "robust": BASE + 2}).to_csv(tmp_path / "t.csv", index=False)
    ranking = rank(tmp_path / "t.csv")
    assert ranking.verdict.startswith("On 30 instances, robust beats fragile")
    assert "fragile failed on 20 of 30 instances" in ranking.verdict
    rows = ranking.algorithms[["algorithm", "wins", "losses", "failed"]].to_numpy().tolist()
    assert rows == [["robust", 20, 10, 0], ["fragile", 10, 20, 20]]
    assert figures(ranking, "mean_rank") == pytest.approx({"robust": 4 / 3, "fragile": 5 / 3})
    assert "Failed runs" in cli("rank", tmp_path / "t.csv").out


@pytest.mark.parametrize("gap", [np.nan, None], ids=["failed", "never made"])
def test_a_third_algorithms_gaps_leave_a_pairs_record_alone(gap):
    two = {"a": BASE.tolist(), "b": [*(BASE[:8] + 1), *(BASE[8:] - 9)]}
    ranking = rank(table(**two, c=[*(BASE[:8] + 5), *[gap] * 22]))
    assert record(ranking, "b", "a") == record(rank(table(**two)), "b", "a") == (22, 0, 8)
    assert record(ranking, "a", "c") == (8 if gap is None else 30, 0, 0)
    assert "b beats a" in ranking.verdict


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_third_algorithms_values_leave_a_pairs_test_alone(objective):
    two = {"a": [[1000, 1002]] * 12, "b": [[1010, 1012]] * 9 + [[992, 994]] * 3}
    found = set()
    for third in ({}, {"c": [1000] * 9 + [100] * 3}, {"c": [9000] * 9 + [1000] * 3}):
        pairs = rank(table(**two, **third).rename(columns={"makespan": "value"}), objective=objective).pairs
        (pair,) = pairs.query("first != 'c' and second != 'c'").itertuples()
        found.add((pair.p, pair.effect * (1 if pair.first == "a" else -1)))
    assert found == {(16 / 4096, (72 - 6) / 78)}


def test_a_winner_that_skipped_instances_is_said_to_have():
    verdict = rank(table(picky=[*BASE[:10], *[None] * 20], b=(BASE + 1).tolist(), c=(BASE + 2).tolist())).verdict
    assert verdict.startswith("On 30 instances, picky beats b and c")
    assert verdict.endswith("Read this with care: picky ran on only 10 of the 30 instances.")


def test_fewer_failed_seeds_win_and_an_unsupported_shop_is_no_loss(tmp_path):
    rows = [run_row(SHOP, "sound", 150, 1), run_row(SHOP, "flaky", 100, 1), failed_row(SHOP, "flaky", seed=2)]
    other = one_machine(200)
    rows += [failed_row(SHOP, "broken", "timeout"), failed_row(SHOP, "special", "unsupported")]
    ranking = rank(stored(tmp_path, [*rows, *(run_row(other, name, 200) for name in ("sound", "flaky", "special"))]))
    assert record(ranking, "sound", "flaky") == (1, 1, 0)
    assert record(ranking, "flaky", "broken") == (1, 0, 0)
    assert record(ranking, "sound", "special") == (0, 1, 0)
    assert figures(ranking, "failed") == {"sound": 0, "flaky": 1, "special": 0, "broken": 1}
    json.dumps(ranking.to_dict(by=["instance"]), allow_nan=False)


def test_too_few_separating_instances_are_not_called_a_likeness():
    ranking = rank(table(**{f"a{at}": [1000] * 15 + (BASE[:9] + at).tolist() for at in range(9)}))
    assert "9 of which separate" in ranking.verdict
    assert "at least 11 instances" in ranking.verdict
    assert "told apart" not in ranking.verdict
    assert ranking.pairs["too_few"].all()
    assert "a0 beats all 8" in rank(table(**{f"a{at}": (BASE[:11] + at).tolist() for at in range(9)})).verdict


def test_one_pair_may_have_too_few_instances_where_others_have_enough():
    verdict = rank(table(a=BASE.tolist(), twin=(BASE + (BASE < 1003)).tolist(), c=(BASE + 9).tolist())).verdict
    assert "a beats c, and differs from twin on too few instances" in verdict


def test_twenty_long_names_get_a_short_verdict():
    verdict = rank(long_named()).verdict
    assert len(sentences(verdict)) <= 3
    assert len(verdict) < 450


def test_a_winner_with_the_higher_mean_is_explained():
    verdict = rank(table(steady=[101] * 30, wild=[100] * 29 + [900])).verdict
    assert "better on 29 of 30 instances, but a few large losses raise its mean" in verdict


@pytest.mark.parametrize("heading", ["time_limit", "Time limit (s)", "budget_seconds"])
def test_an_outside_tables_unequal_time_limits_are_in_the_verdict(heading):
    runs = table(mine=BASE.tolist(), theirs=(BASE + 1).tolist())
    verdict = rank(runs.assign(**{heading: runs["algorithm"].map({"mine": 900, "theirs": 10})})).verdict
    assert "900 for mine, a time limit of 10 for theirs" in verdict
    by_size = runs["instance"].str.len()
    assert "care" not in rank(runs.assign(**{heading: by_size})).verdict


def test_one_file_name_under_two_problems_is_two_instances():
    small, large = table(first=[100] * 8, second=[101] * 8), table(first=[900] * 8, second=[901] * 8)
    runs = pd.concat([small.assign(problem="small", lower_bound=90), large.assign(problem="large", lower_bound=800)])
    assert record(rank(runs), "first", "second") == (16, 0, 0)
    assert record(rank(small.assign(family=small["algorithm"].str[0])), "first", "second") == (8, 0, 0)


def built_in(name, **settings):
    return {"algorithm_name": name, "parameters": json.dumps(find_algorithm(name).configured(settings).arguments)}


@pytest.mark.parametrize(
    ("ticks", "columns", "words"),
    [
        ((110, 120), {}, ""),
        ((110, 120), {"evaluations": 400}, "b left most of the budget unspent"),
        ((100, 100), {"evaluations": 400}, ""),
        ((110,), {"evaluations": 400, "deterministic": True}, ""),
        ((110, 110), {}, "all seeds of b gave one result"),
        ((110, 120), {"cpu_seconds": 40.0}, "b took over 10 times the rivals' CPU for an evaluation"),
        ((110, 120), built_in("ils"), "b is a reconstruction; b ran untuned"),
        ((110, 120), built_in("ils", preset="tuned"), "b is a reconstruction"),
        ((110, 120), built_in("hpso"), "b ran untuned"),
        ((110, 120), {"algorithm_name": "ils"}, ""),
    ],
)
def test_what_undermines_a_verdict_is_its_last_sentence(ticks, columns, words, tmp_path):
    rows = [run_row(SHOP, "b", each, seed, **columns) for seed, each in enumerate(ticks)]
    verdict = rank(stored(tmp_path, [*rows, run_row(SHOP, "a", 101, 0), run_row(SHOP, "a", 102, 1)])).verdict
    assert verdict.partition("Read this with care: ")[2].rstrip(".") == words
    assert len(sentences(verdict)) <= 3


def test_what_results_know_of_the_published_searches_is_true_of_them():
    algorithms = {name: find_algorithm(name) for name in published.DEFAULTS}
    assert {name: each.arguments for name, each in algorithms.items()} == published.DEFAULTS
    rebuilt = {name for name in BUILTIN if "reconstruction" in find_algorithm(name).summary.lower()}
    assert rebuilt == published.DEFAULTS.keys() - set(published.FROM_ITS_PAPER)


def test_seeds_bounds_and_differences_have_their_figures():
    ranking = rank(table(a=[[100, 104], [200, 200]], b=[110, 220]).assign(lower_bound=[100, 100, 150, 150, 100, 150]))
    assert figures(ranking, "seed_sd") == pytest.approx({"a": 8**0.5 / 2, "b": None})
    assert figures(ranking, "worst_rpd") == pytest.approx({"a": 2, "b": 10})
    assert figures(ranking, "optima") == {"a": 1, "b": 0}
    assert figures(ranking, "bound_gap")["b"] == pytest.approx(50 * (10 / 110 + 70 / 220))
    assert ranking.pairs["difference_interval"][0] == pytest.approx([-10, -8])
