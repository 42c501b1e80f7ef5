"""What a planner sees: the table printed back, what was left out, and the workbook with the schedule."""

import json
import re
import zipfile
from pathlib import Path

from hfsbench import Instance, check
from hfsbench.files.workbook import Workbook
from hfsbench.instances.schedules.certificates import claimed_schedule
from hfsbench.instances.schedules.schedule_files import write_schedule

EXAMPLE = Path(__file__).parents[2] / "examples" / "shops" / "paint-shop.xlsx"
TABLE = "Week 12\nJob,Cut,Sew,Notes\nmachines,2,1,\nShirt,4,3,rush\nCoat,5,7,\nTotal,9,10,\n"


def test_show_prints_the_role_of_each_row_column_and_sheet(cli, tmp_path):
    (tmp_path / "shop.csv").write_text(TABLE)
    lines = [
        re.split(r"\s\s+", line.strip()) for line in cli("instances", "show", tmp_path / "shop.csv").out.split("\n")
    ]
    assert lines[2] == ["role", "job names", "stage 1", "stage 2", "left out: a label"]
    roles = ["left out: title", "header", "machine counts", "job", "job", "left out: totals"]
    assert [line[1] for line in lines[3:9]] == roles
    sheets = json.loads(cli("instances", "show", EXAMPLE, "--json").out)["table"]["sheets"]
    assert sheets == {"Orders": "the shop", "Changeovers": "setups"}


def test_show_prints_a_table_that_is_refused_too(cli, tmp_path):
    (tmp_path / "shop.csv").write_text(TABLE.replace("Total,9,10", "Hours available,960,480"))
    code, out, err = cli("instances", "show", tmp_path / "shop.csv")
    assert (code, "in question" in out, "--ignore 'Hours available'" in err) == (2, True, True)


def test_solve_names_what_was_left_out_and_prints_warnings_plainly(cli, tmp_path):
    (tmp_path / "shop.csv").write_text(TABLE.replace("Total,9,10,", "Tent,400,300,\nTotal,409,310,"))
    code, out, err = cli("solve", tmp_path / "shop.csv", "--algorithm", "nehh")
    assert (code, "left out 'Week 12', 'Notes', 'Total'" in out) == (0, True)
    assert re.search(r"^Warning: .*'Tent' is far larger.*--ignore Tent", err, re.MULTILINE)


def test_solve_never_overwrites_the_file_of_changeovers(cli, tmp_path):
    (tmp_path / "shop.csv").write_text(TABLE)
    (changes := tmp_path / "changes.csv").write_text(",Shirt,Coat\nShirt,0,1\nCoat,2,0\n")
    code, _, err = cli("solve", tmp_path / "shop.csv", "--setups", f"Cut={changes}", "--out", changes)
    assert (code, "the shop's own file" in err) == (2, True)


def test_the_workbook_opens_on_a_summary_and_keeps_its_first_sheet_for_programs(tmp_path):
    names = {"name": "paint", "job_names": ["=A", "B"], "stage_names": ["Cut"], "machine_names": [["Saw"]]}
    data = {"due": [9, None], "weights": [2, 1], "setups": [[[0, 2], [4, 0]]], "objective": "tardiness"}
    shop, path = Instance([1], [[4], [3]], **names, **data), tmp_path / "plan.xlsx"
    write_schedule(shop, claimed_schedule(shop, [[[1, 0]]]), path, lower_bound=0)
    book = Workbook(path.read_bytes())
    assert book.names == ["Schedule", "Summary", "Machines", "Jobs"]
    assert b'activeTab="1"' in zipfile.ZipFile(path).read("xl/workbook.xml")
    summary = {row[0]: row[1] for row in book.rows("Summary")}
    figures = {"Total weighted tardiness": "4", "Makespan": "11", "Lower bound": "0", "Late jobs": "1", "=A": "2"}
    assert figures.items() <= summary.items()
    assert book.rows("Machines") == [
        ["Stage", "Machine", "Job", "Setup from", "Setup", "Start", "End", "Duration"],
        ["Cut", "Saw", "B", "", "", "0", "3", "3"],
        ["Cut", "Saw", "=A", "3", "4", "7", "11", "4"],
    ]
    assert book.rows("Jobs") == [
        ["Job", "Start", "Complete", "Due", "Late by", "Early by", "Weight"],
        ["=A", "7", "11", "9", "2", "", "2"],
        ["B", "0", "3", "", "", "", "1"],
    ]
    assert check(shop, path) == 4
