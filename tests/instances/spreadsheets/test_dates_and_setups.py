"""What planners' tables hold besides times: dates, weights, families, quantities and setups."""

from pathlib import Path

import pytest

from hfsbench import InputError, Instance, read
from hfsbench.files.workbook import Workbook
from hfsbench.instances.sources import resolve
from hfsbench.instances.spreadsheets import TableWarning
from tests.instances.spreadsheets.answers import after_answering

EXAMPLE = Path(__file__).parents[3] / "examples" / "shops" / "paint-shop.xlsx"
TIMES = [[4, 5], [6, 7], [1, 2]]
PLAIN = "Job,Cut,Sew / machines,1,2 / A,4,5 / B,6,7 / C,1,2"
JOBS = "Job,Family,Cut,Sew / machines,,1,2 / A,x,4,5 / B,y,6,7 / C,x,1,2"
MATRIX, CHANGES = ",x,y / x,0,3 / y,5,0", [[0, 3], [5, 0]]
AT_CUT = Instance([1, 2], TIMES, families=[0, 1, 0], setups=[CHANGES, None])
AT_BOTH = Instance([1, 2], TIMES, families=[0, 1, 0], setups=[CHANGES, CHANGES])


@pytest.mark.parametrize(
    "text",
    [
        "Job,Cut,Sew,Release,Due,Weight / A,4,5,0,120,1 / B,6,7,3,,3",
        "Auftrag;Liefertermin (h);Gewichtung;Freigabe (min);Sägen (min);Nähen (min) / A;2;;;4;5 / B;-;3;3;6;7",
        "stage,A,B / Cut,4,6 / Sew,5,7 / Due time,120, / Release time,0,3 / Weight,1,3",
        "job,stage,time,due,release,weight / A,Cut,4,120,0,1 / A,Sew,5,,, / B,Cut,6,,3,3 / B,Sew,7,,3,3",
    ],
)
def test_dates_and_weights_are_read_in_every_layout(file, text):
    shop = Instance([1, 2], TIMES[:2], release=[0, 3], due=[120, None], weights=[1, 3])
    assert read(file(text), machines="1,2") == shop


@pytest.mark.parametrize("date", ["2026-03-02", "2.3.2026", "3/2", "Monday", "2 Mar", "46083", "20260302"])
def test_a_calendar_date_is_refused_with_advice(file, date):
    path = file(f"Job,Cut,Due / machines,1, / A,4,{date}")
    assert after_answering(path, "calendar date.*working time from the start") == Instance([1], [[4]])


@pytest.mark.parametrize(
    ("heading", "cell", "cause", "due"), [("Due (days)", "2", "in days", 2880), ("Due", "14:00", "time of day", 840)]
)
def test_days_and_times_of_day_are_asked_about(file, heading, cell, cause, due):
    assert after_answering(file(f"Job,Cut (min),{heading} / machines,1, / A,4,{cell}"), cause).due.tolist() == [due]


def test_a_column_under_an_unknown_heading_gets_its_role_from_an_option(file):
    path = file("Job,Cut,Ship / machines,1, / A,4,30")
    assert after_answering(path, "no machine count", 1).due.tolist() == [30]
    assert read(path, role={"Ship": "release"}).release.tolist() == [30]


def test_times_beside_a_quantity_are_asked_about_unless_the_headings_say(file):
    path = file("Job,Qty,Cut,Oven / machines,,1,1 / A,10,4,5")
    assert [after_answering(path, "per piece", at).times.tolist() for at in (0, 1)] == [[[40, 50]], [[4, 5]]]
    stated = file("Job,Qty,Cut (min/pc),Oven (h/job),Fill (pcs/h) / A,10,4,1,120")
    assert read(stated, machines="1,1,1").times.tolist() == [[40, 60, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Setup Cut,Cut,Setup Sew,Sew / A,1,4,2,5 / B,3,6,0,7",
        ",Cut,,Sew, / Job,Setup,Run,Setup,Run / A,1,4,2,5 / B,3,6,0,7",
        "Order,Operation,Setup,Run time / A,Cut,1,4 / A,Sew,2,5 / B,Cut,3,6 / B,Sew,0,7",
    ],
)
def test_an_operations_setup_holds_whatever_came_before(file, text):
    shop = Instance([1, 2], TIMES[:2], setups=[[[1, 3]] * 2, [[2, 0]] * 2], initial_setups=[[1, 3], [2, 0]])
    assert read(file(text), machines="1,2") == shop


@pytest.mark.parametrize(
    ("further", "shop"),
    [
        ({"Setups Cut": MATRIX}, AT_CUT),
        ({"Setups Cut": ",y,x / x,3,- / y,-,5"}, AT_CUT),
        ({"Setups Cut": "to \\ from,x,y / x,0,5 / y,3,0"}, AT_CUT),
        ({"Changeovers": "Stage,From,To,Time / Cut,x,y,3 / Cut,y,x,5"}, AT_CUT),
        ({"Rüstzeiten": f"Cut / {MATRIX} /  / Sew / {MATRIX}"}, AT_BOTH),
        (
            {"Setups Sew": ",A,B,C / A,0,1,2 / B,3,0,4 / C,5,6,0 / start,7,8,9"},
            Instance([1, 2], TIMES, setups=[None, [[0, 1, 2], [3, 0, 4], [5, 6, 0]]], initial_setups=[None, [7, 8, 9]]),
        ),
    ],
)
def test_changeovers_are_read_from_further_sheets(sheets, further, shop):
    assert read(sheets({"Jobs": JOBS} | further)) == read(sheets(further | {"Jobs": JOBS})) == shop


@pytest.mark.parametrize(
    "further",
    [
        {"Orders": "No,Customer,Order,Price,Due,Weight / 1,X,C,9,,1 / 2,Y,A,9,30,2 / 3,Z,B,9,40,1"},
        {"Orders": "Job,B,A,C / Due,40,30, / Weight,1,2,1"},
        {"Due dates": "B,40 / A,30 / C,-", "Weights": "Job,Wert / A,2 / B,1 / C,1"},
    ],
)
def test_the_jobs_data_is_read_from_further_sheets(sheets, further):
    shop = Instance([1, 2], TIMES, due=[30, 40, None], weights=[2, 1, 1])
    assert read(sheets(further | {"Jobs": PLAIN})) == shop


@pytest.mark.parametrize(
    "text",
    [
        "Due dates in hours / Job,Due / A,1 / B,2 / C,3",
        "Job,Due / ,h / A,1 / B,2 / C,3",
        "Job,Due,Unit / A,1,h / B,120,min / C,3,h",
    ],
)
def test_a_further_sheets_unit_counts_wherever_it_stands(sheets, text):
    assert read(sheets({"Jobs": PLAIN, "Orders": text}), unit="min").due.tolist() == [60, 120, 180]


def test_families_on_a_sheet_of_their_own_serve_the_changeovers(sheets):
    assert read(sheets({"Jobs": PLAIN, "Kinds": "Job,Family / A,x / B,y / C,x", "Setups Cut": MATRIX})) == AT_CUT


def test_a_misspelt_job_on_a_further_sheet_is_not_taken_for_one_without_a_due_time(sheets):
    with pytest.raises(InputError, match="no row for 'B'"):
        read(sheets({"Jobs": PLAIN, "Orders": "Job,Due / A,30 / Bb,40 / C,9"}))


def test_with_the_sheet_option_a_further_sheet_of_data_is_read_only_on_request(sheets):
    path = sheets({"Jobs": PLAIN, "Orders": "Job,Due / A,30 / B,40 / C,9"})
    with pytest.warns(TableWarning, match="--role Due=due"):
        assert read(path, sheet="Jobs") == Instance([1, 2], TIMES)
    assert read(path, sheet="Jobs", role="Due=due").due.tolist() == [30, 40, 9]


def test_changeovers_that_name_no_stage_are_asked_about(sheets):
    path = sheets({"Jobs": JOBS, "Setups": MATRIX})
    assert [after_answering(path, "for which stage", at) for at in (0, 1)] == [AT_BOTH, AT_CUT]
    assert after_answering(sheets({"Jobs": JOBS, "Vaihdot": MATRIX}), "may hold setup times") == AT_BOTH


def test_a_matrix_that_lacks_a_family_is_refused(sheets):
    with pytest.raises(InputError, match="no setups for 'y'"):
        read(sheets({"Jobs": JOBS, "Setups Cut": MATRIX.replace("y", "z")}))


def test_a_sheet_that_looks_like_setups_is_never_passed_over_in_silence(sheets):
    with pytest.warns(TableWarning, match="--setups Vaihdot"):
        read(sheets({"Jobs": JOBS, "Vaihdot": MATRIX}), sheet="Jobs")


def test_a_merged_family_holds_for_all_its_jobs(sheets):
    path = sheets({"Jobs": "Job,Family,Cut / machines,,1 / A,x,4 / B,,3 / C,y,1"}, merged=["B3:B4"])
    assert read(path).families.tolist() == [0, 0, 1]


def test_an_experiment_finds_a_file_of_changeovers_beside_it(file, tmp_path):
    file(JOBS + " / Total so far,,9,9")
    file(MATRIX, "changes.csv")
    entry = {"file": "shop.csv", "setups": {"Cut": "changes.csv"}, "ignore": ["Total so far"]}
    assert resolve(entry, tmp_path) == [AT_CUT]


def test_the_example_workbook_holds_all_of_it():
    shop = read(EXAMPLE)
    assert shop.stage_names == ("Sand", "Paint", "Oven", "Pack")
    assert (shop.machines, shop.times[1].tolist(), shop.weights[1]) == ((2, 1, 2, 1), [48, 32, 90, 12], 3)
    assert (shop.release[4], shop.due[1], shop.initial_setups[0][1], shop.setups[1][1, 0]) == (30, 210, 15, 40)


def test_the_template_reads_once_it_is_filled_in(cli, sheets, tmp_path):
    path = tmp_path / "empty.xlsx"
    assert cli("instances", "template", path, "--stages", "Cut,Sew", "--families", "x,y").code == 0
    assert "exists" in cli("instances", "template", path).err
    book = Workbook(path.read_bytes())
    tables = {name: " / ".join(map(",".join, book.rows(name))) for name in book.names}
    tables["Jobs"] = tables["Jobs"].replace("machines,1,1", "machines,1,2")
    assert read(sheets(tables | {"Jobs": tables["Jobs"] + " / A,4,5 / B,6,7 / C,1,2"})) == Instance([1, 2], TIMES)
    tables["Jobs"] += " / A,4,5,x / B,6,7,y / C,1,2,x"
    tables["Changeovers"] = tables["Changeovers"].replace("/ x,, / y,,", "/ x,,3 / y,5,", 1)
    assert read(sheets(tables)) == AT_CUT
