"""Which objective each row of a table is about, and where its values are."""

import numpy as np
import pandas as pd

from hfsbench._errors import InputError, unknown
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.results.importers.headings import may_name_objectives, objective_named, value_columns
from hfsbench.results.importers.sheet import Sheet
from hfsbench.results.wording import listed


def objective_heading(sheet: Sheet) -> str | None:
    """The column that names each row's objective. One of that heading may also hold the values themselves."""
    has_makespans = any(objective_named(heading) == "makespan" for heading in sheet.frame)
    for heading in filter(may_name_objectives, sheet.frame):
        if pd.api.types.is_any_real_numeric_dtype(sheet.frame[heading]):
            continue
        words = sheet.texts(heading).categories
        is_named = any(map(objective_named, words[~words.str.contains(r"\d")]))
        if is_named or not (has_makespans or sheet.holds_numbers(heading)):
            return heading
    return None


def row_objectives(sheet: Sheet, heading: str | None, otherwise: str) -> pd.Categorical:
    """Beside a column of makespans an empty cell means the makespan, as in the rows of release 0.1.0."""
    names = list(OBJECTIVES)
    if heading is None:
        return pd.Categorical.from_codes(np.full(len(sheet.frame), names.index(otherwise)), names)
    cells = sheet.texts(heading)
    blank = "makespan" if "makespan" in value_columns(sheet.frame.columns) else None
    codes = pd.Index(names).get_indexer([objective_named(text) if text else blank for text in cells.categories])
    if (faulty := codes[cells.codes] < 0).any():
        text = cells[faulty.argmax()][:60]
        raise sheet.error(
            faulty, heading, str(unknown("objective", text, names)) if text else "the objective is missing"
        )
    return pd.Categorical.from_codes(codes[cells.codes], names)


def objective_of_headings(sheet: Sheet, columns: dict[str, str]) -> str:
    """For a table with a row per run of which nothing else says it. ``columns`` are its `value_columns`."""
    named = [name for name in OBJECTIVES if name in columns]
    if not named or "value" in columns:
        return "makespan"
    if len(named) > 1:
        others = listed(columns[name] for name in named[1:])
        sheet.notes.append(f"Ranked by {columns[named[0]]}, and not by {others}. --objective chooses.")
    return named[0]


def value_heading(sheet: Sheet, columns: dict[str, str], objective: str) -> str:
    if heading := columns.get(objective, columns.get("value")):
        return heading
    raise missing_column(sheet, objective)


def missing_column(sheet: Sheet, column: str) -> InputError:
    hint = str(unknown("column", column, sheet.frame.columns)).partition(". ")[2].replace("Choose from", "It has")
    return InputError(f"a table with a row per run needs a column {column!r}. {hint}")
