"""Planners' tables: long rows, or a grid of jobs and stages either way round."""

from dataclasses import replace

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.garbage_collection import collector_paused
from hfsbench.files.grid import Grid, grid_of
from hfsbench.files.text import about
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import MAX_JOBS, MAX_OPERATIONS, MAX_STORED_TIMES, check_size
from hfsbench.instances.spreadsheets.frame import frame_of
from hfsbench.instances.spreadsheets.long import long_header, read_long
from hfsbench.instances.spreadsheets.vocabulary import role_of
from hfsbench.instances.spreadsheets.wide import read_wide

_PROBE = 1 << 18


@collector_paused()
def parse(document: Document) -> list[Instance]:
    if len(document.text) > 8 * _PROBE:
        _refuse_oversize(document)
    return [_shop(document, grid_of(document))]


def _shop(document: Document, grid: Grid) -> Instance:
    header = long_header(grid) if document.format in ("table", "long-table") else None
    if header is not None:
        document.format = "long-table"
        return read_long(grid, header, document)
    if document.format == "long-table":
        raise InputError("no row has the headings job, stage and time")
    return read_wide(frame_of(grid, document), document)


def _refuse_oversize(document: Document) -> None:
    """A table has no header of counts, so its first lines stand in for one."""
    head = document.text[: document.text.rfind("\n", 0, _PROBE) + 1]
    probe, shop = replace(document, text=head, notes=[]), None
    try:
        grid = grid_of(probe)
        shop = _shop(probe, grid)
    except InputError as error:
        # Any other fault may come from the cut.
        if "past the limit" in str(error):
            raise
    rest = document.text.count("\n", len(head)) - document.text.count("\n\n", len(head))
    if rest > MAX_STORED_TIMES:
        raise InputError(f"{rest:,} rows are past the limit of {MAX_STORED_TIMES:,}")
    if shop and probe.format == "job-table":
        check_size(shop.num_jobs + max(rest - 10, 0), shop.num_stages)
    if shop and probe.format == "long-table" and rest > MAX_JOBS:
        _refuse_too_many_jobs(document.text, len(head), grid, shop.num_stages)


def _refuse_too_many_jobs(text: str, start: int, head: Grid, stages: int) -> None:
    """Count the names in a long table's column of jobs, at Arrow's speed, until they are too many."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    header = long_header(head) or 0
    # The grid has lost its empty columns, so the place of the jobs is taken from the line itself.
    headings = text[:start].split("\n")[head.lines[header] - 1].split(head.delimiter)
    roles = [role_of(heading.strip(' "')) for heading in headings]
    if "job" not in roles:
        return
    column, parts, most = f"f{roles.index('job')}", [], min(MAX_JOBS, MAX_OPERATIONS // stages)
    options = (
        csv.ReadOptions(autogenerate_column_names=True, use_threads=False),
        csv.ParseOptions(delimiter=head.delimiter),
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
