"""The steps of one reading, and what the user gets from all the readings of a table."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.garbage_collection import collector_paused
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.spreadsheets import TableWarning
from hfsbench.instances.spreadsheets.options import Options
from hfsbench.instances.spreadsheets.oversize import head_of, refuse_oversize
from hfsbench.instances.spreadsheets.pointing import table_of
from hfsbench.instances.spreadsheets.questions import Log, Question, listed
from hfsbench.instances.spreadsheets.roles.direction import with_jobs_in_rows
from hfsbench.instances.spreadsheets.roles.header import find_header
from hfsbench.instances.spreadsheets.roles.long import sort_long_rows
from hfsbench.instances.spreadsheets.roles.pivot import pivoted
from hfsbench.instances.spreadsheets.roles.sorting import refuse_short_rows, sort_columns, sort_rows, sort_sums
from hfsbench.instances.spreadsheets.roles.stages import stages_of
from hfsbench.instances.spreadsheets.sheets import Sheets, Source
from hfsbench.instances.spreadsheets.shop import shop_of
from hfsbench.instances.spreadsheets.survey import Attempt, survey
from hfsbench.instances.spreadsheets.vocabulary import folded

# How many ways through its questions are tried for a small table, and how many cells all those ways may have.
_MOST_WAYS, _MOST_CELLS = 36, 500_000
# From here up through `hfsbench.read`, so that a warning names the line that called it.
_USERS_FRAME = 8


@collector_paused()
def read_table(document: Document, options: Options, watch: Callable[[Attempt], None] | None) -> Instance:
    """``watch`` gets the likeliest reading with the user's own options, even if the table is refused."""
    if head := head_of(document.text):
        probe = partial(_attempt, Source(replace(document, text=head)))
        refuse_oversize(document.text, len(head), survey(probe(options), probe, 1).last)
    read = partial(_attempt, Source(document))
    first = read(options)
    ways = min(_MOST_WAYS, _MOST_CELLS // first.table.codes.size) if first.table else _MOST_WAYS
    outlook = survey(first, read, ways)
    if watch:
        watch(replace(outlook.last, log=replace(outlook.last.log, options=options)))
    if first.shop is None or first.table is None:
        raise InputError(outlook.message())
    document.format = first.table.layout
    document.notes += first.log.notes + [f"left out {listed(dict.fromkeys(first.log.left_out))}"] * bool(
        first.log.left_out
    )
    for warning in first.log.warnings:
        share = ways // len(first.log.warnings)
        text = survey(Attempt(first.log, question=warning), read, share).message() if share else warning
        warnings.warn(f"{document.path}: {text}", TableWarning, stacklevel=_USERS_FRAME)
    return first.shop


def _attempt(source: Source, options: Options) -> Attempt:
    attempt = Attempt(Log(options))
    try:
        _read(source, attempt)
    except Question as question:
        attempt.question = question
    except InputError as error:
        attempt.refusal = str(error)
    return attempt


def _read(source: Source, attempt: Attempt) -> None:
    sheets = Sheets(source, attempt.log)
    as_filed = attempt.table = table_of(sheets.cells, attempt.log)
    as_filed.family_names = {folded(name) for each in sheets.setups for name in each.afters or ()}
    find_header(as_filed, sheets.roles)
    if sort_long_rows(as_filed):
        table, totals = pivoted(as_filed), []
    else:
        table = with_jobs_in_rows(as_filed)
        totals = sort_rows(table)
    sort_columns(table)
    sort_sums(table, totals)
    refuse_short_rows(as_filed)
    stages, jobs = stages_of(table), table.down.having("job")
    check_size(len(jobs), len(stages))
    check_stored_times(len(jobs) * table.across.roles.count("time"))
    table.refuse_merges(jobs, {column: at for at, stage in enumerate(stages) for column in stage.columns})
    attempt.shop = shop_of(table, stages, sheets, source.document.name)
