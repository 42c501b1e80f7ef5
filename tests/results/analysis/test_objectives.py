"""Objectives are ranked apart, and tardiness by the relative deviation index."""

import json

import numpy as np
import pandas as pd
import pytest

from hfsbench import InputError, export, rank
from hfsbench.results.analysis.ranking import findings_of
from hfsbench.results.report import page
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.plan import StoredPlan, write_plan
from tests.results.sweeps import failed_row, figures, one_machine, rich_row, run_row, stored, table

PLAIN, FLOWTIME = one_machine(), one_machine(objective="flowtime")
TARDY = one_machine(objective="tardiness", due=[None, 100])
SHOPS = PLAIN, FLOWTIME, TARDY


def tardiness(**values):
    return table(**values).rename(columns={"makespan": "tardiness"})


@pytest.fixture
def mixed(tmp_path):
    """b ends each job 10 later than a."""
    rows = [rich_row(shop, name, ticks) for shop in SHOPS for name, ticks in (("a", 100), ("b", 110))]
    folder, version = stored(tmp_path / "mixed", rows), rows[0][0]["version"]
    plan = StoredPlan(
        {shop.hash: row["instance"] for row, shop in rows}, dict.fromkeys("ab", version), {"a": [1], "b": [1]}
    )
    write_plan(Folder(folder), plan)
    return folder


def test_the_index_runs_from_the_best_run_to_the_worst_and_is_0_where_all_are_equal():
    ranking = rank(tardiness(a=[[0, 10], 0, 7], b=[40, 0, 7], c=[20, 0, 7]))
    assert figures(ranking) == pytest.approx({"a": 12.5 / 3, "c": 50 / 3, "b": 100 / 3})
    assert (ranking.objective, ranking.measure, set(ranking.algorithms.measure)) == ("tardiness", "RDI", {"RDI"})
    assert "On 2 instances all runs are equal" in ranking.notes[-1]
    assert "RPD" not in json.dumps(ranking.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("known", "expected"), [(0, {"a": 50, "b": 100}), (15, {"a": -50, "b": 50}), (30, {"a": -100, "b": -50})]
)
def test_the_index_stays_within_100_whoever_beats_the_reference(known, expected):
    assert figures(rank(tardiness(a=[10], b=[20]).assign(best_known=known), reference="best-known")) == expected


def test_each_objective_is_ranked_apart(mixed, cli):
    printed = json.loads(cli("rank", mixed, "--json").out)
    means = {name: each["algorithms"][1]["mean_rpd"] for name, each in printed["objectives"].items()}
    assert means == pytest.approx({"makespan": 10, "flowtime": 2000 / 101, "tardiness": 100})
    assert printed["objective"] == rank(mixed).objective == "makespan"
    for name, each in printed["objectives"].items():
        assert rank(mixed, objective=name).to_dict() == each
        assert (each["instances"], "not finished" in str(each["notes"])) == (1, False)
    assert cli("rank", mixed).out.count("Objective ") == 3
    assert "RPD" not in cli("rank", mixed, "--objective", "tardiness", "--details").out
    assert "which are ranked apart" in cli("status", mixed).out


def test_a_frame_of_stored_rows_ranks_as_its_folder_does(mixed):
    for name in ("makespan", "flowtime", "tardiness"):
        assert figures(rank(pd.read_parquet(mixed / "runs"), objective=name)) == figures(rank(mixed, objective=name))


def test_each_objective_has_its_export_and_its_page(mixed, tmp_path, monkeypatch):
    (file,) = export(mixed, tmp_path / "ioh").glob("tardiness/b/*.json")
    assert json.loads(file.read_text())["scenarios"][0]["runs"][0]["best"]["y"] == 10
    monkeypatch.setattr(page, "report_figures", lambda *_: {})  # They take seconds.
    pages = page.report_pages(mixed, None, None, {})
    assert [each.name for each in pages] == ["report.html", "report-flowtime.html", "report-tardiness.html"]
    assert "--objective=flowtime" in pages[1].read_text()


def test_an_objective_without_results_does_not_hold_up_the_others(tmp_path, caplog):
    stored(tmp_path, [failed_row(PLAIN, "a", "unsupported"), rich_row(TARDY, "a", 100)])
    assert rank(tmp_path).objective == "tardiness"
    assert "Objective makespan is left out" in caplog.text
    with pytest.raises(InputError, match="nothing to compare"):
        rank(tmp_path, objective="makespan")
    with pytest.raises(InputError, match="no runs with the objective flowtime, only makespan and tardiness"):
        rank(tmp_path, objective="flowtime")


def test_variants_of_one_shop_have_their_own_names_references_and_groups(tmp_path):
    ranking = rank(stored(tmp_path, [run_row(PLAIN, "a", 100), rich_row(one_machine(flow="no-wait"), "a", 150)]))
    assert ranking.by("instance").a.to_dict() == {"shop": 0, "shop@no-wait": 0}
    assert ranking.by("flow", "features").index.tolist() == [("buffered", "plain"), ("no-wait", "no-wait")]


@pytest.mark.parametrize("reference", ["table", "lower-bound"])
@pytest.mark.parametrize("shop", [TARDY, one_machine(objective="flowtime", weights=[0, 0])])
def test_values_of_0_leave_every_figure_finite(shop, reference, tmp_path):
    ranking = rank(stored(tmp_path, [rich_row(shop, "a", 100), rich_row(shop, "b", 100, [500])]), reference=reference)
    assert figures(ranking) == {"a": 0, "b": 0}
    json.dumps(ranking.to_dict(), allow_nan=False)
    late = findings_of(ranking).anytime[0].curves[1]
    assert np.unique(late).tolist() == [0, 100]
