"""Planners' tables: long rows, or a grid of jobs and stages either way round."""

import re
import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.garbage_collection import collector_paused
from hfsbench.instances.instance import Instance
from hfsbench.instances.spreadsheets import TableWarning
from hfsbench.instances.spreadsheets.cells import Cells
from hfsbench.instances.spreadsheets.options import TableOptions, with_roles
from hfsbench.instances.spreadsheets.oversize import head_of, refuse_oversize
from hfsbench.instances.spreadsheets.questions import Answer, Fork, Inquiry, Question, listed, option
from hfsbench.instances.spreadsheets.roles.direction import direction, turned
from hfsbench.instances.spreadsheets.roles.frame import Frame
from hfsbench.instances.spreadsheets.roles.header import frame_of
from hfsbench.instances.spreadsheets.roles.long import pivoted
from hfsbench.instances.spreadsheets.roles.long_roles import long_table
from hfsbench.instances.spreadsheets.roles.rows import name_column, sort_rows
from hfsbench.instances.spreadsheets.sheets import Sources
from hfsbench.instances.spreadsheets.shop import shop_of
from hfsbench.instances.spreadsheets.vocabulary import folded

if TYPE_CHECKING:
    from hfsbench.files.workbook import Workbook

_MOST_WAYS_TRIED = 4
_MOST_CELLS_READ_AGAIN = 50_000
# From here up through `hfsbench.read`, so that a warning names the line that called it.
_USERS_FRAME = 7


@dataclass
class Attempt:
    """How far the reader came. ``frame`` has the roles of the file's rows and columns."""

    inquiry: Inquiry
    frame: Frame | None = None
    layout: str = "table"
    shop: Instance | None = None


@collector_paused()
def attempt(document: Document, options: TableOptions) -> Attempt:
    book = None
    if document.workbook:
        from hfsbench.files.workbook import Workbook

        book = Workbook(document.workbook)
    elif head := head_of(document.text):
        probe = _attempt(replace(document, text=head), None, options)
        # Any other fault may come from the cut.
        if past := [question for question in probe.inquiry.questions if "past the limit" in question]:
            raise InputError(past[0])
        refuse_oversize(document.text, len(head), probe.frame, probe.layout)
    return _attempt(document, book, options)


def accepted(found: Attempt, document: Document) -> Instance:
    """The shop, with its notes and warnings passed on; or an error with all the questions."""
    inquiry = found.inquiry
    if found.shop is None:
        raise InputError(inquiry.message())
    document.format = found.layout
    document.notes += inquiry.notes
    if inquiry.left_out:
        document.notes.append(f"left out {listed(dict.fromkeys(inquiry.left_out))}")
    for warning in inquiry.warnings:
        warnings.warn(f"{document.path}: {warning}", TableWarning, stacklevel=_USERS_FRAME)
    return found.shop


def _attempt(document: Document, book: "Workbook | None", options: TableOptions) -> Attempt:
    found = Attempt(Inquiry(options))
    try:
        _read(document, book, found)
    except Fork as fork:
        _ask_which_way(fork, document, book, options, found.inquiry)
    except InputError as error:
        found.inquiry.ask(str(error))
    else:
        _ask_again_with_roles(document, book, options, found)
    return found


def _ask_again_with_roles(document: Document, book: "Workbook | None", options: TableOptions, found: Attempt) -> None:
    """A row or column that is left out can change the roles of others, and so all further questions."""
    questions, settled = found.inquiry.questions, options
    about_roles = {
        text: each for text, each in questions.items() if re.match("--(ignore|role|job-column) ", each.likely)
    }
    for question in about_roles.values():
        settled = with_roles(settled, question.likely)
        if counts := re.search(r" --machines ([\d,]+)$", question.likely):
            document = replace(document, machines=tuple(map(int, counts[1].split(","))))
    if settled != options and found.frame and found.frame.codes.size <= _MOST_CELLS_READ_AGAIN:
        found.inquiry.questions = about_roles | _attempt(document, book, settled).inquiry.questions


def _read(document: Document, book: "Workbook | None", found: Attempt) -> None:
    sources, machines = Sources(document, book, found.inquiry), document.machines
    may_be_long = document.format in ("table", "long-table")
    frame = found.frame = frame_of(Cells(sources.grid), found.inquiry, may_be_long=may_be_long)
    frame.family_names = {folded(name) for table in sources.setups for name in table.afters or ()}
    if may_be_long and (table := long_table(frame, is_demanded=document.format == "long-table")):
        found.layout = "long-table"
        frame, rows = pivoted(table, machines)
    elif document.format == "long-table":
        raise InputError("no row has the headings job, stage and time")
    else:
        found.layout = direction(frame, machines) if document.format == "table" else document.format or ""
        if found.layout == "stage-table":
            frame = turned(frame, machines)
        else:
            frame.names = name_column(frame, machines)
        rows = sort_rows(frame)
    found.shop = shop_of(frame, rows, sources.setups, document.name, machines)


def _ask_which_way(
    fork: Fork, document: Document, book: "Workbook | None", options: TableOptions, inquiry: Inquiry
) -> None:
    """Each way is tried, so that none is offered that leads nowhere, and each comes with its own questions."""
    tried = {
        value: _attempt(replace(document, **{fork.option: value}), book, options).inquiry  # type: ignore[arg-type]
        for value in list(fork.ways)[:_MOST_WAYS_TRIED]
    }
    ways = [value for value in fork.ways if value not in tried or not tried[value].needs_edit] or list(fork.ways)
    likely = {value: " ".join([option(fork.option, value), *tried[value].likely]) for value in tried}
    answers = [Answer(likely.get(value, option(fork.option, value)), fork.ways[value]) for value in ways]
    if any("--machines" in answer.options for answer in answers):
        answers[-1] = answers[-1]._replace(case=f"{answers[-1].case}. Put in your own machine counts")
    inquiry.ask(str(fork), *answers)
    for value in filter(tried.__contains__, ways):
        for cause, answer in tried[value].questions.values():
            line = f"{fork.ways[value]}: {cause}"
            inquiry.questions[line] = Question(line, answer and answers[0].options)
