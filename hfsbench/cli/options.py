"""The arguments and options that several commands share."""

import contextlib
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hfsbench._errors import InputError

Source = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, file:name or file:3 for one of its shops, or suite:name.")
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="The shop's format, where its content does not tell: json, stage-rows, job-rows, taillard, orlib, vrf, "
        "fjs, sdst-taillard, vrm-tardiness, naderi2010-sdst, job-table, stage-table or long-table.",
    ),
]
Machines = Annotated[
    str | None, typer.Option("--machines", metavar="2,3,1", help="Machines per stage, for a table without them.")
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
DecimalMark = Annotated[
    str | None, typer.Option("--decimal", metavar="point|comma", help="The decimal mark, for numbers such as 1,234.")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The code page of a text file, such as cp1250.")
]
Objective = Annotated[
    str | None,
    typer.Option("--objective", metavar="NAME", help="makespan, flowtime or tardiness, in place of the shop's own."),
]
Flow = Annotated[
    str | None,
    typer.Option("--flow", metavar="NAME", help="buffered, blocking or no-wait, in place of the shop's own."),
]
Permutation = Annotated[
    bool | None,
    typer.Option("--permutation/--no-permutation", help="Demand one job order on all stages, or lift that rule."),
]
JobColumn = Annotated[
    str | None, typer.Option("--job-column", metavar="NAME", help="The column of a table that names the jobs.")
]
StageColumns = Annotated[
    str | None, typer.Option("--stage-columns", metavar="A,B,C", help="A table's stages, in the order of the route.")
]
Ignore = Annotated[
    list[str] | None,
    typer.Option(
        "--ignore", metavar="NAME", help="Leave out a row, column or sheet, also as 'line 7' or 'column F'. Repeatable."
    ),
]
Role = Annotated[
    list[str] | None,
    typer.Option(
        "--role",
        metavar="NAME=ROLE",
        help="What a row or column is: job, stage, release, due, weight, family, quantity, setup and more. Repeatable.",
    ),
]
Unit = Annotated[
    list[str] | None,
    typer.Option(
        "--unit",
        metavar="[NAME=]UNIT",
        help="The unit of a table, or of one column: s, min, h, d or mm:ss. Repeatable.",
    ),
]
RoundTo = Annotated[str | None, typer.Option("--round-to", metavar="STEP", help="Round a table's times, as to 0.1.")]
TimesPer = Annotated[
    str | None, typer.Option("--times-per", metavar="piece|job", help="What the times beside a quantity are for.")
]
Setups = Annotated[
    list[str] | None,
    typer.Option("--setups", metavar="[STAGE=]FILE", help="A file or sheet of changeover times. Repeatable."),
]
Quantity = Annotated[
    str | None, typer.Option("--quantity", metavar="N", help="The pieces of every job, for rates or times per piece.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON only.")]
ResultFolder = Annotated[str, typer.Argument(metavar="DIR", help="A result folder.")]
ReadOptions = dict[str, Any]
_READ_OPTIONS = {
    "objective": Objective,
    "flow": Flow,
    "permutation": Permutation,
    "format": Format,
    "machines": Machines,
    "sheet": Sheet,
    "decimal": DecimalMark,
    "encoding": Encoding,
    "job_column": JobColumn,
    "stage_columns": StageColumns,
    "ignore": Ignore,
    "role": Role,
    "unit": Unit,
    "round_to": RoundTo,
    "times_per": TimesPer,
    "setups": Setups,
    "quantity": Quantity,
}


def reads_shop(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command all the options of `hfsbench.read`. It receives them together, in its argument ``how``."""

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        how = {name: arguments.pop(name) for name in _READ_OPTIONS}
        command(**arguments, how=how)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "how"]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in _READ_OPTIONS.items()
    ]
    vars(with_options)["__signature__"] = inspect.Signature(own + added)
    return with_options


def parsed_setting(text: str) -> tuple[str, Any]:
    import tomllib

    name, equals, value = (part.strip() for part in text.partition("="))
    if not name or not equals:
        raise InputError(f"--set takes NAME=VALUE, not {text!r}")
    with contextlib.suppress(ValueError, RecursionError):
        return name, tomllib.loads(f"value = {value.lower() if value in ('True', 'False') else value}")["value"]
    with contextlib.suppress(ValueError):
        return name, float(value)
    return name, value
