"""Grids, several budgets, and looking after a result folder."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.platform.plans.experiment import load_experiment
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import SHOP, experiment, runs

TALKER = Path(__file__).with_name("talker.py")
ONE_RUN = "--instance", SHOP.name, "--seed", 1


def labels(*algorithms):
    return [each.label for each in load_experiment(experiment(*algorithms)).algorithms]


def test_a_grid_has_every_combination_under_a_label_of_its_own():
    entry = {"name": "ils", "label": "x", "no_change": 4, "grid": {"d": [2, 3], "nu_move": [5, 6]}}
    first, *_, last = found = load_experiment(experiment(entry)).algorithms
    assert (len(found), first.label) == (4, "x(d=2, nu_move=5)")
    assert last.arguments == {"no_change": 4, "d": 3, "nu_move": 6}


def test_a_parameter_that_is_called_grid_stays_one():
    (found,) = load_experiment(experiment({"name": lambda shop, run, grid=None: 0, "grid": {"a": [1, 2]}})).algorithms
    assert found.arguments == {"grid": {"a": [1, 2]}}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"grid": [2, 3]}, "grid is a table of lists"),
        ({"grid": {"d": 2}}, "grid.d must be a list"),
        ({"grid": {"d": [2, 0]}}, "d must be from 1"),
        ({"grid": {"e": [2]}}, "unknown parameter 'e'"),
        ({"grid": {"d": [2]}, "d": 3}, "d is in the grid"),
        ({"grid": {"d": [2, 2]}}, "2 algorithms are called"),
        ({"grid": {"d": range(1, 200), "nu_move": range(1, 200)}}, "39,601 combinations"),
    ],
)
def test_a_bad_grid_is_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        labels({"name": "ils", **keys})


@pytest.mark.parametrize(("budget", "cause"), [([], "a budget is"), ([{"seconds": 1}] * 2, "more than once")])
def test_a_bad_list_of_budgets_is_named(budget, cause):
    with pytest.raises(InputError, match=cause):
        load_experiment(experiment("ils", budget=budget))


def test_two_files_that_define_one_name_are_told_apart(tmp_path):
    first, second = f"{TALKER}:search", f"{shutil.copy(TALKER, tmp_path / 'other.py')}:search"
    assert labels(first, second, "ils") == [first, second, "ils"]
    assert labels(first, {"name": second, "label": "mine"}) == ["search", "mine"]


def test_each_budget_is_ranked_apart(two_budgets, cli):
    _, out = two_budgets
    printed = json.loads(cli("rank", out, "--json").out)["budgets"]
    assert list(printed) == ["evaluations=50", "evaluations=900"]
    for count, (name, ranked) in zip((50, 900), printed.items(), strict=True):
        own = runs(out).query("budget == @text", local_dict={"text": json.dumps({"evaluations": count})})
        rpds = 100 * (own.makespan / own.groupby("instance").makespan.transform("min") - 1)
        expected = rpds.groupby(own.algorithm).mean().to_dict()
        assert {each["algorithm"]: each["mean_rpd"] for each in ranked["algorithms"]} == pytest.approx(expected)
        assert hfsbench.rank(out, budget={"evaluations": count}).to_dict() == ranked
        notes = [note for note in ranked["notes"] if "median rival's CPU" not in note]  # That one depends on the clock.
        assert len([note for note in notes if "budget" in note or "version" in note]) == 1
        assert f"Budget {name}" in cli("rank", out).out
    assert "Those with evaluations=900 are ranked apart" in " ".join(hfsbench.rank(out).notes)
    assert "Choose from: evaluations=50, evaluations=900" in cli("rank", out, "--budget", "seconds=1").err


def test_each_budget_has_its_report_and_its_export(two_budgets, cli, tmp_path):
    _, out = two_budgets
    pages = cli("report", out, "--algorithm", "search").out.split()
    assert [Path(page).name for page in pages] == ["report.html", "report-2.html"]
    assert "--budget=evaluations=900" in Path(pages[1]).read_text()
    assert sorted(path.name for path in hfsbench.export(out, tmp_path / "ioh").iterdir()) == ["budget-1", "budget-2"]


def test_several_budgets_are_counted_and_merged(two_budgets, tmp_path, capsys):
    keys, out = two_budgets
    third = keys | {"budget": {"evaluations": 70}, "algorithms": ["nehh"]}
    hfsbench.sweep(third, tmp_path / "third", workers=2)
    hfsbench.merge([out, tmp_path / "third"], tmp_path / "all")
    assert (hfsbench.status(out).ok, hfsbench.status(tmp_path / "all").ok) == (24, 26)
    assert hfsbench.status(tmp_path / "all").missing == 0
    assert hfsbench.rank(tmp_path / "all", budget="evaluations=70").algorithms.algorithm.tolist() == ["nehh"]
    capsys.readouterr()
    assert hfsbench.sweep(keys | {"budget": [*keys["budget"], {"seconds": 1}]}, out, dry_run=True).ran == 12
    assert "again" not in capsys.readouterr().err
    assert [json.loads((each / "plan.json").read_text())["format_version"] for each in (out, tmp_path / "third")] == [
        2,
        1,
    ]


def test_a_renamed_label_has_nothing_to_redo_even_after_a_kill_halfway(two_budgets, cli, monkeypatch):
    keys, out = two_budgets
    before, write = runs(out), Folder.write

    def killed_at_the_second_part(folder, name, content):
        if name.startswith("runs/part-00001"):
            raise KeyboardInterrupt
        write(folder, name, content)

    with monkeypatch.context() as patch:
        patch.setattr(Folder, "write", killed_at_the_second_part)
        assert cli("rename", out, "search", "mine").code
    assert runs(out).algorithm.value_counts()[["search", "mine"]].tolist() == [4, 4]
    assert "Renamed 4 runs" in cli("rename", out, "search", "mine").out
    pd.testing.assert_frame_equal(*(each.drop(columns=["run_id", "algorithm"]) for each in (runs(out), before)))
    assert hfsbench.status(out).ok == 24
    keys = keys | {"algorithms": [keys["algorithms"][0], keys["algorithms"][1] | {"label": "mine"}]}
    assert hfsbench.sweep(keys, out).ran == 0


def test_a_drop_says_what_it_removes_and_leaves_the_rest(two_budgets, cli):
    _, out = two_budgets
    before = runs(out)
    assert "removes 8 runs of search" in cli("drop", out, "search").out
    assert len(runs(out)) == 24
    assert cli("drop", out, "search", "--yes").code == 0
    pd.testing.assert_frame_equal(runs(out), before[before.algorithm != "search"].reset_index(drop=True))
    assert (hfsbench.status(out).planned, hfsbench.status(out).missing) == (16, 0)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["rename", "search", "ils(d=2)"], "already"),
        (["rename", "serch", "x"], "Did you mean 'search'"),
        (["rename", "search", " "], "not empty"),
        (["drop", "ils", "--yes"], "unknown label"),
        (["show", "zz"], "no run whose id starts with 'zz'"),
        (["show", "--seed", "7"], "unknown seed 7"),
        (["show", "--repeat"], "24 fit"),
    ],
)
def test_a_bad_request_changes_nothing(two_budgets, cli, words, cause):
    _, out = two_budgets
    before, outcome = runs(out), cli(words[0], out, *words[1:])
    assert (outcome.code, cause in outcome.err) == (2, True), outcome.err
    pd.testing.assert_frame_equal(runs(out), before)


def test_labels_are_not_changed_under_a_sweep(two_budgets, cli):
    with Store(two_budgets[1]):
        assert "another hfsbench" in cli("drop", two_budgets[1], "search", "--yes").err


def test_a_label_that_the_experiment_lacks_is_named(two_budgets):
    keys, out = two_budgets
    hfsbench.sweep(keys | {"algorithms": keys["algorithms"][:1]}, out)
    assert any("lacks search" in note and "Holm" in note for note in hfsbench.rank(out).notes)


@pytest.mark.parametrize("label", ["search", "ils(d=3)"])
def test_a_run_is_shown_and_repeated(two_budgets, cli, label):
    _, out = two_budgets
    listed = cli("show", out, "--algorithm", label, *ONE_RUN).out
    assert "2 runs fit" in listed
    start = next(line for line in listed.splitlines() if "=900" in line).split()[0]
    shown = cli("show", out, start, "--repeat")
    assert (shown.code, "Repeated: the same schedule" in shown.err, "Stage  Machine" in shown.out) == (0, True, True)
    row = json.loads(cli("show", out, start, "--json").out)
    assert hfsbench.check(SHOP, {key: row[key] for key in ("operations", "makespan")}) == row["makespan"]


def test_edited_code_is_not_passed_off_as_a_repeat(two_budgets, cli, tmp_path):
    _, out = two_budgets
    run_id = runs(out).query("algorithm == 'search'").run_id.iloc[0]
    (edited := tmp_path / "moved.py").write_text(TALKER.read_text())
    assert cli("show", out, run_id, "--repeat", "--code", f"{edited}:search").code == 0
    edited.write_text(TALKER.read_text().replace("turning", "moving"))
    assert "its code has changed" in cli("show", out, run_id, "--repeat", "--code", f"{edited}:search").err


def test_a_board_takes_best_toml_parameters_labels_and_namesakes(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("b.toml").write_text('instances = ["taillard:ta001"]\nrivals = ["nehh"]\nbudget = { evaluations = 50 }')
    Path("best.toml").write_text('algorithms = [{ name = "ils", label = "ils-tuned", d = 4 }]')
    Path("one.py").write_text(TALKER.read_text())
    Path("two.py").write_text(TALKER.read_text().replace("turning", "moving"))

    def newcomers(*words):
        outcome = cli("leaderboard", "b.toml", "--out", "board", "--workers", 2, "--json", *words)
        assert "is run again" not in outcome.err
        return [each["algorithm"] for each in json.loads(outcome.out)["newcomers"]]

    assert newcomers("--add", "best.toml", "--add", '{ name = "ig", label = "ig3", removed = 3 }') == [
        "ils-tuned",
        "ig3",
    ]
    assert newcomers("--add", "best.toml", "--set", "nu_move=7", "--label", "mine") == ["mine"]
    assert newcomers("--add", "one.py:search") == ["search"]
    assert newcomers("--add", "two.py:search") == ["two.py:search"]
    assert newcomers("--add", "two.py:search", "--add", "one.py:search") == ["two.py:search", "search"]
    stored = runs(tmp_path / "board/results").set_index("algorithm").parameters
    assert (len(stored), json.loads(stored["mine"])) == (6, {"d": 4, "no_change": 15, "nu_move": 7})
    assert "one --add" in cli("leaderboard", "b.toml", "--add", "ils", "--add", "ig", "--label", "x").err
