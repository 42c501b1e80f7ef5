"""One study on real workers, and what it leaves in its folder."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from hfsbench import InputError, tune, write
from hfsbench.algorithms.solving.registry import algorithm_from_entry
from hfsbench.platform.plans.tuned_on import marks_in
from tests.platform.sweeps import kill_tree
from tests.tuning.reading import of_optuna, stored_trials


@pytest.fixture(scope="module")
def bowl(toy_study, tmp_path_factory):
    """A finished study of both methods, and its folder."""
    out = tmp_path_factory.mktemp("bowl")
    return tune(toy_study("bowl", runs=240), out, workers=2), out


@pytest.fixture
def bowl_copy(bowl, tmp_path):
    return shutil.copytree(bowl[1], tmp_path / "moved")


def test_taguchi_finds_the_best_level_of_x_and_optuna_replaces_it_with_a_value_between(bowl):
    summary = bowl[0].to_dict()
    assert (summary["taguchi"]["predicted"]["x"], summary["taguchi"]["response"]["x"]["rank"]) == (5, 1)
    assert bowl[0].parameters["x"] == pytest.approx(7, abs=1.5)
    assert bowl[0].verdict.startswith("Optuna replaces Taguchi's choice")
    assert "Taguchi took 120 runs" in bowl[0].verdict
    assert max(summary["optuna"]["importances"].items(), key=lambda item: item[1])[0] == "x"
    assert json.loads((bowl[1] / "summary.json").read_text()) == summary


def test_the_table_has_a_row_for_each_design_row_and_trial_and_the_defaults_come_first(bowl):
    trials = pd.read_parquet(bowl[1] / "trials.parquet")
    assert trials[trials.method == "taguchi"].trial.tolist() == list(range(9))
    assert of_optuna(trials).trial.tolist() == list(range(len(trials) - 9))
    assert of_optuna(trials).filter(like="param_").iloc[0].tolist() == [1.0, 9, "low"]
    assert trials.mean_rpd.notna().all()


def test_mean_rpds_follow_from_the_stored_runs_and_one_fixed_reference(bowl):
    runs = pd.read_parquet(bowl[1] / "runs")
    complete = bowl[0].trials.query("state == 'complete'")
    labels = [f"bowl(x={row.param_x}, n={row.param_n}, gear={row.param_gear!r})" for row in complete.itertuples()]
    first = runs.query("seed == 0").pivot(index="instance", columns="algorithm", values="makespan")
    of_all_seeds = runs.pivot_table(index="instance", columns="algorithm", values="makespan").loc[first.index]
    reference = first[labels[:9]].min(axis=1)
    makespans = [first[label] for label in labels[:9]] + [of_all_seeds[label] for label in labels[9:]]
    expected = [100 * (each / reference - 1).mean() for each in makespans]
    assert complete.mean_rpd.tolist() == pytest.approx(expected)


def test_racing_buys_more_trials_within_the_limit_on_runs(bowl):
    trials = of_optuna(bowl[0].trials)
    assert 240 - 12 < trials.runs.sum() <= 240
    assert len(trials) > 2 * 240 / 12
    assert bowl[0].to_dict()["optuna"]["runs_saved"] >= 12 * len(trials) - trials.runs.sum() > 60
    assert "complete" in trials[trials.param_x == bowl[0].parameters["x"]].state.tolist()


def test_the_check_alone_uses_the_held_out_instances_and_has_fresh_seeds(bowl):
    runs = pd.read_parquet(bowl[1] / "runs")
    held_out = runs.instance.isin(bowl[0].to_dict()["test"])
    assert held_out.sum() == 3 * 8
    assert not set(runs[held_out].seed) & set(runs[~held_out].seed)


def test_best_toml_is_an_experiments_algorithm_in_any_folder(bowl, tmp_path):
    (entry,) = tomllib.loads((bowl[1] / "best.toml").read_text())["algorithms"]
    assert len(marks_in((bowl[1] / "best.toml").read_text())) == len(
        bowl[0].to_dict()["train"] + bowl[0].to_dict()["test"]
    )
    assert algorithm_from_entry(entry, tmp_path).arguments == bowl[0].parameters


def test_the_dashboard_opens_the_stored_study(bowl):
    stored, trials = stored_trials(bowl[1]), of_optuna(bowl[0].trials)
    assert [trial.value for trial in stored] == trials.mean_rpd.tolist()
    assert [trial.params["x"] for trial in stored] == trials.param_x.tolist()


def test_a_finished_study_runs_nothing_again(bowl, bowl_copy, toy_study):
    assert tune(toy_study("bowl", runs=240), bowl_copy).verdict == bowl[0].verdict
    pd.testing.assert_frame_equal(pd.read_parquet(bowl_copy / "runs"), pd.read_parquet(bowl[1] / "runs"))
    assert (bowl_copy / "optuna.log").read_bytes() == (bowl[1] / "optuna.log").read_bytes()


@pytest.mark.parametrize(
    ("changes", "word"),
    [({"seeds": 2}, "seeds"), ({"runs": 120}, "runs"), ({"ranges": {"x": [1, 9]}}, "ranges or levels")],
)
def test_a_changed_study_is_refused_and_loses_nothing(bowl, bowl_copy, toy_study, changes, word):
    with pytest.raises(InputError, match=f"another study, which differs in .*{word}"):
        tune(toy_study("bowl", runs=240) | changes, bowl_copy)
    assert (bowl_copy / "trials.parquet").read_bytes() == (bowl[1] / "trials.parquet").read_bytes()


def test_a_study_of_a_newer_release_is_refused(bowl_copy, toy_study):
    (bowl_copy / "study.json").write_text('{"format_version": 3}')
    with pytest.raises(InputError, match="newer than this release"):
        tune(toy_study("bowl", runs=240), bowl_copy)


def test_the_report_has_the_verdict_and_three_figures(bowl):
    page = (bowl[1] / "report.html").read_text()
    assert bowl[0].verdict.replace("'", "&#39;") in page
    assert page.count("<img") == 3


def test_a_killed_study_resumes_to_the_same_trials_on_other_numbers_of_workers(bowl, toy_study, cli, tmp_path):
    keys = toy_study("bowl")
    for part in ("train", "test"):
        for shop in keys[part]:
            write(shop, tmp_path / f"{part}-{shop.name}.json")
    shutil.copy(Path(__file__).with_name("toys.py"), tmp_path)
    study, out = shutil.copy(Path(__file__).with_name("bowl.toml"), tmp_path), tmp_path / "out"
    command = [sys.executable, "-m", "hfsbench", "tune", study, "--out", out, "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as driver:
        assert any(" trials, " in line for line in driver.stderr)
        kill_tree(driver)
    assert not (out / "trials.parquet").exists()
    assert stored_trials(out)

    outcome = cli("tune", study, "--out", out, "--workers", 3, "--json")
    assert json.loads(outcome.out)["verdict"] == bowl[0].verdict
    pd.testing.assert_frame_equal(pd.read_parquet(out / "trials.parquet"), bowl[0].trials)
    assert [trial.value for trial in stored_trials(out)] == of_optuna(bowl[0].trials).mean_rpd.tolist()
