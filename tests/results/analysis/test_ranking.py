import json

import numpy as np
import pandas as pd
import pytest

from hfsbench import InputError, rank, suite
from tests.results.sweeps import figures, one_machine, run_row, stored, table

BASE = np.arange(100, 112)


def spread(**offsets):
    return table(**{name: (BASE + offset).tolist() for name, offset in offsets.items()})


def test_rpd_is_averaged_over_seeds_and_then_over_instances():
    ranking = rank(table(a=[[100, 110, 120], 200], b=[105, 220]))
    assert figures(ranking) == pytest.approx({"a": (10 + 0) / 2, "b": (5 + 10) / 2})
    assert figures(ranking, "best_rpd") == pytest.approx({"a": 0, "b": 7.5})
    assert figures(ranking, "reached") == pytest.approx({"a": (1 / 3 + 1) / 2, "b": 0})
    assert figures(ranking, "mean_rank") == {"a": 1.5, "b": 1.5}


def test_wins_are_sole_leads_and_ties_are_shared_ones():
    ranking = rank(table(a=[10, 10, 12, 10], b=[11, 10, 10, 11], c=[11, 11, 11, 12]))
    assert ranking.algorithms[["wins", "ties", "losses"]].to_numpy().tolist() == [[2, 1, 1], [1, 1, 2], [0, 0, 4]]
    assert figures(ranking, "median_rpd") == pytest.approx({"a": 0, "b": 5, "c": 10})


def test_the_json_is_best_first_and_alone_on_standard_output(cli, tmp_path):
    spread(worse=5, better=0).to_csv(tmp_path / "runs.csv", index=False)
    printed = json.loads(cli("rank", tmp_path / "runs.csv", "--json").out)
    assert [(row["algorithm"], row["mean_rank"]) for row in printed["algorithms"]] == [("better", 1), ("worse", 2)]
    assert printed["friedman"]["p"] < 0.001


def test_the_order_of_the_rows_changes_no_figure():
    runs = table(a=np.random.default_rng(0).integers(90, 110, 12).tolist(), b=BASE.tolist())
    assert rank(runs).to_dict() == rank(runs.sample(frac=1, random_state=1)).to_dict()


@pytest.mark.parametrize(
    ("makespans", "verdict"),
    [
        ({"a": [5, 6]}, "no other algorithm"),
        ({"a": [5]}, "no other algorithm"),
        ({"a": [5], "b": [6]}, "too few"),
        ({"a": [5] * 9, "b": [5] * 9, "c": [5] * 9}, "tie everywhere"),
        ({"a": [5] * 9, "b": [6] * 9}, "a beats b"),
    ],
)
def test_degenerate_results_give_a_sensible_answer_and_no_nan(makespans, verdict, cli, tmp_path):
    table(**makespans).to_csv(tmp_path / "runs.csv", index=False)
    assert verdict in json.loads(cli("rank", tmp_path / "runs.csv", "--json").out)["verdict"]
    assert "nan" not in cli("rank", tmp_path / "runs.csv", "--details").out.lower()


def test_the_verdict_says_who_beats_whom_and_who_cannot_be_told_apart():
    ranking = rank(spread(a=0, b=5 + BASE % 2, c=6 - BASE % 2, d=20))
    assert ranking.verdict.startswith("On 12 instances, a beats b, c and d (")
    assert ranking.verdict.endswith("Of the rest, b beats d, and cannot be told apart from c; d is beaten by them all.")
    assert ranking.pairs["winner"].tolist() == ["a", "a", "a", None, "b", "c"]


def test_the_verdict_copes_with_differences_that_form_no_tiers():
    ranking = rank(spread(a=0, b=np.where(BASE % 2, -1, 3), c=2))
    assert "instances, a beats c, and cannot be told apart from b" in ranking.verdict


def test_the_winner_is_that_of_the_test_where_one_outlier_decides_the_means():
    ranking = rank(table(steady=[101] * 30, wild=[100] * 29 + [900]))
    assert list(figures(ranking)) == ["steady", "wild"]
    assert "wild beats steady" in ranking.verdict


def test_a_folder_is_grouped_by_n_and_m(cli, tmp_path):
    shops = [one_machine(100, 2), one_machine(200, 2), one_machine(100, 10)]
    rows = [run_row(shop, "a", ticks) for shop, ticks in zip(shops, (100, 220, 120), strict=True)]
    stored(tmp_path, rows + [run_row(shop, "b", shop.times.sum()) for shop in shops])
    assert rank(tmp_path).by("n", "m")["a"].to_dict() == pytest.approx({(2, 1): 5, (10, 1): 20})
    assert rank(tmp_path).by("jobs", figure="mean_rank")["a"].tolist() == [1.75, 2]
    assert ["10", "1", "1", "0.00", "20.00"] in [line.split() for line in cli("rank", tmp_path).out.splitlines()]


def test_any_column_that_describes_the_instances_can_group_them():
    runs = table(a=[100, 100, 100], b=[110, 120, 130])
    runs["family"] = runs["instance"].map({"shop0": "x", "shop1": "x"})
    groups = rank(runs).to_dict(by=["family"])["groups"]
    assert [(g["group"]["family"], g["algorithms"][1]["mean_rpd"]) for g in groups] == [("x", 15), (None, 30)]


@pytest.mark.parametrize(
    ("flag", "typed", "meant"),
    [("--by", "knd", "kind"), ("--reference", "best_known", "best-known"), ("--algorithm", "hspo", "hpso")],
)
def test_a_misspelt_name_gets_the_nearest(flag, typed, meant, cli, tmp_path):
    outcome = cli("rank", stored(tmp_path, [run_row(one_machine(), "hpso", 100)]), flag, typed)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"Did you mean '{meant}'" in outcome.err


def test_rpd_can_be_measured_from_the_lower_bound(tmp_path):
    stored(tmp_path, [run_row(one_machine(), "a", 110)])
    assert figures(rank(tmp_path, reference="lower-bound")) == pytest.approx({"a": 10})
    with pytest.raises(InputError, match="there is none for shop"):
        rank(tmp_path, reference="best-known")


def test_a_public_instance_is_measured_from_its_published_value():
    runs = table(a=[1278 * 1.5]).assign(instance_hash=suite("taillard", jobs=20, stages=5)[0].hash)
    assert figures(rank(runs, reference="best-known")) == pytest.approx({"a": 50})
    with pytest.raises(InputError, match="makespan of 1200 on shop0, under its lower bound of 1278"):
        rank(runs.assign(makespan=1200))


def test_a_makespan_under_the_best_known_is_a_new_best():
    ranking = rank(table(a=[95, 100], b=[99, 110]).assign(best_known=100), reference="best-known")
    assert figures(ranking) == pytest.approx({"a": -2.5, "b": 4.5})
    assert [(best["instance"], best["makespan"]) for best in ranking.to_dict()["new_bests"]] == [("shop0", 95)]


def test_the_runs_read_with_pandas_rank_as_their_folder_does(tmp_path):
    trace = [(1, 0.01, 150), (40, 0.3, 110)]
    stored(tmp_path, [run_row(one_machine(), "a", 110, trace=trace), run_row(one_machine(), "b", 100)])
    from_frame, from_folder = rank(pd.read_parquet(tmp_path / "runs")), rank(tmp_path)
    assert from_frame.to_dict()["algorithms"] == from_folder.to_dict()["algorithms"]
    assert (from_frame.verified, from_folder.verified, from_folder.notes) == (False, True, [])
