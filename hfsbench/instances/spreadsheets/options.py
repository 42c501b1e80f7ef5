"""The options that settle what a table leaves open, checked and in one shape."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.files.numerals import parse_number
from hfsbench.instances.spreadsheets.measures import Measure, named_measure

TABLE_OPTIONS = ("job_column", "stage_columns", "ignore", "role", "unit", "round_to", "times_per", "setups")
JOB_DATA = ("release", "due", "weight", "family", "quantity")
ROLES = ("job", "stage", "machine", "machines", "time", "header", "step", "unit", "setup", *JOB_DATA)


@dataclass(frozen=True)
class TableOptions:
    """``roles`` and ``units`` go by the name of a row or column. ``unit`` and ``clock`` hold for the whole table.

    ``folder`` is where the files in ``setups`` are, and ``is_flow_shop`` gives a stage one machine by default.
    """

    job_column: str | None = None
    stage_columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    roles: dict[str, str] = field(default_factory=dict)
    unit: Decimal | None = None
    clock: str | None = None
    units: dict[str, Measure] = field(default_factory=dict)
    round_to: Decimal | None = None
    times_per: str | None = None
    setups: tuple[str, ...] = ()
    folder: Path = Path()
    is_flow_shop: bool = False


def table_options(given: Mapping[str, Any], folder: Path, is_flow_shop: bool) -> TableOptions:
    texts = {name: _texts(name, given.get(name)) for name in TABLE_OPTIONS}
    if several := [name for name in ("job_column", "round_to", "times_per") if len(texts[name]) > 1]:
        raise InputError(f"{flag(several[0])} takes one value, not {given[several[0]]!r:.60}")
    if texts["times_per"] not in ((), ("piece",), ("job",)):
        raise unknown("value of --times-per", texts["times_per"][0], ["piece", "job"])
    units = [(text.rpartition("=")[0].strip(), named_measure(text.rpartition("=")[2])) for text in texts["unit"]]
    overall = [measure for name, measure in reversed(units) if not name]
    return TableOptions(
        job_column=next(iter(texts["job_column"]), None),
        stage_columns=texts["stage_columns"],
        ignore=texts["ignore"],
        roles=dict(map(_name_and_role, texts["role"])),
        unit=next((measure.seconds for measure in overall if measure.seconds), None),
        clock=next((measure.clock for measure in overall if measure.clock), None),
        units={name: measure for name, measure in units if name},
        round_to=next(map(_step, texts["round_to"]), None),
        times_per=next(iter(texts["times_per"]), None),
        setups=texts["setups"],
        folder=folder,
        is_flow_shop=is_flow_shop,
    )


def with_roles(options: TableOptions, pasted: str) -> TableOptions:
    """With what an answer says about rows and columns."""
    words = shlex.split(pasted)
    for name, value in zip(words[::2], words[1::2], strict=True):
        if name == "--ignore" and value not in options.ignore:
            options = replace(options, ignore=(*options.ignore, value))
        elif name == "--role":
            options = replace(options, roles=dict([_name_and_role(value)]) | options.roles)
        elif name == "--job-column" and not options.job_column:
            options = replace(options, job_column=value)
    return options


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _texts(name: str, value: Any) -> tuple[str, ...]:
    """One value, a list of them, or a mapping that stands for NAME=VALUE."""
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    values = [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str | int | float | Decimal | os.PathLike) and str(each).strip() for each in values):
        raise InputError(f"{flag(name)} takes a text or a list of texts, not {value!r:.60}")
    return tuple(str(each).strip() for each in values)


def _name_and_role(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch(r"(.+?)\s*=\s*(setup:.+|\w+)", text, re.DOTALL)):
        raise InputError(f"--role takes NAME=ROLE, as in --role Ship=due, not {text!r:.60}")
    if match[2].partition(":")[0] not in ROLES:
        raise unknown("role", match[2], ROLES)
    return match[1], match[2]


def _step(text: str) -> Decimal:
    step = parse_number(text.replace(",", "."), ".")
    if step is None or not Decimal("1e-9") <= step <= 10**9:
        raise InputError(f"--round-to takes a step such as 0.1 or 5, not {text!r:.60}")
    return step
