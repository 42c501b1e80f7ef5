"""An empty workbook with a place for all that a table can hold."""

from pathlib import Path

from hfsbench._errors import InputError
from hfsbench.files.text import replacing
from hfsbench.files.workbook_writing import new_workbook, write_cells
from hfsbench.instances.spreadsheets.vocabulary import folded

_HELP = (
    "Jobs: write each stage's number of machines in the row 'machines', and then a row for each job.",
    "Times are in minutes. For another unit, change (min) to (s) or (h). A blank time is a skip.",
    "Family, Quantity, Release, Due and Weight may stay empty.",
    "Release and Due are the working time from the start of the plan, and not calendar dates.",
    "Weight is a whole number. A job of weight 3 matters three times as much as one of weight 1.",
    "With a Quantity, say what the times are for: head them (min/pc) or (min/job).",
    "Changeovers: for each stage, the setup from the family of the row to that of the column. A blank is 0.",
    "The row 'start' has the setup before a machine's first job.",
)


def write_template(path: Path, stages: list[str], families: list[str]) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: end the name in .xlsx")
    for option, names in (("--stages", stages), ("--families", families)):
        if not all(names) or len(set(map(folded, names))) < len(names):
            raise InputError(f"{option} takes different names with commas between them, as in Cut,Sew,Pack")
    if path.exists():
        raise InputError(f"{path}: this file exists, and may be filled in already. Choose another name")
    data = ["Family", "Quantity", "Release (min)", "Due (min)", "Weight"]
    with replacing(path) as scratch, new_workbook(scratch) as book:
        bold, jobs = book.add_format({"bold": True}), book.add_worksheet("Jobs")
        write_cells(jobs, 0, ["Job", *(f"{stage} (min)" for stage in stages), *data], bold)
        write_cells(jobs, 1, ["machines", *[1] * len(stages)])
        jobs.freeze_panes(2, 1)
        jobs.set_column(0, len(stages) + len(data), 16)
        changeovers = book.add_worksheet("Changeovers")
        changeovers.set_column(0, len(families), 16)
        for at, stage in enumerate(stages):
            top = at * (len(families) + 4)
            write_cells(changeovers, top, [f"{stage} (min)"], bold)
            write_cells(changeovers, top + 1, ["from \\ to", *families], bold)
            for row, name in enumerate(["start", *families], top + 2):
                write_cells(changeovers, row, [name], bold)
        help_sheet = book.add_worksheet("Help")
        for row, line in enumerate(_HELP):
            write_cells(help_sheet, row, [line])
