"""From times as they are written (12, 1.5, 1:30, "12 min") to whole ticks, exactly."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import clock_seconds, split_unit
from hfsbench.files.numerals import parse_number
from hfsbench.instances.instance import Clock, Instance
from hfsbench.instances.limits import MAX_TIME

SKIPS = frozenset({"", "-", "--", "–", "—", "−", "n/a", "N/A", "N/a"})
MOST_DECIMALS = 9
# A smaller power of ten would pass for 0 as a float.
_TINIEST = 99


class Ticks(NamedTuple):
    of: dict[str, int]
    scale: int
    clock: Clock | None

    @property
    def unit(self) -> dict[str, Any]:
        """As arguments of `Instance`."""
        return {"scale": self.scale, "clock": self.clock}


def parse_time(text: str, mark: str | None) -> tuple[Decimal, str | None]:
    """The value and its unit. A clock time is in seconds."""
    if text in SKIPS:
        return Decimal(0), None
    if (seconds := clock_seconds(text)) is not None:
        return Decimal(seconds), "h:mm"
    digits, suffix = split_unit(text)
    number = parse_number(digits, mark)
    if number is None:
        raise InputError(f"{text!r:.60} is not a time. Write a number or h:mm, or 0 for a skip")
    if number < 0:
        raise InputError(f"the time {text} is negative")
    if number > MAX_TIME:
        raise InputError(f"the time {text} is past the limit of {MAX_TIME:,}")
    if number and number.adjusted() < -_TINIEST:
        raise InputError(f"the time {text} has more than {MOST_DECIMALS} decimals. Round the times")
    # Digits past the fifteenth are the noise of binary fractions, as in 0.30000000000000004.
    return Decimal(f"{float(number):.15g}"), suffix


def to_ticks(texts: Iterable[str], mark: str | None, place: Callable[[str], str]) -> Ticks:
    """The ticks of each distinct text, at the coarsest scale that is exact. ``place`` finds a text, for errors."""
    values: dict[str, Decimal | int] = {}
    units: dict[str | None, str] = {}
    decimals, finest = 0, ""
    for text in dict.fromkeys(texts):
        if len(text) < 10 and text.isdecimal():
            values[text], unit = int(text), None
        else:
            try:
                number, unit = parse_time(text, mark)
            except InputError as error:
                raise InputError(f"{place(text)}: {error}") from None
            values[text] = number
            if (needed := -int(number.as_tuple().exponent)) > decimals:
                decimals, finest = needed, text
        if values[text]:
            units.setdefault(unit, text)
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(f"{place(second)}: {second!r} and {first!r} are in different units. Write all times alike")
    longest = max(values, key=values.__getitem__, default="")
    if decimals and (decimals > MOST_DECIMALS or values[longest] * 10**decimals > MAX_TIME):
        raise InputError(
            f"{place(finest)}: {finest} has {decimals} decimals, and a time is at most {MAX_TIME:,} steps of the "
            f"finest decimal (the longest is {longest}). Round the times"
        )
    if "h:mm" not in units:
        return Ticks({text: int(value * 10**decimals) for text, value in values.items()}, 10**decimals, None)
    step = 1 if any(value % 60 for value in values.values()) else 60
    if values[longest] // step > MAX_TIME:
        raise InputError(f"{place(longest)}: the time {longest} is past the limit of {MAX_TIME:,} steps")
    return Ticks({text: int(value // step) for text, value in values.items()}, 1, "h:mm" if step == 60 else "h:mm:ss")


def time_text(instance: Instance, ticks: int) -> str:
    """A time as the shop's own are written."""
    if instance.clock is None or instance.scale != 1:
        return np.format_float_positional(ticks / instance.scale, trim="-") if instance.scale > 1 else str(ticks)
    if instance.clock == "h:mm":
        return f"{ticks // 60}:{ticks % 60:02}"
    return f"{ticks // 3600}:{ticks // 60 % 60:02}:{ticks % 60:02}"
