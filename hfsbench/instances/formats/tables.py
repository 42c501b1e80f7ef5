"""Planners' tables: long rows, or a grid of jobs and stages either way round."""

from dataclasses import replace

from hfsbench._errors import InputError
from hfsbench.instances.formats.document import Document
from hfsbench.instances.formats.grid import grid_of
from hfsbench.instances.formats.table_frame import frame_of
from hfsbench.instances.formats.table_long import long_header, read_long
from hfsbench.instances.formats.table_wide import read_wide
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import MAX_STORED_TIMES, check_size

_PROBE = 1 << 18


def parse(document: Document) -> list[Instance]:
    if len(document.text) > 8 * _PROBE:
        _refuse_oversize(document)
    return [_shop(document)]


def _shop(document: Document) -> Instance:
    grid = grid_of(document)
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
        shop = _shop(probe)
    except InputError as error:
        # Any other fault may come from the cut.
        if "past the limit" in str(error):
            raise
    rest = document.text.count("\n", len(head)) - document.text.count("\n\n", len(head))
    if rest > MAX_STORED_TIMES:
        raise InputError(f"{rest:,} rows are past the limit of {MAX_STORED_TIMES:,}")
    if shop and probe.format == "job-table":
        check_size(shop.num_jobs + max(rest - 10, 0), shop.num_stages)
