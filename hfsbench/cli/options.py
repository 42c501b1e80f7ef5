"""The argument and the options of every command that reads a shop. Pass them on to `hfsbench.read` by name."""

import contextlib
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
        "fjs, job-table, stage-table or long-table.",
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
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON only.")]
ResultFolder = Annotated[str, typer.Argument(metavar="DIR", help="A result folder.")]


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
