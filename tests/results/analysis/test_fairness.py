import numpy as np
import pytest

from hfsbench import InputError, rank
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.plan import StoredPlan, write_plan
from tests.results.sweeps import failed_row, figures, one_machine, run_row, stored, table

EASY, HARD = one_machine(100, name="easy"), one_machine(200, name="hard")
TIMED = {"budget": '{"seconds": 1.0}', "budget_seconds": 1.0}


def said(ranking):
    return " ".join(ranking.notes)


def test_an_instance_that_one_algorithm_lacks_is_left_out_of_the_means():
    ranking = rank(table(a=[100, 300], b=[100, 200], shy=[101, None]))
    assert figures(ranking) == {"a": 0, "b": 0, "shy": 1}
    assert ranking.to_dict()["left_out"]["instances"] == ["shop1"]
    assert ranking.verdict.startswith("On 2 instances")
    assert "shy has failed or missing runs on 1 of 2 instances" in said(ranking)


@pytest.mark.parametrize("status", ["error", "timeout", "invalid", "unsupported"])
def test_the_seeds_that_survive_a_failure_are_not_averaged(status, tmp_path):
    rows = [run_row(EASY, "a", 100), run_row(HARD, "a", 300), run_row(EASY, "flaky", 101), run_row(HARD, "flaky", 200)]
    ranking = rank(stored(tmp_path, [*rows, failed_row(HARD, "flaky", status, seed=2)]))
    assert figures(ranking) == {"a": 0, "flaky": 1}
    assert f"{status}: 1 run" in said(ranking)


def test_a_failed_run_sets_no_reference_whatever_makespan_it_claims():
    runs = table(a=[100, 100], cheat=[100, 1]).assign(status=["ok", "optimal", "ok", "Invalid"])
    assert figures(rank(runs)) == {"a": 0, "cheat": 0}


def test_an_algorithm_that_failed_everywhere_does_not_empty_the_comparison():
    ranking = rank(table(a=[100, 100], b=[110, 120], broken=[np.nan, np.nan]))
    assert figures(ranking) == pytest.approx({"a": 0, "b": 15, "broken": None})
    assert figures(ranking, "mean_rank") == {"a": 1, "b": 2, "broken": 3}
    assert "and so has no mean" in said(ranking)


def test_leaving_an_algorithm_out_brings_back_the_instances_that_it_lacked():
    assert figures(rank(table(a=[100, 300], b=[100, 200], shy=[101, None]), algorithms=["a", "b"])) == {"b": 0, "a": 25}


def test_nothing_but_failures_is_an_error_that_names_the_cause(tmp_path):
    with pytest.raises(InputError, match=r"nothing to compare.*a \(error: no licence\)"):
        rank(stored(tmp_path, [failed_row(EASY, "a", error="no licence")]))


def test_a_deterministic_algorithm_misses_no_seeds_and_has_no_budget_to_differ(tmp_path):
    rows = [run_row(EASY, "search", 100, seed) for seed in (1, 2, 3)]
    assert rank(stored(tmp_path, [*rows, run_row(EASY, "rule", 110, 0, deterministic=True, budget="{}")])).notes == []


def test_unequal_seeds_are_said():
    notes = said(rank(table(a=[[5, 6, 7], [5]], b=[[5, 5], [5, 5]])))
    assert "a is missing seeds: it has fewer than 3 runs on 1 instance" in notes
    assert "The numbers of seeds differ (b 2 and a 3)" in notes


def test_what_the_plan_has_and_the_rows_lack_is_said(tmp_path):
    row = run_row(EASY, "a", 100)
    stored(tmp_path, [row])
    versions = {"a": row[0]["version"], "later": "x"}
    write_plan(Folder(tmp_path), StoredPlan({EASY.hash: "easy", HARD.hash: "hard"}, versions, {"a": [1, 2]}))
    for words in ("later, with no runs yet", "no runs yet on 1 instance", "a is missing seeds"):
        assert words in said(rank(tmp_path))


@pytest.mark.parametrize(
    ("change", "word"),
    [({"fingerprint": "new"}, "code"), ({"parameters": '{"k": 2}'}, "parameters"), (TIMED, "budget")],
)
def test_two_versions_of_a_label_are_never_averaged(change, word, tmp_path):
    stored(tmp_path, [run_row(EASY, "a", 130, day=1, **change), run_row(EASY, "a", 110), run_row(EASY, "b", 100)])
    assert figures(rank(tmp_path)) == pytest.approx({"b": 0, "a": 30})
    assert f"a has runs of 2 versions, which differ in {word}." in said(rank(tmp_path))
    assert figures(rank(tmp_path, all_versions=True)) == pytest.approx({"b": 0, "a@1": 10, "a@2": 30})


def test_the_version_of_the_last_experiment_is_ranked_even_if_another_is_newer(tmp_path):
    old = run_row(EASY, "a", 110)
    stored(tmp_path, [old, run_row(EASY, "a", 130, day=1, fingerprint="new")])
    write_plan(Folder(tmp_path), StoredPlan({EASY.hash: "easy"}, {"a": old[0]["version"]}, {"a": [1]}))
    assert figures(rank(tmp_path, reference="lower-bound")) == pytest.approx({"a": 10})


@pytest.mark.parametrize("has_plan", [False, True])
def test_a_complete_version_is_ranked_until_the_new_one_catches_up(tmp_path, has_plan):
    old = [run_row(shop, "a", 220) for shop in (EASY, HARD)]
    new = [run_row(shop, "a", 260, day=1, fingerprint="new") for shop in (EASY, HARD)]
    stored(tmp_path, [*old, new[0], *(run_row(shop, "b", 200) for shop in (EASY, HARD))])
    if has_plan:
        shops = {EASY.hash: "easy", HARD.hash: "hard"}
        write_plan(Folder(tmp_path), StoredPlan(shops, {"a": new[0][0]["version"]}, {"a": [1]}))
    assert figures(rank(tmp_path)) == pytest.approx({"b": 0, "a": 10})
    assert "The latest has made 1 run where an earlier one has 2" in said(rank(tmp_path))
    assert figures(rank(stored(tmp_path, new[1:]))) == pytest.approx({"b": 0, "a": 30})


def test_a_new_version_that_has_finished_a_smaller_experiment_is_ranked(tmp_path):
    new = run_row(EASY, "a", 130, day=1, fingerprint="new")
    stored(tmp_path, [run_row(EASY, "a", 110), run_row(HARD, "a", 220), new])
    write_plan(Folder(tmp_path), StoredPlan({EASY.hash: "easy"}, {"a": new[0]["version"]}, {"a": [1]}))
    assert figures(rank(tmp_path, reference="lower-bound")) == pytest.approx({"a": 30})


def test_versions_in_an_outside_table_are_ranked_apart():
    assert figures(rank(table(a=[[100, 110]]).assign(budget=["1 s", "2 s"]))) == pytest.approx({"a@1": 0, "a@2": 10})


def test_two_shops_of_one_name_are_two_instances():
    runs = table(a=[[100, 500]], b=[[110, 500]]).assign(instance_hash=["x", "y"] * 2)
    assert figures(rank(runs)) == pytest.approx({"a": 0, "b": 5})


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({}, TIMED, "budgets differ, so this is no comparison at equal effort: 1,000 evaluations for a; 1 s for b"),
        (TIMED | {"cpu_model": "fast"}, TIMED | {"cpu_model": "slow"}, "different CPUs"),
        (TIMED, TIMED | {"cpu_seconds": 1.5}, "b overshot its time budget in 1 run, by up to 50%"),
        ({"hfsbench_version": "1.0"}, {"hfsbench_version": "1.1"}, "versions of hfsbench: 1.0 and 1.1"),
    ],
)
def test_unequal_conditions_are_said(first, second, words, tmp_path):
    (note,) = rank(stored(tmp_path, [run_row(EASY, "a", 100, **first), run_row(EASY, "b", 100, **second)])).notes
    assert words in note


def test_evaluation_budgets_may_run_on_any_cpu(tmp_path):
    rows = [run_row(EASY, "a", 100, cpu_model="fast"), run_row(EASY, "b", 100, cpu_model="slow")]
    assert rank(stored(tmp_path, rows)).notes == []


def test_a_damaged_part_is_said(tmp_path):
    stored(tmp_path, [run_row(EASY, "a", 100)])
    (tmp_path / "runs" / "part-00009-x.parquet").write_bytes(b"PAR1 cut short")
    assert "part-00009-x.parquet is damaged" in said(rank(tmp_path))
