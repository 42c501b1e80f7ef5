"""From what a user names (a file, a shop in a file, or a shop of a suite) to instances."""

import importlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from hfsbench._errors import InputError, unknown
from hfsbench.files.document import Document
from hfsbench.files.numerals import named_mark
from hfsbench.files.spaced import is_plain_matrix
from hfsbench.files.text import about
from hfsbench.instances.formats.detection import detect, skip_title
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import check_size
from hfsbench.instances.spreadsheets.options import TABLE_OPTIONS, Options, flag
from hfsbench.instances.variants import VARIANT_OPTIONS, named_variant

READ_OPTIONS = ("format", "machines", "sheet", "decimal", "encoding", *TABLE_OPTIONS, *VARIANT_OPTIONS)
_SPREADSHEET = "spreadsheets.reader"
# But for the tables, each format's module has `parse(document) -> list[Instance]`.
FORMATS = {
    "json": "formats.native",
    "stage-rows": "formats.hybrid",
    "job-rows": "formats.hybrid",
    "taillard": "formats.taillard",
    "orlib": "formats.pairs",
    "vrf": "formats.pairs",
    "fjs": "formats.fjs",
    "sdst-taillard": "formats.flow_shops",
    "vrm-tardiness": "formats.flow_shops",
    "naderi2010-sdst": "formats.naderi_json",
    "table": _SPREADSHEET,
    "job-table": _SPREADSHEET,
    "stage-table": _SPREADSHEET,
    "long-table": _SPREADSHEET,
}


class Reading(NamedTuple):
    """The shops, and how they were read: the format, and then whatever was guessed or left out."""

    shops: list[Instance]
    notes: list[str]
    # As the file has it, without what a variant adds.
    first_name: str = ""

    def only(self, source: object) -> Instance:
        if len(self.shops) > 1:
            raise InputError(
                f"{source}: it holds {len(self.shops)} shops. Pick one by its name or its place, "
                f"as in {source}:{self.first_name} or {source}:1"
            )
        return self.shops[0]


class _Context(NamedTuple):
    folder: Path
    is_flow_shop: bool
    watch: Callable[[Any], None] | None


def read(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    machines: str | Sequence[int] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    objective: str | None = None,
    flow: str | None = None,
    permutation: bool | None = None,
    job_column: str | None = None,
    stage_columns: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    role: str | Sequence[str] | Mapping[str, str] | None = None,
    unit: str | Sequence[str] | Mapping[str, str] | None = None,
    round_to: float | str | None = None,
    times_per: str | None = None,
    setups: str | os.PathLike[str] | Sequence[str] | Mapping[str, str] | None = None,
    quantity: float | str | None = None,
) -> Instance:
    """Read one shop from a file or a suite.

    A file's format is told from its content. A variant, made with ``objective``, ``flow`` or ``permutation``, is a
    shop with its own hash, and what was changed joins its name, as in ``ta001+flowtime``. The arguments from
    ``job_column`` on are for a planner's table, whose errors and warnings say when one is needed.

    Args:
        source: A file, one of a file's shops (``file:name``, or ``file:3`` for the third), or ``suite:name``.
        format: The file's format, such as "job-rows", where its content leaves that open.
        machines: The number of machines at each stage, where a table lacks them.
        sheet: The sheet of a workbook.
        decimal: The decimal mark: "point" or "comma".
        encoding: The file's code page, such as "cp1252".
        objective: Replaces the shop's objective: "makespan", "flowtime" or "tardiness".
        flow: Replaces its flow: "buffered", "blocking" or "no-wait".
        permutation: Replaces whether all machines must follow one job order.
        job_column: The column that names the jobs.
        stage_columns: The columns of the stages, in their order.
        ignore: Rows, columns or sheets to leave out.
        role: What a row or column is, as in "Ship=due".
        unit: The shop's unit of time, such as "min", or a column's, as in "Oven=h".
        round_to: A step to round the times to.
        times_per: Whether the times are for a "piece" or a whole "job".
        setups: A sheet or file of changeovers, or one for a stage, as in "Stage=file".
        quantity: The pieces of every job, for a table of rates or times per piece that has no column of them.

    Returns:
        An `Instance`.

    Raises:
        InputError: The source cannot be read, leaves a question open, or holds several shops.
    """
    given = locals()
    return load(source, **{name: given[name] for name in READ_OPTIONS}).only(source)


def read_all(source: str | os.PathLike[str], **options: Any) -> list[Instance]:
    """Every shop that the source names, with the options of `read`."""
    return load(source, **options).shops


def load(
    source: str | os.PathLike[str], *, folder: Path = Path(), watch: Callable[[Any], None] | None = None, **options: Any
) -> Reading:
    """Files that an option names are in ``folder``. ``watch`` gets the `Attempt` at a table, even if that fails."""
    changes = {key: options.pop(key, None) for key in VARIANT_OPTIONS}
    shops, notes, _ = _as_stored(source, _Context(folder, changes["permutation"] is True, watch), **options)
    return Reading([named_variant(shop, **changes) for shop in shops], notes, shops[0].name)


def _as_stored(source: str | os.PathLike[str], context: _Context, **options: Any) -> Reading:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a shop is named by a path or by suite:name, not by {source!r:.60}")
    spec = os.fspath(source)
    file, _, pick = spec.rpartition(":")
    if _is_file(spec):
        return _load_file(Path(spec), context, **options)
    if _is_file(file):
        shops, notes, _ = _load_file(Path(file), context, **options)
        return Reading([_picked(shops, pick, file)], notes)
    if re.fullmatch(r"[\w-]{2,}", file):
        from hfsbench.instances.suites import suite_instance

        if given := [name for name, value in options.items() if value is not None]:
            raise InputError(f"{spec}: {flag(given[0])} applies to files, and this is a shop of a suite")
        return Reading([suite_instance(spec)], [])
    return _load_file(Path(spec), context, **options)


def _is_file(name: str) -> bool:
    # Unlike Path's, these answer False for a name that is too long. Pipes count as files.
    return os.path.exists(name) and not os.path.isdir(name)  # noqa: PTH110, PTH112


def _load_file(
    path: Path,
    context: _Context,
    *,
    format: str | None = None,
    machines: str | Sequence[int] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **table: Any,
) -> Reading:
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    document = Document(path, machines=_counts(machines), sheet=sheet, decimal=named_mark(decimal))
    with about(path):
        document.load(encoding)
        document.format = format
        if (shops := _in_a_fixed_format(document, context)) is None:
            shops = [_in_a_table(document, context, table)]
            return Reading(shops, [document.format or "", *document.notes])
        if given := [name for name, value in table.items() if value is not None]:
            raise InputError(f"{flag(given[0])} applies to tables, and this file has the {document.format} format")
        for shop in shops:
            if document.machines not in (None, shop.machines):
                raise InputError(
                    f"the file has the machine counts {','.join(map(str, shop.machines))}, but --machines gives "
                    "others. Leave out one of the two"
                )
    return Reading(shops, [document.format or "", *document.notes])


def _in_a_fixed_format(document: Document, context: _Context) -> list[Instance] | None:
    """The shops of a benchmark or JSON file, or None for a table, such as a matrix that fits no such format."""
    if FORMATS.get(document.format or "") == _SPREADSHEET:
        return None
    own = replace(document, notes=list(document.notes))
    skip_title(own)
    own.format = document.format or detect(own)
    if document.workbook and FORMATS[own.format] != _SPREADSHEET:
        raise InputError(f"a workbook holds a table, and not the {own.format} format")
    try:
        if FORMATS[own.format] != _SPREADSHEET:
            shops = importlib.import_module(f"hfsbench.instances.{FORMATS[own.format]}").parse(own)
            document.format, document.notes = own.format, own.notes
            return shops
    except InputError as error:
        may_be_matrix = document.format in (None, "job-rows", "stage-rows")
        if not (may_be_matrix and is_plain_matrix(own.text, lacks_counts=True)):
            raise
        if not (document.machines or context.is_flow_shop or is_plain_matrix(own.text, lacks_counts=False)):
            advice = "If it is a matrix without machine counts, pass them with --machines, or pass --permutation"
            raise InputError(f"{error}. {advice}") from None
    document.format = "table"
    return None


def _in_a_table(document: Document, context: _Context, options: dict[str, Any]) -> Instance:
    from hfsbench.instances.spreadsheets.reader import read_table

    layout = None if document.format == "table" else document.format
    options |= {"format": layout, "machines": document.machines, "sheet": document.sheet, "decimal": document.decimal}
    return read_table(document, Options(options, context.folder, context.is_flow_shop), context.watch)


def _counts(machines: Any) -> tuple[int, ...] | None:
    if machines is None:
        return None
    counts = list(machines) if hasattr(machines, "__iter__") else [machines]
    if isinstance(machines, str):
        counts = [int(word) if word.isdecimal() else 0 for word in re.findall(r"[^,;\s\[\]]{1,18}", machines)]
    if not counts or not all(isinstance(count, Integral) and int(count) > 0 for count in counts):
        raise InputError(f"--machines takes a count of at least 1 for each stage, as in 2,3,1, not {machines!r:.60}")
    check_size(1, len(counts), max(counts))
    return tuple(map(int, counts))


def _picked(shops: list[Instance], pick: str, file: str) -> Instance:
    named = [shop for shop in shops if shop.name.lower() == pick.lower()]
    if len(named) > 1:
        raise InputError(f"{file}: {len(named)} shops are named {pick!r}. Pick one by its place")
    if named:
        return named[0]
    if not pick.isdecimal():
        raise unknown("shop", pick, [shop.name for shop in shops], file)
    if len(pick) > 9 or not 1 <= int(pick) <= len(shops):
        raise InputError(f"{file}: there is no shop {pick:.20}: they are 1 to {len(shops)}")
    return shops[int(pick) - 1]
