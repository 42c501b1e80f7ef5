import io
import sys

import pandas as pd
import pytest
import xlsxwriter

from hfsbench import InputError, rank
from hfsbench.results.importers import sheet
from tests.results.sweeps import figures, table

EXPECTED = {"NA": 0, "b": 7.5}
LONG = "instance,algorithm,seed,makespan\n1,NA,1,1000\n1,b,1,1100\n2,NA,1,200\n2,b,1,210\n"
SAVED = {
    "long": LONG,
    "no seed": "Problem,Method,Cmax (min)\n1,NA,1000\n1,b,1100\n2,NA,200\n2,b,210\n",
    "title and total": f"Results, final\n\n{LONG}Total,,,2510\n",
    "joined files": LONG + LONG.replace(",1,", ",2,"),
    "decimal commas": "instance;algorithm;makespan\nx;NA;1.000,0\nx;b;1.100,0\ny;NA;20,0\ny;b;21,0\n",
    "paper": "Instance,NA,b\nx,1000*,1100\ny,200,210\nAverage,600,655\n",
    "paper with sizes": "Table 9\nn,m,Algorithms,\n,,NA,b\n20,2,1000,1100\n,4,200,210\nAve.,,600,655\n",
    "paper with more": "No,n,m,LB,UB,NA,b,CPU time,Mean\n1,5,2,9,99,1000,1100,3,1050\n1,6,2,9,99,200,210,4,205\n",
    "paper with numbered rows": "Ta,NA,b\n11,1000,1100\n12,200,210\n13,400,430\n",
    "paper with a gap": ",NA,b\nz,-,7\nx,1000,1100\ny,200,210\n",
    "averages": f"{LONG}Average,NA,,600\nAverage,b,,655\n",
    "numbered anew": "n,instance,algorithm,makespan\n50,1,NA,1000\n50,1,b,1100\n20,1,NA,200\n20,1,b,210\n",
    "paper with spreads": "Instance,NA,NA std,t (s),b,b_sd,Nodes\nx,1000,2,3,1100,4,99\ny,200,1,2,210,3,50\n",
    "paper with seeds": "instance,seed,NA,b\nx,1,1000,1000\nx,2,,1200\ny,1,200,210\ny,2,,210\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_is_laid_out(form, tmp_path):
    (tmp_path / "t.csv").write_text(SAVED[form])
    ranking = rank(tmp_path / "t.csv")
    assert figures(ranking) == pytest.approx(EXPECTED)
    assert not ranking.verified
    assert ranking.notes[0].startswith("Unverified")


def test_utf16_workbooks_parquet_and_frames_read_alike(tmp_path):
    runs = table(NA=[1000, 200], b=[1100, 210])
    (tmp_path / "t.txt").write_text(LONG.replace(",", "\t"), encoding="utf-16")
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        page = book.add_worksheet()
        for at, row in enumerate([runs.columns, *runs.to_numpy()]):
            page.write_row(at + 2, 1, row)
    runs.to_parquet(tmp_path / "t.parquet")
    wide = runs.pivot(index="instance", columns="algorithm", values="makespan")
    for source in (*tmp_path.iterdir(), wide, wide.rename_axis(None), runs.set_index(["instance", "algorithm"])):
        assert figures(rank(source)) == pytest.approx(EXPECTED)


def test_no_file_can_claim_to_be_verified(tmp_path):
    runs = table(a=[5])
    runs.attrs["verified"] = True
    runs.to_parquet(tmp_path / "t.parquet")
    assert not rank(tmp_path / "t.parquet").verified


@pytest.mark.parametrize("form", ["long", "no seed", "joined files", "decimal commas", "paper"])
def test_large_files_read_as_small_ones_do(form, tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text(SAVED[form])
    small = rank(tmp_path / "t.csv").to_dict()
    monkeypatch.setattr(sheet, "_LARGE_FILE_BYTES", 0)
    assert rank(tmp_path / "t.csv").to_dict() == small


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.replace("210", "21O"), "line 5, column 'makespan': '21O' is not a number"),
        (LONG.replace("210", "-210"), "line 5, column 'makespan': -210 cannot be a makespan"),
        (LONG.replace("1,b,1", ",b,1"), "line 3, column 'instance': the instance is missing"),
        (LONG.replace("makespan", "makspan"), "needs a column 'makespan'. Did you mean 'makspan'?"),
        ("instance,a,b\nx,0.00,1.2\n", "give makespans, not RPDs"),
        ("instance,a,b\nx,5,6\ny,5,six\n", "line 3, column 'b': 'six' is not a number"),
        ("instance,a,a\nx,5,6\n", "2 columns have the heading 'a'"),
        ("instance;a;b\nx;1.234;999\n", "--decimal"),
        ("instance,algorithm,makespan\n", "it holds no runs"),
        ("1,2\n3,4\n", "found no headings"),
        ("PAR1 and no more", "Parquet file is damaged"),
        ("", "empty"),
    ],
)
def test_a_bad_table_gets_one_message_with_its_place(text, message, cli, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    outcome = cli("rank", tmp_path / "t.csv", "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith(f"Error: {tmp_path / 't.csv'}: ")
    assert message in outcome.err


@pytest.mark.parametrize(("name", "message"), [("absent", "no such folder or file"), ("", "no result folder")])
def test_a_path_without_results_is_refused(name, message, cli, tmp_path):
    outcome = cli("rank", tmp_path / name)
    assert outcome.code == 2
    assert message in outcome.err


def test_labels_that_differ_only_in_case_are_said():
    assert "differ only in case, and are kept apart: ILS and ils" in " ".join(rank(table(ILS=[5], ils=[6])).notes)


def test_a_repeated_run_is_said():
    assert "appear again in 1 row" in " ".join(rank(pd.concat([table(a=[5])] * 2)).notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Instance,A,B\nx,0.5,1.2\ny,0.1,2.2\n", "over 3 times another (0.1 by A and 2.2 by B)"),
        ("instance,algorithm,swarm,makespan\nx,A,10,10\nx,A,50,14\nx,B,10,11\n", "differ in swarm"),
        ("instance,algorithm,makespan,feasible\nx,A,5,False\nx,B,11,True\n", "infeasible: 1 run"),
    ],
)
def test_figures_that_may_not_be_comparable_get_a_note(tmp_path, text, note):
    (tmp_path / "t.csv").write_text(text)
    assert note in " ".join(rank(tmp_path / "t.csv").notes)


def test_a_table_with_a_column_per_instance_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text(",ta001,ta002,ta003\nHPSO,1278,1359,1081\nILS,1280,1360,1090\n")
    with pytest.raises(InputError, match="named like instances"):
        rank(tmp_path / "t.csv")


TARDY = "instance,algorithm,{}\nx,a,0\nx,b,8\n"


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        (TARDY.format("Total tardiness"), None),
        (TARDY.format("value"), "tardiness"),
        (TARDY.format("objective"), "tardiness"),
        ("instance,algorithm,makespan,tardiness\nx,a,9,0\nx,b,7,8\n", "tardiness"),
        ("instance,algorithm,objective,value\nx,a,Tardiness,0\nx,b,tardiness,8\n", None),
        ("instance,algorithm,objective,value\nx,a,Cmax,9\nx,a,TWT,0\nx,b,TWT,8\n", "tardiness"),
        ("instance,a,b\nx,0,8\n", "tardiness"),
        ("instance,objective,a,b\nx,flow time,7,5\nx,tardiness,0,8\n", "tardiness"),
    ],
)
@pytest.mark.parametrize("large", [0, 10**6])
def test_a_heading_a_column_or_an_option_says_the_objective(text, objective, large, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "_LARGE_FILE_BYTES", large)
    (tmp_path / "t.csv").write_text(text)
    ranking = rank(tmp_path / "t.csv", objective=objective)
    assert (ranking.measure, figures(ranking)) == ("RDI", {"a": 0, "b": 100})
    assert "again" not in str(ranking.notes)


@pytest.mark.parametrize("further", [{"tardiness": 0}, {"value": 3}, {"objective": "minimise"}, {"objective": None}])
def test_a_table_of_makespans_stays_one_whatever_else_it_has(further):
    assert figures(rank(table(a=[100], b=[110]).assign(**further))) == {"a": 0, "b": 10}


@pytest.mark.parametrize(
    ("text", "objective", "message"),
    [
        (LONG, "tardiness", "needs a column 'tardiness'"),
        (LONG, "tardyness", "Did you mean 'tardiness'"),
        ("instance,algorithm,objective,value\nx,a,energy,5\n", None, "line 2, column 'objective': unknown objective"),
        ("instance,algorithm,objective,value\nx,a,twt,5\nx,b,,5\n", None, "line 3.*the objective is missing"),
        ("instance,a,b\nx,-1,8\n", "tardiness", "-1 cannot be a total tardiness"),
    ],
)
def test_a_doubtful_objective_is_refused(text, objective, message, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        rank(tmp_path / "t.csv", objective=objective)


def paper(tmp_path, heading, cells):
    (tmp_path / "t.csv").write_text(f"Instance,{heading},NA,b\nx,{cells[0]},1000,1100\ny,{cells[1]},200,210\n", "utf-8")
    return tmp_path / "t.csv"


@pytest.mark.parametrize("heading", ["Optimal", "Best known value", "Best-known makespan", "Cmax*", "Valor óptimo"])
def test_a_reference_is_no_algorithm(tmp_path, heading):
    path = paper(tmp_path, heading, [500, 100])
    assert figures(ranking := rank(path)) == pytest.approx(EXPECTED)
    assert any(heading in note and "--reference best-known" in note for note in ranking.notes)
    assert figures(rank(path, reference="best-known")) == pytest.approx({"NA": 100, "b": 115})


def test_rows_of_optimal_values_are_no_runs(tmp_path):
    (tmp_path / "t.csv").write_text(f"{LONG}1,Optimal,,500\n2,Optimal,,100\n")
    assert figures(rank(tmp_path / "t.csv", reference="best-known")) == pytest.approx({"NA": 100, "b": 115})


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Number of machines", [500, 90]), ("No. of jobs", [500, 90]), ("Koneet", [5, 10]), ("Optimal", [1, 0])],
)
def test_a_size_or_a_flag_is_no_algorithm(tmp_path, heading, cells):
    assert figures(rank(paper(tmp_path, heading, cells))) == pytest.approx(EXPECTED)


@pytest.mark.parametrize("heading", ["Best fit", "2-opt"])
def test_an_algorithm_may_have_such_a_word_in_its_name(tmp_path, heading):
    assert heading in figures(rank(paper(tmp_path, heading, [990, 200])))


def test_a_guessed_code_page_is_named(tmp_path):
    (tmp_path / "t.csv").write_text(LONG.replace("NA", "遗传算法").replace(",b,", ",禁忌搜索,"), "gb18030")
    ranking = rank(tmp_path / "t.csv")
    assert (set(figures(ranking)), "taken as gb18030" in ranking.notes[1]) == ({"遗传算法", "禁忌搜索"}, True)


def test_an_ascii_terminal_gets_accents_escaped(cli, tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text(LONG.replace("NA", "Recuit simulé"), "utf-8")
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    assert cli("rank", tmp_path / "t.csv").code == 0
    assert b"\nRecuit simul\\xe9 " in terminal.buffer.getvalue()
