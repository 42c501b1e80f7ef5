import re

import pandas as pd
import pytest

import hfsbench
from hfsbench.algorithms.core.budget import Budget
from hfsbench.papers import naderi_algorithms, naderi_models, naderi_tuning, nahavandi
from hfsbench.papers.lab import Lab
from hfsbench.papers.side_by_side import Table, beside


def rows_of(result, title):
    (table,) = (table for table in result._tables if table.title.startswith(title))
    return table.rows


def test_a_table_is_markdown_with_the_printed_figure_in_brackets():
    table = Table("Gaps", ["n", "Gap"], [[5, beside(1234.5, None, 1)]], ["A note."])
    assert table.markdown() == "### Gaps\n\n| n | Gap |\n| --- | ---: |\n| 5 | 1,234.5 [-] |\n\nA note."


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nadery"], "Did you mean 'naderi'?"),
        (["naderi", "--scale", "2"], "scale is a number from 0"),
        (["naderi", "--scale", "nan"], "scale is a number from 0"),
        (["naderi", "--scale", "0.5", "--full"], "not both"),
        (["naderi", "--workers", "0"], "workers must be"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(cli, tmp_path, arguments, cause):
    outcome = cli("reproduce", *arguments, "--out", tmp_path / "out")
    assert (outcome.code, cause in outcome.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_nahavandi_shows_the_printed_formula_failing_and_a_second_call_repeats_no_run(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(nahavandi, "_FURTHER_SHOPS", 40)
    first = cli("reproduce", "nahavandi", "--out", tmp_path)
    runs = pd.read_parquet(tmp_path / "runs")
    assert (first.code, len(runs), runs.optimal.all()) == (0, 60, True)
    assert re.search(r"as printed +[1-9]", first.out)
    assert re.search(r"the stage bound +0 ", first.out)

    again = hfsbench.reproduce("nahavandi", out=tmp_path)
    assert sorted(pd.read_parquet(tmp_path / "runs").finished_at) == sorted(runs.finished_at)
    assert again.path.read_text(encoding="utf-8") == again.markdown()
    assert all(note in first.out for table in again._tables for note in table.notes)


def test_naderis_size_tables_show_the_true_counts_beside_the_overstated_ones():
    binary, continuous, constraints = naderi_models.size_tables()
    # Five jobs on two stages of two machines. Model 4 has 10 pairs and 10 choices of machine at each stage.
    assert binary.rows[0] == [5, 2, "100 [200]", "60 [120]", "70 [90]", "40 [60]"]
    assert (continuous.rows[0][-1], constraints.rows[0][-1]) == ("11 [10]", "105 [185]")


def test_naderi_fills_every_table_and_says_what_it_scaled_down(tmp_path, monkeypatch):
    monkeypatch.setattr(naderi_tuning, "_QUICK_EVALUATIONS", 200)
    monkeypatch.setattr(naderi_models, "_QUICK_SECONDS", 0.02)
    monkeypatch.setattr(naderi_algorithms, "_PAPERS_BUDGET", Budget(evaluations=2000))
    monkeypatch.setattr(naderi_algorithms, "_QUICK_SHARE", 1e-4)
    monkeypatch.setattr(naderi_algorithms, "_EVALUATIONS", {300: 0, 10**9: 0.5})
    result = hfsbench.reproduce("naderi", out=tmp_path)
    assert "Table 9: 48 of the 480 shops, and 0.0001 of the n²m ms." in result.markdown()
    assert [cell[-4:] for cell in rows_of(result, "Table 5")[-1][2:]] == ["[12]", "[19]", "[16]", "[18]"]
    assert "Table 7: each run has 200 evaluations, not n²m ms." in result.markdown()
    (ranks,) = (row[1:] for row in rows_of(result, "Table 7") if row[0] == "Rank")
    assert [cell.split()[1] for cell in ranks] == ["[1]", "[5]", "[2]", "[3]", "[4]", "[6]"]
    assert len(rows_of(result, "Table 8")) == 14
    means = [cell.split()[0] for cell in rows_of(result, "Table 9")[-1][2:]]
    by_budget = rows_of(result, "Mean RPD")
    assert [row[0] for row in by_budget] == ["300 evaluations", "n*n*m*1e-05 ms", "n*n*m*0.0001 ms"]
    assert by_budget[-1][2:] == means


def test_a_long_reproduction_tunes_at_the_papers_own_budget(tmp_path):
    lab = Lab(None, tmp_path, 0.5)
    assert (naderi_tuning._budget(lab), lab.reductions) == ({"ms": "n*n*m"}, [])


def test_it_says_so_when_hpso_is_not_first():
    makespans = pd.DataFrame([[120, 130, 140, 110, 100]] * 3).to_numpy()
    rpds = naderi_algorithms._rpds_from_best(makespans)
    assert "hpso is not first: it is behind ils." in naderi_algorithms._place_of_hpso(rpds)
