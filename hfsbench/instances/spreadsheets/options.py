"""The options that settle what a table leaves open, checked and in one shape."""

import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.files.numerals import named_mark, parse_number
from hfsbench.instances.spreadsheets.measures import combined, named_measure

REPEATABLE = ("ignore", "role", "unit", "setups")
TABLE_OPTIONS = ("job_column", "stage_columns", *REPEATABLE, "round_to", "times_per", "quantity")
JOB_DATA = ("release", "due", "weight", "family", "quantity")
ROLES = ("job", "stage", "machine", "machines", "time", "header", "step", "unit", "setup", *JOB_DATA)


class Options:
    """``given`` has the values by the name of the argument of `hfsbench.read`.

    ``roles`` and ``units`` go by the name of a row or column, and ``measure`` holds for the whole table. ``folder`` is
    where the files in ``setups`` are, and ``is_flow_shop`` gives a stage one machine by default.
    """

    def __init__(self, given: Mapping[str, Any], folder: Path, is_flow_shop: bool) -> None:
        self._given = {name: _texts(name, value) for name, value in given.items()}
        self.folder, self.is_flow_shop = folder, is_flow_shop
        self.format, self.sheet, self.job_column = self._one("format"), self._one("sheet"), self._one("job_column")
        self.decimal = named_mark(self._one("decimal"))
        self.machines = tuple(int(count) for text in self._all("machines") for count in text.split(","))
        self.stage_columns, self.setups = self._all("stage_columns"), self._all("setups")
        self.roles = dict(map(_name_and_role, self._all("role"))) | dict.fromkeys(self._all("ignore"), "ignore")
        self.roles |= dict.fromkeys(self._all("job_column"), "names")
        units = [(name.strip(), unit) for name, _, unit in (text.rpartition("=") for text in self._all("unit"))]
        self.units = {name: named_measure(unit, may_be_rate=True) for name, unit in units if name}
        self.measure = combined(named_measure(unit, may_be_rate=False) for name, unit in reversed(units) if not name)
        self.round_to, self.quantity = self._number("round_to"), self._number("quantity")
        self.times_per = self._one("times_per")
        if self.times_per not in (None, "piece", "job"):
            raise unknown("value of --times-per", self.times_per, ["piece", "job"])

    def plus(self, pasted: Iterable[tuple[str, str]]) -> "Options":
        """As if these were added to the end of the command."""
        given = dict(self._given)
        for name, value in pasted:
            given[name] = (*given.get(name, ()), value) if name in REPEATABLE else (value,)
        return Options(given, self.folder, self.is_flow_shop)

    def _all(self, name: str) -> tuple[str, ...]:
        return self._given.get(name, ())

    def _one(self, name: str) -> str | None:
        if len(texts := self._all(name)) > 1:
            raise InputError(f"{flag(name)} takes one value, not {list(texts)!r:.60}")
        return texts[0] if texts else None

    def _number(self, name: str) -> Decimal | None:
        if (text := self._one(name)) is None:
            return None
        number = parse_number(text.replace(",", "."), ".") if name == "round_to" else parse_number(text, None)
        if number is None or not Decimal("1e-9") <= number <= 10**9:
            raise InputError(f"{flag(name)} takes a number such as 0.1 or 5, not {text!r:.60}")
        return number


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _texts(name: str, value: Any) -> tuple[str, ...]:
    """One value, a list of them, or a mapping that stands for NAME=VALUE."""
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    values = [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str | int | float | Decimal | os.PathLike) and str(each).strip() for each in values):
        raise InputError(f"{flag(name)} takes a text or a list of texts, not {value!r:.60}")
    # A sheet's name may well end in a space.
    return tuple(str(each) if name in ("sheet", "ignore", "setups") else str(each).strip() for each in values)


def _name_and_role(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch(r"(.+?)\s*=\s*(setup:.+|\w+)", text, re.DOTALL)):
        raise InputError(f"--role takes NAME=ROLE, as in --role Ship=due, not {text!r:.60}")
    if match[2].partition(":")[0] not in ROLES:
        raise unknown("role", match[2], ROLES)
    return match[1], match[2]
