"""Whole studies, whose runs are made in this process."""

import json
import tomllib

import pandas as pd
import pytest

from hfsbench import InputError, tune
from hfsbench.instances.instance import variant
from hfsbench.tuning import tuner
from hfsbench.tuning.findings import page
from tests.tuning.reading import of_optuna, stored_trials

pytestmark = pytest.mark.usefixtures("runs", "no_report")
report_page = page.report_page


@pytest.fixture
def no_report(monkeypatch):
    """Drawing it takes longer than a study."""
    monkeypatch.setattr(page, "report_page", lambda _: "")


@pytest.fixture
def tuned(toy_study, tmp_path):
    def run(toy, folder="out", workers=None, **changes):
        return tune(toy_study(toy, **changes), tmp_path / folder, workers=workers, progress=False)

    return run


def page_of(tuning):
    return report_page(tuner.outcome_of(tuning))


def test_one_seed_gives_one_study_in_whatever_order_the_runs_end(tuned):
    first, second = (tuned("bowl", f"on-{workers}", workers, runs=150) for workers in (1, 5))
    pd.testing.assert_frame_equal(first.trials, second.trials)
    assert not first.trials.equals(tuned("bowl", "other", runs=150, seed=1).trials)


def test_a_longer_study_reuses_the_rounds_and_equals_one_that_was_long_from_the_start(tuned, tmp_path):
    short = of_optuna(tuned("bowl", runs=120).trials)
    longer, long = tuned("bowl", runs=200), tuned("bowl", "long", runs=200)
    pd.testing.assert_frame_equal(longer.trials, long.trials)
    assert of_optuna(long.trials).param_x.tolist()[:22] == short.param_x.tolist()[:22]
    assert len(stored_trials(tmp_path / "out")) == len(of_optuna(long.trials))


@pytest.mark.parametrize(("limit", "seeds"), [(12, 1), (13, 1), (30, 1), (100, 1), (24, 2), (131, 3)])
def test_the_limit_on_runs_holds_and_the_choice_has_run_on_every_shop(tuned, runs, limit, seeds):
    tuning = tuned("bowl", method="optuna", runs=limit, seeds=seeds, test_seeds=1)
    trials, choices = tuning.trials, tuning.to_dict()["choices"]
    checked = 8 * (1 + (choices["optuna"]["parameters"] != choices["defaults"]["parameters"]))
    assert trials.runs.sum() == len(runs.rows) - checked <= limit
    assert "complete" in trials[trials.param_x == tuning.parameters["x"]].state.tolist()


def test_the_runs_of_the_design_cost_the_search_nothing(tuned, runs):
    tuning = tuned("bowl", trials=2)
    defaults, taguchi = of_optuna(tuning.trials).itertuples()
    assert (defaults.param_x, taguchi.param_x, taguchi.state) == (1, 5, "complete")
    assert (defaults.runs, taguchi.runs, tuning.parameters["x"]) == (12, 0, 5)


def test_without_racing_every_trial_runs_once_on_every_shop(tuned):
    trials = tuned("bowl", method="optuna", racing=False, runs=120).trials
    assert trials[["state", "runs"]].values.tolist() == [["complete", 12]] * 10


def test_shops_that_tie_under_every_setting_get_few_runs(tuned):
    outcome = tuner.outcome_of(tuned("half_tied", method="optuna", runs=400))
    met = [outcome.study.train[place].times[0, 0] % 2 for trial in outcome.optuna for place in trial.rpds]
    assert met.count(0) < met.count(1) / 2


@pytest.mark.parametrize("method", ["taguchi", "optuna", "both"])
def test_the_best_is_chosen_without_the_held_out_shops_and_a_note_says_if_it_lost_there(tuned, method):
    tuning = tuned("two_faced", method=method, runs=80)
    assert tuning.parameters["x"] > 9
    assert any("but the defaults did better in the check" in note for note in tuning.to_dict()["notes"])


def test_defaults_that_beat_taguchis_choice_in_training_are_kept(tuned):
    tuning = tuned("brittle", method="taguchi", levels={"x": [0, 0.5]})
    assert (tuning.to_dict()["best"], tuning.parameters) == ("defaults", {"x": 1})


def test_parameters_that_crash_fail_their_trial_and_the_report_shows_the_exception_as_text(tuned, tmp_path):
    tuning = tuned("brittle", trials=30, parallel_trials=4)
    trials = tuning.trials
    failed = trials[trials.state == "failed"]
    assert ((trials.param_x > 6) == (trials.state == "failed")).all()
    assert failed.mean_rpd.isna().all()
    assert failed.error.str.fullmatch(r"error on shop-\d+: RuntimeError: x is <b>too large</b>").all()
    assert tuning.parameters["x"] == pytest.approx(5, abs=0.5)
    assert len(stored_trials(tmp_path / "out")) == 30
    assert "RuntimeError: x is &lt;b&gt;too large" in page_of(tuning)


def test_a_combination_that_the_algorithm_refuses_costs_no_trial_and_no_run(tuned):
    tuning = tuned("picky", method="optuna", trials=40, ranges={"low": [0, 20], "high": [0, 12]})
    trials = tuning.trials
    refused = trials.state == "refused"
    assert (refused == (trials.param_low > trials.param_high)).all()
    assert ((~refused).sum(), trials[refused].runs.sum()) == (40, 0)
    (note,) = tuning.to_dict()["notes"]
    assert "which cost no trial" in note
    assert note.endswith("ValueError: low must not exceed high")


def test_an_algorithm_that_always_crashes_ends_the_study_with_its_error(tuned, tmp_path):
    with pytest.raises(InputError, match=r"broken failed in every trial: .*ValueError: out of order\. The runs"):
        tuned("broken", method="optuna", trials=500)
    assert len(pd.read_parquet(tmp_path / "out/trials.parquet")) < 30


def test_a_small_space_is_tried_once_and_defaults_outside_it_still_come_first(tuned, tmp_path):
    space = {"ranges": {"steps": [0, 1]}, "levels": {"moves": [["swap"], ["swap", "shift"]]}}
    tuning = tuned("plain", method="optuna", trials=50, fixed={"rate": 2, "eager": False}, **space)
    assert tuning.trials.param_steps.tolist()[0] == 3
    assert len(tuning.trials) == 5
    assert (tuning.parameters["steps"], tuning.parameters["rate"]) == (0, 2)
    (entry,) = tomllib.loads((tmp_path / "out/best.toml").read_text())["algorithms"]
    assert entry["moves"] == tuning.parameters["moves"]


def test_a_conditional_parameter_varies_only_where_it_matters(tuned, tmp_path):
    tuning = tuned("switch", runs=150)
    trials, summary = tuning.trials, tuning.to_dict()
    assert set(trials[trials.param_kind != "walk"].param_steps) == {50}
    assert not of_optuna(trials).filter(like="param_").duplicated().any()
    assert all(("steps" in each.params) == (each.params["kind"] == "walk") for each in stored_trials(tmp_path / "out"))
    assert summary["taguchi"]["predicted"] == {"kind": "walk", "steps": 300, "pace": 2}
    assert (tuning.parameters["kind"], tuning.parameters["steps"]) == ("walk", pytest.approx(300, abs=20))


def test_rows_of_the_design_that_behave_alike_share_their_runs(tuned):
    rows = tuned("switch", method="taguchi", fixed={"pace": 2}).trials
    assert (len(rows), rows.runs.sum()) == (9, 5 * 12)


@pytest.mark.parametrize(("toy", "limit"), [("bowl", {"trials": 11}), ("dice", {"runs": 300})])
def test_few_trials_or_mere_chance_give_no_importances(tuned, toy, limit):
    assert tuned(toy, method="optuna", **limit).to_dict()["optuna"]["importances"] == {}


def test_a_study_of_tardiness_that_reaches_0_is_finite_and_names_its_measure(toy_study, tuned):
    keys, dates = toy_study("bowl"), [1200, 1500, 9999, 1100]
    shops = {
        key: [
            variant(shop, objective="tardiness", due=[None, due]) for shop, due in zip(keys[key], dates, strict=False)
        ]
        for key in ("train", "test")
    }
    tuning = tuned("bowl", trials=6, **shops)
    summary = tuning.to_dict()
    assert (summary["objective"], summary["measure"], set(tuning.trials.measure)) == ("tardiness", "RDI", {"RDI"})
    assert (summary["choices"]["defaults"]["mean_rpd"], summary["taguchi"]["predicted"]["x"]) == (75, 5)
    assert tuning.trials.mean_rpd.abs().lt(1000).all()
    text = page_of(tuning)
    assert "Held-out RDI" in text
    assert " RPD" not in text + tuning.verdict


def test_a_study_of_release_0_1_0_keeps_its_search_and_its_format_when_it_is_made_longer(tuned, runs, tmp_path):
    tuned("bowl", trials=1, parallel_trials=4)
    definition = tmp_path / "out/study.json"
    stored = json.loads(definition.read_text()) | {"format_version": 1}
    definition.write_text(json.dumps({key: value for key, value in stored.items() if key != "when"}))
    short = of_optuna(tuned("bowl", trials=8).trials)
    before = len(runs.rows)
    tuning = tuned("bowl", trials=12)
    long = of_optuna(tuning.trials)
    pd.testing.assert_frame_equal(long[:8], short)
    assert set(long.runs) <= {4, 6, 9, 12}
    assert len(runs.rows) - before <= long.runs[8:].sum() + 8
    assert json.loads(definition.read_text())["format_version"] == tuning.to_dict()["format_version"] == 1
    assert "holds the best on the held-out instances" in tuning.to_dict()["notes"][0]
