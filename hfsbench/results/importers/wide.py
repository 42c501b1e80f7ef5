"""A table as papers print it: a row per instance and a column of values per algorithm."""

import re

import numpy as np
import pandas as pd

from hfsbench._errors import InputError
from hfsbench.results.importers.further_columns import with_described, without_strangers
from hfsbench.results.importers.headings import (
    BOUNDS,
    bound_note,
    described_as,
    is_other_measure,
    is_property,
    is_row_number,
    is_summary,
    known_columns,
)
from hfsbench.results.importers.long import add_shared_columns, separate_namesakes
from hfsbench.results.importers.objectives import row_objectives
from hfsbench.results.importers.sheet import Sheet
from hfsbench.results.wording import counted, listed


def wide_runs(sheet: Sheet, named_in: str | None, objective: str | None) -> tuple[pd.DataFrame, dict[str, str]]:
    """The frame and the properties of a `Source`. ``objective`` holds unless the column ``named_in`` names them."""
    known = with_described(sheet, known_columns(sheet.frame.columns)) | ({"objective": named_in} if named_in else {})
    names = known.get("instance") or _name_column(sheet, known)
    _drop_summaries(sheet, [sheet.frame.columns[0], *filter(None, [names])])
    rest = [heading for heading in sheet.frame if heading != names and heading not in known.values()]
    rest = [heading for heading in rest if not is_row_number(heading) or sheet.holds_numbers(heading)]
    properties = [heading for heading in rest if is_property(heading) or not sheet.holds_numbers(heading)]
    ignored = [heading for heading in rest if heading not in properties and _is_no_algorithm(heading)]
    algorithms = [heading for heading in rest if heading not in properties + ignored]
    if (objective or "makespan") == "makespan" and not named_in:
        algorithms = without_strangers(sheet, algorithms)
    if not algorithms:
        raise InputError("no column holds makespans. Name them instance, algorithm and makespan, or one per algorithm")
    if ignored:
        sheet.notes.append(f"Not read as algorithms: {listed(ignored)}. Rename a column if it is one.")
    sheet.notes += [bound_note(known[key], key) for key in BOUNDS if key in known]
    # Papers print a size once for each block of rows.
    for heading in [known[key] for key in ("jobs", "stages", "objective") if key in known]:
        sheet.frame[heading] = sheet.frame[heading].where(sheet.frame[heading] != "").ffill()
    objectives = row_objectives(sheet, named_in, objective or "makespan")
    shared = pd.DataFrame({"instance": _instances(sheet, names), "objective": objectives})
    if names and "instance" not in known:
        _refuse_turned(algorithms, shared["instance"])
    columns = add_shared_columns(shared, sheet, known, properties)
    if names:
        separate_namesakes(shared, columns)
        _note_repeats(sheet, shared)
    frame = pd.concat([shared.assign(algorithm=name, value=sheet.values(name, objectives)) for name in algorithms])
    frame["status"] = pd.Categorical.from_codes(frame["value"].isna().astype(int), ["ok", "no result"])
    return _without_unused_seeds(frame.reset_index(drop=True)), columns


def _name_column(sheet: Sheet, known: dict[str, str]) -> str | None:
    """The first column of text, or else a first column that numbers the rows."""
    free = [heading for heading in sheet.frame if heading not in known.values()]
    texts = [heading for heading in free[:3] if not _starts_with_number(sheet, heading)]
    if texts:
        return max(texts, key=lambda heading: len(sheet.texts(heading).unique()))
    if free and is_row_number(free[0]):
        return free[0]
    first = sheet.frame.columns[0]
    cells = sheet.texts(first)[:3].tolist() if first in free and len(free) > 1 else []
    counts_up = len(cells) == 3 and cells[0].isdecimal() and cells == [str(int(cells[0]) + at) for at in range(3)]
    return first if counts_up and not _is_near_the_next(sheet, first, free[1]) else None


def _is_near_the_next(sheet: Sheet, first: str, second: str) -> bool:
    """Makespans of one instance are of a size, and a row's number is not."""
    head = Sheet(sheet.frame.head(3), sheet.unit, sheet.mark)
    return bool((head.numbers(second) < 3 * head.numbers(first)).all())


def _starts_with_number(sheet: Sheet, heading: str) -> bool:
    return Sheet(sheet.frame.head(1)).holds_numbers(heading)


def _is_no_algorithm(heading: str) -> bool:
    return is_row_number(heading) or is_summary(heading) or is_other_measure(heading) or bool(described_as(heading))


def _drop_summaries(sheet: Sheet, headings: list[str]) -> None:
    """Rows of averages, and rows with one cell: the heading of a block, or a footnote."""
    dropped = np.zeros(len(sheet.frame), bool)
    for heading in headings:
        cells = sheet.texts(heading)
        dropped |= np.array([is_summary(cell) for cell in cells.categories])[cells.codes]
    if sheet.frame.shape[1] > 2:
        dropped |= (sheet.frame.iloc[:, 1:] == "").all(axis=1).to_numpy(bool, na_value=False)
    if dropped.any():
        sheet.notes.append(f"Not read as instances: {sheet.unit} {listed(sheet.frame.index[dropped], 5)}.")
        sheet.frame = sheet.frame[~dropped]


def _instances(sheet: Sheet, heading: str | None) -> pd.Categorical:
    if heading is None:
        sheet.notes.append("No column names the instances, so each row is one.")
        return pd.Categorical([f"{sheet.unit} {place}" for place in sheet.frame.index])
    names = sheet.texts(heading)
    if (names == "").any():
        raise sheet.error(names == "", heading, "the instance is missing")
    return names


def _refuse_turned(algorithms: list[str], instances: pd.Series) -> None:
    """Columns named like ta001, ta002, over rows that are not numbered at all."""
    is_series = len(algorithms) > 2 and all(re.search(r"\D0\d+$", name) for name in algorithms[:3])
    if is_series and not any(re.search(r"\d\d", str(name)) for name in instances.head(50)):
        raise InputError(
            f"the columns {listed(algorithms, 3)} are named like instances. Turn the table so that each instance is a "
            "row, or head its first column 'instance' if it is"
        )


def _note_repeats(sheet: Sheet, shared: pd.DataFrame) -> None:
    if "seed" not in shared and (repeats := shared.duplicated(["objective", "instance"])).any():
        sheet.notes.append(
            f"An instance appears again in {counted(repeats.sum(), 'row')}, first in {sheet.unit} "
            f"{sheet.frame.index[repeats.argmax()]}. Each row counts as one more run on that instance."
        )


def _without_unused_seeds(frame: pd.DataFrame) -> pd.DataFrame:
    """An algorithm that fills in only each instance's first row is deterministic, and has not failed in the others."""
    first = ~frame.duplicated(["objective", "instance", "algorithm"])
    repeated = (frame["value"].notna() & ~first).groupby(frame["algorithm"]).transform("any")
    return frame[first | repeated]
