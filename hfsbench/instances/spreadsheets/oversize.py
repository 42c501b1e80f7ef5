"""Refuses a table that is past the limits before it is read. It has no header of counts, so its first lines serve."""

from hfsbench._errors import InputError
from hfsbench.files.text import about
from hfsbench.instances.limits import MAX_JOBS, MAX_OPERATIONS, MAX_STORED_TIMES, check_size
from hfsbench.instances.spreadsheets.survey import Attempt

_PROBE = 1 << 18


def head_of(text: str) -> str:
    """The first lines of a text that may be too large, and otherwise nothing."""
    return text[: text.rfind("\n", 0, _PROBE) + 1] if len(text) > 8 * _PROBE else ""


def refuse_oversize(text: str, start: int, probe: Attempt) -> None:
    """``probe`` is what was made of the text before ``start``. Its other faults may come from the cut."""
    if "past the limit" in probe.refusal:
        raise InputError(probe.refusal)
    rest, head = text.count("\n", start) - text.count("\n\n", start), probe.table
    if rest > MAX_STORED_TIMES:
        raise InputError(f"{rest:,} rows are past the limit of {MAX_STORED_TIMES:,}")
    stages = probe.shop.num_stages if probe.shop else 1
    if head and head.layout == "job-table":
        check_size(max(len(head.codes) + rest - 10, 1), stages)
    if head and head.layout == "long-table" and rest > MAX_JOBS:
        place = head.across.numbers[head.across.roles.index("job names")] - 1
        _refuse_too_many_jobs(text, start, head.cells.grid.delimiter, place, stages)


def _refuse_too_many_jobs(text: str, start: int, delimiter: str | None, place: int, stages: int) -> None:
    """Count the names in a long table's column of jobs, at Arrow's speed, until they are too many."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    column, parts, most = f"f{place}", [], min(MAX_JOBS, MAX_OPERATIONS // stages)
    options = (
        csv.ReadOptions(autogenerate_column_names=True, use_threads=False),
        csv.ParseOptions(delimiter=delimiter),
        csv.ConvertOptions(include_columns=[column], column_types={column: pa.string()}),
    )
    while (end := text.rfind("\n", start, start + 16 * _PROBE) + 1) > start:
        try:
            names = csv.read_csv(pa.BufferReader(text[start:end].encode()), *options)[column]
        except pa.ArrowException:
            return
        # A job's rows are mostly together, and dropping those repeats costs far less than hashing them.
        names = pc.run_end_encode(names.combine_chunks()).values
        parts.append(pc.utf8_lower(pc.utf8_trim_whitespace(names)))
        start = end
        if sum(map(len, parts)) > most:
            parts = [pc.unique(pa.chunked_array(parts))]
            with about("in its first rows alone"):
                check_size(len(parts[0]), stages)
