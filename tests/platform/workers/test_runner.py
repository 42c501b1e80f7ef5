"""What a runner takes from one sweep to the next."""

import json

import hfsbench
from tests.platform.sweeps import experiment, runs, subject


def told(out):
    hfsbench.sweep(experiment(subject("names_its_runner")), out, workers=1)
    return json.loads(runs(out).details[0])


def test_a_later_sweep_keeps_the_runner_and_loads_the_users_code_anew(tmp_path, monkeypatch):
    first = told(tmp_path / "first")
    monkeypatch.setenv("SUBJECT_SETTING", "changed")
    assert first["setting"] is None
    assert told(tmp_path / "second") == {"runner": first["runner"], "setting": "changed"}


def test_a_variable_that_is_read_only_at_the_start_brings_a_new_runner(tmp_path, monkeypatch):
    first = told(tmp_path / "first")
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    assert told(tmp_path / "second")["runner"] != first["runner"]
