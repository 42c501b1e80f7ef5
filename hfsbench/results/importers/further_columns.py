"""Columns of a results table that are about the instances, under headings that no list of spellings has."""

import numpy as np

from hfsbench._errors import InputError
from hfsbench.results.importers.headings import described_as
from hfsbench.results.importers.sheet import Sheet
from hfsbench.results.wording import listed

_ROWS_LOOKED_AT = 1000
# How many times below two other columns, in every row, a column has to be for a note, and to be left out.
_SUSPECT, _OUT_OF_SCALE = 3, 10


def with_described(sheet: Sheet, known: dict[str, str]) -> dict[str, str]:
    """``known``, and the bounds and sizes that headings such as "Best known value" describe."""
    found = dict(known)
    for heading in [heading for heading in sheet.frame if heading not in known.values()]:
        # "Optimal" may also say whether a run was.
        if (column := described_as(heading) or "machines") != "machines" and (_first_numbers(sheet, heading) > 1).any():
            found.setdefault(column, heading)
    return found


def without_strangers(sheet: Sheet, headings: list[str]) -> list[str]:
    """Makespans of one instance are of a size. Numbers far below them count machines, seconds or percent."""
    if len(headings) < 3:
        return headings
    values = np.column_stack([_first_numbers(sheet, heading) for heading in headings])
    second_largest = np.sort(np.nan_to_num(values), axis=1)[:, -2:-1]
    gaps = np.where(np.isnan(values), np.inf, second_largest / np.maximum(values, 1e-9)).min(axis=0, initial=np.inf)
    gap_of = {heading: gap for heading, gap in zip(headings, gaps, strict=True) if _SUSPECT <= gap < np.inf}
    far = [heading for heading, gap in gap_of.items() if gap >= _OUT_OF_SCALE]
    if far:
        sheet.notes.append(f"Not read as algorithms, being far too small for makespans: {listed(far)}.")
    if suspects := [heading for heading in gap_of if heading not in far]:
        sheet.notes.append(
            f"Ranked, though far below the others on every instance: {listed(suspects)}. "
            "If that is no algorithm, name the others with --algorithm."
        )
    return [heading for heading in headings if heading not in far]


def _first_numbers(sheet: Sheet, heading: str) -> np.ndarray:
    head = Sheet(sheet.frame.head(_ROWS_LOOKED_AT), sheet.unit, sheet.mark)
    try:
        return head.numbers(heading)
    except InputError:
        return np.full(len(head.frame), np.nan)
