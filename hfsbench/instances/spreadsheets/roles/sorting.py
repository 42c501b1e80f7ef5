"""Applies the rules to a table with a row for each job: to its rows, to its columns, and to its sums."""

import re

import numpy as np

from hfsbench._errors import InputError, unknown
from hfsbench.instances.spreadsheets.cells import TIME, WORD
from hfsbench.instances.spreadsheets.measures import NOTHING, measure_alone, measure_in
from hfsbench.instances.spreadsheets.pointing import named
from hfsbench.instances.spreadsheets.questions import Question, offer
from hfsbench.instances.spreadsheets.roles.lines import JOB, STAGE
from hfsbench.instances.spreadsheets.roles.rules import RULES, SUM_RULES, apply
from hfsbench.instances.spreadsheets.table import Table
from hfsbench.instances.spreadsheets.vocabulary import meaning_of, telling_names


def sort_rows(table: Table) -> list[int]:
    """Returns the rows that look like totals, and wait for `sort_sums`."""
    down, (rows, columns) = table.down, (np.array(axis.having(""), np.intp) for axis in (table.down, table.across))
    kinds = table.kinds(rows, columns)
    is_time = kinds == TIME
    is_numeric = is_time.sum(axis=0) >= np.maximum((kinds == WORD).sum(axis=0), 1)
    is_numeric &= np.array([table.across.said(at) != "label" for at in columns.tolist()], bool)
    nameless = rows[table.codes[rows, table.across.labels[-1]] == 0].tolist() if table.across.labels else []
    for row in nameless:
        # With several columns of labels, a word such as "Total" may stand in any of them.
        first = next(filter(None, table.texts(row, columns[:8])), "")
        down.names[row] = first if meaning_of(first).role else ""
    # Most rows have times and a name that says nothing, and need no closer look.
    is_odd = ~is_time[:, is_numeric].any(axis=1) | np.isin(rows, [*telling_names(down.names), *down.given])
    is_odd[: None if any(down.groups) else 4] = True
    down.mark(rows[~is_odd].tolist(), "job")
    apply(RULES, table.turned(), JOB, rows[is_odd].tolist(), columns[is_numeric])
    totals = {row for row in rows[is_odd].tolist() if down.said(row) == "total"}
    is_named = nameless and any(down.names[row] for row in _jobs(table) if row not in totals)
    return sorted(
        row for row in totals.union(nameless if is_named else ()) if down.roles[row] == "job" and row not in down.given
    )


def sort_columns(table: Table) -> None:
    across, jobs = table.across, _jobs(table)
    across.given |= {at: "time" for at in stated_stages(table) if at not in across.given}
    if not table.log.options.stage_columns:
        ask_for_quantities(table, jobs)
    apply(RULES + SUM_RULES, table, STAGE, across.having(""), jobs)
    if "time" not in across.roles:
        raise InputError("the table has no column of times")
    for column in across.having("left out: a label"):
        if column > across.roles.index("time") and across.said(column) == "label":
            _refuse_spilled_time(table, column, jobs)
    apply_units(table, jobs)


def sort_sums(table: Table, rows: list[int]) -> None:
    if not rows:
        return
    down = table.down
    apply(SUM_RULES, table.turned(), JOB, rows, table.across.having("time"))
    jobs = _jobs(table)
    last = max((row for row in rows if down.roles[row] != "job" and row > jobs[0]), default=len(down.roles))
    if below := [row for row in jobs if row > last and row not in down.given]:
        table.doubt(down, below, f"is below the totals in {down.names[last]!r:.40}", "ignore", "job")


def _jobs(table: Table) -> list[int]:
    if not (jobs := table.down.having("job")):
        raise InputError("the table has no job with times")
    return jobs


def stated_stages(table: Table) -> list[int]:
    """The columns that --stage-columns names, in its order."""
    across, columns = table.across, []

    def find(name: str) -> list[int]:
        return [at for at in named(across, name) if across.roles[at] in ("", "time", "setup")]

    for text in table.log.options.stage_columns:
        if table.layout == "long-table" and text == table.corner:
            continue
        for name in [text] if find(text) else map(str.strip, text.split(",")):
            if not find(name):
                raise unknown("stage", name, {across.groups[at] or across.names[at]: 0 for at in across.having("")})
            columns += find(name)
    return columns


def ask_for_quantities(table: Table, rows: list[int]) -> None:
    """Rates need quantities. If one column alone states no time, it may hold them, as "Bottles" or "Batch (kg)" do."""
    across, counts = table.across, table.down.first("machines")
    measures = {at: measure_in(across.name(at)) for at in across.having("")}
    topics = {at: across.given.get(at) or meaning_of(across.name(at)).topic or across.said(at) for at in measures}
    has_rates = any(measures[at].per == "rate" and not topics[at] for at in measures)
    if not has_rates or "quantity" in topics.values() or table.log.options.quantity:
        return
    plain = [at for at, measure in measures.items() if measure.foreign or (measure == NOTHING and not topics[at])]
    plain = [at for at in plain if at not in across.given and (table.kinds(rows, [at]) == TIME).all()]
    if len(plain) == 1 and (counts is None or not table.codes[counts, plain[0]]):
        cause = "the table holds rates, but no heading says which column has the quantities"
        raise Question(cause, *(offer(across.handle(plain), role) for role in ("quantity", "ignore")))


def apply_units(table: Table, rows: list[int]) -> None:
    """One column of units holds for all the times in its row. Of several, each holds for the column before it."""
    units = table.across.having("unit")
    for unit in units:
        table.codes, its_rows = table.codes.copy(), np.array(rows)
        columns = [at for at in table.across.having("time", "setup") if len(units) == 1 or at == unit - 1]
        for code in np.unique(codes := table.codes[rows, unit]).tolist():
            text, where = table.cells.texts[code], np.ix_(its_rows[codes == code], np.array(columns, np.intp))
            if text not in ("", "-") and (measure_alone(text) == NOTHING or measure_alone(text).foreign):
                place = table.line(int(its_rows[codes == code][0]), unit)
                table.log.faults.append(f"{place}: {text!r:.40} is no unit of time. Write s, min, h or d")
            else:
                table.codes[where] = table.cells.measured(table.codes[where], measure_alone(text))


def refuse_short_rows(table: Table) -> None:
    """Of the file's own table. A row that ends early may have lost a cell anywhere, which would shift its times."""
    grid, down = table.cells.grid, table.down
    rows, last = down.having("job", "time", "operation"), max(table.across.having("job", "time"))
    if short := [row for row in rows if grid.widths[row] <= last and row not in down.given and any(grid.rows[row][1:])]:
        offers = [
            offer(down.handle(short), "time", "if only skips are missing, at the end"),
            offer(down.handle(short), "ignore", "to leave such rows out"),
        ]
        # One number under the table is more likely a figure than a job.
        is_footer = short == rows[-len(short) :] and all(grid.widths[row] <= 2 < last for row in short)
        others = f", as have {len(short) - 1:,} more" * (len(short) > 1)
        cause = f"has fewer cells than the header{others}. If a cell was lost before the end, write it in"
        table.doubt(down, short, cause, *offers[:: -1 if is_footer else 1])


def _refuse_spilled_time(table: Table, column: int, rows: list[int]) -> None:
    """An unquoted 1,200 becomes two cells, and pushes its row's last time into the notes that follow."""
    numbered = np.array(rows)[table.kinds(rows, [column])[:, 0] == TIME].tolist()
    for row in numbered if len(numbered) < len(rows) else ():
        if any(re.fullmatch(r"\d{3}", cell) for cell in table.texts(row, slice(2, column + 1))):
            return table.log.faults.append(
                f"{table.down.where(row)} has a number under {table.across.names[column]!r:.40}, so a time with a "
                "thousands separator may have been split. Write it without one"
            )
