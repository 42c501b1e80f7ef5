import json
from pathlib import Path

import pandas as pd
import pytest

import hfsbench
from hfsbench.algorithms.core.builtins import RIVALS
from hfsbench.instances.suites import references
from hfsbench.instances.suites.references import Reference
from hfsbench.platform.plans.tuned_on import tuned_on_line
from hfsbench.results.analysis.significance import holm

NEWCOMERS = Path(__file__).with_name("newcomers.py")
OWN_BOARD = 'instances = ["taillard:ta00[12]"]\nrivals = ["nehh"]\nbudget = { evaluations = 300 }\n'


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def board(text=OWN_BOARD):
    Path("mine.toml").write_text(text)
    return "mine.toml"


def stored(name):
    return pd.read_parquet(f"out/boards/{name}/results/runs")


def test_a_newcomer_alone_runs_on_a_shipped_board_and_is_told_its_place(cli):
    shown = cli("leaderboard", "quick", "--add", f"{NEWCOMERS}:listed_order")
    assert shown.code == 0
    last = shown.out.splitlines()[-1]
    assert last.startswith(f"listed_order is in place {len(RIVALS) + 1} of {len(RIVALS) + 1}")
    assert all(rival in last.partition("significantly worse than")[2] for rival in RIVALS)
    assert stored("quick")["algorithm"].value_counts().to_dict() == {"listed_order": 72}

    again = cli("leaderboard", "quick", "--add", f"{NEWCOMERS}:listed_order", "--json", "--report")
    assert "Nothing to do" in again.err
    result = json.loads(again.out)
    assert result["verified"]
    assert all(
        test["outcome"] == "worse" and test["losses"] > test["wins"] for test in result["newcomers"][0]["against"]
    )
    assert "Microseconds an evaluation" in shown.out
    assert "listed_order left most of the budget unspent" in last
    page = Path(result["report"]).read_text()
    command = f"hfsbench leaderboard quick --add {NEWCOMERS}:listed_order --report"
    for words in ("the board quick", "30,000 evaluations", "0–2", "nu_move = 30", "figure-convergence", command):
        assert words in page


def test_a_rival_can_be_the_newcomer():
    standing = hfsbench.leaderboard("quick", add="ils", progress=False)
    (ils,) = standing.newcomers
    assert len(ils["against"]) == len(RIVALS) - 1
    assert next(test for test in ils["against"] if test["rival"] == "nehh")["outcome"] == "better"


def test_a_newcomers_tests_are_corrected_over_its_own_alone():
    standing = hfsbench.leaderboard("quick", add="ils", progress=False)
    pairs = standing.ranking.pairs
    is_own = (pairs["first"] == "ils") | (pairs["second"] == "ils")
    for family in pairs[is_own], pairs[~is_own]:
        assert family["p_holm"].tolist() == holm(family["p"].tolist())
    assert [test["p_holm"] for test in standing.newcomers[0]["against"]] == pairs["p_holm"][is_own].tolist()


def test_a_newcomer_that_was_tuned_on_the_boards_shops_is_said_to_be():
    line = tuned_on_line(hfsbench.suite("balanced", per_size=1) + hfsbench.suite("naderi-small"))
    Path("best.toml").write_text(f'algorithms = [{{ name = "ils", label = "mine", preset = "tuned" }}]\n{line}\n')
    standing = hfsbench.leaderboard("standard", add="best.toml", progress=False)
    assert "mine was tuned on 6 of the board's 72 instances" in str(standing)


@pytest.mark.parametrize("name", ["standard", "setups", "flowtime", "tardiness", "blocking", "no-wait"])
def test_the_searches_differ_on_nearly_every_shop_of_a_generated_board(name):
    standing = hfsbench.leaderboard(name, progress=False)
    searches = hfsbench.rank(standing.runs.query("algorithm != 'nehh'")).to_dict()
    assert searches["separating_instances"] >= 0.9 * searches["instances"]
    assert {"ebb-orders", "ils-tuned"} <= set(standing.runs["algorithm"])
    assert ("presets were tuned on plain shops" in str(standing)) == (name != "standard")
    assert not Path("out").exists()


def test_the_rivals_of_a_timed_board_run_here_once():
    timed = board('instances = "taillard:ta01[12]"\nrivals = ["ils"]\nbudget = { ms = "n" }\n')
    hfsbench.leaderboard(timed, progress=False)
    first = stored("mine")
    standing = hfsbench.leaderboard(timed, add=f"{NEWCOMERS}:listed_order", progress=False)
    assert stored("mine").query("algorithm == 'ils'")["finished_at"].sort_values().tolist() == sorted(
        first["finished_at"]
    )
    assert standing.runs["algorithm"].value_counts().to_dict() == {"ils": 2, "listed_order": 2}
    assert standing.to_dict()["reference"] == "best-known"


def test_an_earlier_newcomer_does_not_stay_on_the_board():
    hfsbench.leaderboard(board(), add=f"{NEWCOMERS}:listed_order", progress=False)
    assert set(hfsbench.leaderboard(board(), progress=False).runs["algorithm"]) == {"nehh"}


def test_a_newcomer_that_always_fails_has_no_place(cli):
    shown = cli("leaderboard", board(), "--add", f"{NEWCOMERS}:broken")
    assert shown.code == 1
    assert "no luck" in shown.out
    assert "broken has no place" in shown.out


def test_a_newcomer_that_fails_on_some_shops_loses_on_them(cli):
    shown = cli("leaderboard", "quick", "--add", f"{NEWCOMERS}:picky")
    assert shown.code == 1
    assert "on only 12 of the board's 24 instances" in shown.out.splitlines()[-1]
    assert "picky failed on 12 of 24 instances" in shown.out.splitlines()[-1]


def test_a_new_best_is_shown_and_its_schedule_passes_the_check(cli, monkeypatch):
    shop = hfsbench.read("taillard:ta001")
    monkeypatch.setitem(references._known(), shop.hash, Reference(1000, 1400, "A weak table."))
    (best,) = json.loads(cli("leaderboard", board(), "--json").out)["new_bests"]
    assert (best["instance"], best["algorithm"], best["best_known"]) == ("ta001", "nehh", 1400)
    checked = cli("check", "taillard:ta001", best["file"])
    assert checked.code == 0
    assert str(best["makespan"]) in checked.out
    assert all(text in cli("leaderboard", board()).out for text in (best["file"], "A weak table."))


def test_a_result_under_a_lower_bound_is_an_error_and_no_new_best(cli, monkeypatch):
    monkeypatch.setitem(references._known(), hfsbench.read("taillard:ta001").hash, Reference(1400, 1400, "Wrong."))
    shown = cli("leaderboard", board())
    assert shown.code != 0
    assert "under its lower bound of 1400" in shown.err
    assert not Path("out/boards/mine/new-bests").exists()


def test_the_boards_are_listed(cli):
    names = [each["board"] for each in json.loads(cli("leaderboard", "--json").out)["boards"]]
    assert {"quick", "naderi-large", "taillard", "ff2020"} <= set(names)
    assert all(name in cli("leaderboard").out for name in names)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("", ["quik"], "Did you mean 'quick'"),
        ("", ["absent.toml"], "absent.toml"),
        ("", ["--add", "ils"], "name a board"),
        ("", ["quick", "--add", f"{NEWCOMERS}:ils"], "another algorithm here is called 'ils'"),
        ("", ["quick", "--out", "s3://bucket/board"], "a folder on this machine"),
        ("", ["quick", "--out", "mine.toml"], "mine.toml"),
        (OWN_BOARD + "format_version = 2", ["mine.toml"], "newer than this release"),
        (OWN_BOARD.replace("rivals", "rival"), ["mine.toml"], "Did you mean 'rivals'"),
        (OWN_BOARD.replace("nehh", "neh"), ["mine.toml"], "mine.toml: rivals: unknown algorithm 'neh'"),
        (OWN_BOARD.replace("300", "0"), ["mine.toml"], "mine.toml: budget: evaluations must be"),
        ('instances = "taillard"', ["mine.toml"], "budget is missing"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, text, arguments, message):
    board(text)
    refused = cli("leaderboard", *arguments)
    assert refused.code == 2
    assert message in refused.err
    assert not Path("out").exists()
