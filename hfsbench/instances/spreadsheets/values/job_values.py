"""The jobs' dates, weights, quantities and families, from their own table or from a further sheet."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from hfsbench.files.numerals import is_number, parse_number
from hfsbench.instances.limits import MAX_TIME, MAX_WEIGHT
from hfsbench.instances.spreadsheets.cells import TIME, Cells, split_measure
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, are_units, combined, measure_alone, measure_in
from hfsbench.instances.spreadsheets.options import JOB_DATA, Options
from hfsbench.instances.spreadsheets.questions import Log, Question, listed, offer
from hfsbench.instances.spreadsheets.table import TOP
from hfsbench.instances.spreadsheets.values.series import DATES, Series, date_measure, stated_measure
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, is_unsure, meaning_of, words_of

# 2026-03-02, 2/3, 2.3., Monday and 2 Mar.
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d|\d\d?(?:/\d\d?|\.\d\d?\.)$|[^\W\d]{2}|\d\d?\.?[ -][^\W\d]{3}")


@dataclass
class JobSheet:
    """A sheet with a row for each job and no times. ``roles`` has the column of each of its `JOB_DATA`."""

    name: str
    cells: Cells
    codes: np.ndarray
    headings: list[str]
    roles: dict[str, int]
    titles: list[str]

    def texts(self, column: int) -> list[str]:
        return [self.cells.texts[code] for code in self.codes[:, column].tolist()]

    @property
    def others(self) -> list[int]:
        return [at for at in range(len(self.headings)) if at not in self.roles.values()]

    @property
    def names(self) -> list[list[str]]:
        """The `folded` cells of each of the `others`, one of which names the jobs."""
        return [list(map(folded, self.texts(at))) for at in self.others]


def job_sheet(name: str, cells: Cells, options: Options) -> JobSheet | None:
    """Either way round. Every column of numbers but the first must be known, or it may be a stage."""
    given = {folded(text): role for text, role in options.roles.items()}

    def role_of(heading: str) -> str | None:
        role, topic, is_whole = meaning_of(heading)
        return given.get(folded(heading)) or (topic if is_whole and not is_unsure(heading) else role)

    for codes in (cells.codes, cells.codes.T):
        above, codes = np.split(codes, [np.argmax(np.count_nonzero(codes[:TOP], axis=1) > 1)])
        has_header = not (cells.kinds[codes[0, 1:]] == TIME).any()
        headings = [cells.texts[code] if has_header else "" for code in codes[0].tolist()]
        codes, roles = codes[has_header:], list(map(role_of, headings))
        # A sheet that is named "Due dates" needs no such heading over its one column of values.
        if len(roles) == 2 and roles[1] in (None, "time", "dates"):
            roles[1] = role_of(name)
        has_numbers = (cells.kinds[codes] == TIME).any(axis=0)
        found = {role: at for at, role in enumerate(roles) if role in JOB_DATA and codes[:, at].any()}
        is_known = all(
            role not in (None, "time", "setup") or not has_numbers[at] for at, role in enumerate(roles) if at
        )
        if found and is_known and len(roles) > len(found) == sum(role in found for role in roles):
            return JobSheet(name, cells, codes, headings, found, [cells.texts[code] for code in above[above > 0]])
    return None


def joined(sheet: JobSheet, jobs: list[str], log: Log) -> list[Series]:
    """In the order of the jobs, which are found in the column that has the most of their names."""
    wanted, leave = list(map(folded, jobs)), offer(sheet.name, "ignore")
    names = max(sheet.names, key=lambda column: len(set(column) & set(wanted)))
    rows = {name: at for at, name in enumerate(names) if name}
    if len(set(wanted) & set(rows)) < sum(map(set(wanted).__contains__, filter(None, names))):
        raise Question(f"the sheet {sheet.name!r:.40} has several rows for one job", leave)
    if missing := [job for job, name in zip(jobs, wanted, strict=True) if name not in rows]:
        # Beside names that the shop lacks, a job is more likely misspelt than left out.
        cause = (
            f"the sheet {sheet.name!r:.40} has no row for {listed(map(repr, missing), 5)}. Add one, even if it is blank"
        )
        log.doubt(not set(rows) <= set(wanted), cause, leave)
    places, unread = (
        [rows.get(name, -1) for name in wanted],
        set(sheet.others) - {sheet.others[sheet.names.index(names)]},
    )
    log.left_out += [f"{sheet.headings[at]!r:.40}" for at in sorted(unread) if not are_units(sheet.texts(at))]

    def series(role: str, at: int) -> Series:
        name = sheet.headings[at] or sheet.name
        where = f"sheet {sheet.name!r:.40}, under {name!r:.40}"
        codes, measure = _in_its_unit(sheet, at, name, log.options) if role in DATES else (sheet.codes[:, at], NOTHING)
        return Series(
            role,
            name,
            sheet.cells,
            np.append(codes, 0)[places, None],
            measure,
            lambda job, _: f"{where}, job {jobs[job]!r:.40}",
            lambda: sheet.name,
            name in log.options.roles,
        )

    return [series(role, at) for role, at in sheet.roles.items()]


def _in_its_unit(sheet: JobSheet, at: int, name: str, options: Options) -> tuple[np.ndarray, Measure]:
    """A column of dates, whose unit may stand in a column of units, under or in its heading, or in a title."""
    codes, units = sheet.codes[:, at].copy(), [other for other in sheet.others if are_units(sheet.texts(other))]
    for unit in [other for other in units if len(units) == 1 or other == at + 1]:
        for code in np.unique(sheet.codes[:, unit]).tolist():
            has_it = sheet.codes[:, unit] == code
            codes[has_it] = sheet.cells.measured(codes[has_it], measure_alone(sheet.cells.texts[code]))
    near = stated_measure(name, options), measure_alone(sheet.texts(at)[0]), date_measure(name)
    return codes, combined([*near, *map(measure_in, [*sheet.titles, sheet.name])])


def refuse_calendar_dates(dates: Series, all_work: float) -> None:
    """Also as the numbers that a spreadsheet or a database keeps for them."""
    cells, codes, words = dates.cells, np.unique(dates.codes).tolist(), words_of(dates.name)
    numbers = cells.numbers[[code for code in codes if is_number(cells.texts[code])]]

    def are_within(least: int, most: int) -> bool:
        return numbers.size > 0 and least <= numbers.min() and numbers.max() <= most and not dates.is_stated

    are_serial = are_within(20_000_101, 21_001_231) or (
        are_within(40_000, 60_000) and ("date" in words or all_work < 10_000)
    )
    written = [code for code in codes if cells.kinds[code] > TIME and _DATE.match(cells.texts[code])]
    if written or are_serial or measure_in(dates.name).foreign or "week" in words:
        code = (written or codes[::-1])[0]
        raise Question(
            f"{dates.place_of(code)}: {cells.shown(code)} looks like a calendar date, but the model has no shifts or "
            "days off. Write the working time from the start of the plan, in the unit of the times",
            offer(dates.handle(), "ignore", f"to plan without {NOUNS[dates.role]}"),
        )


def numbers_in(series: Series) -> list[Decimal]:
    """The jobs' quantities or weights. A blank weight is 1."""
    cells, is_weight, values = series.texts, series.role == "weight", {}
    texts = {cell: cell if is_weight else re.sub(r"\s*[^\W\d]+\.?$", "", split_measure(cell)[0]) for cell in set(cells)}
    mark = series.cells.grid.mark_of(texts.values())
    for cell in dict.fromkeys(cells):
        value = Decimal(1) if is_weight and cell in ("", "-") else parse_number(texts[cell], mark)
        if value is None or not 0 <= value <= (MAX_WEIGHT if is_weight else MAX_TIME) or (is_weight and value % 1):
            wanted = f"whole number from 0 to {MAX_WEIGHT:,}" if is_weight else "number of pieces"
            leave = offer(series.handle(), "ignore", f"to plan without {NOUNS[series.role]}")
            raise Question(f"{series.place(cells.index(cell), 0)}: {cell!r:.40} is no {wanted}", leave)
        values[cell] = value
    return list(map(values.__getitem__, cells))
