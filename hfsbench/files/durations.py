"""Lengths of time as people write them: 12, 1:30, 1h30 or "12 min"."""

import re
from decimal import Decimal

from hfsbench.files.numerals import is_number

_UNITS = {
    "milliseconds": "ms|msecs?|milli(?:seconds?|sekunden)",
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos|seg|secondi|seconden|сек|секунды?|秒",
    "minutes": "m|mn|mins?|minutes?|minuten|minutos|minuti|minut|minuter|мин|минуты?|分钟?",
    "hours": "h|hrs?|hours?|std|stunden|heures|horas|ore|hora|uur|uren|godz|tim|timmar|ч|час|час[аы]|часов|小时",
    "days": "d|days?|tage|jours|dias|días|giorni|dagen|dni|дн|дни|дней|天",
}
SECONDS = dict(zip(_UNITS, map(Decimal, ("0.001", "1", "60", "3600", "86400")), strict=True))
_UNIT = re.compile("|".join(f"(?P<{unit}>{words})" for unit, words in _UNITS.items()))
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
# "1h30", "1 h 30 min" and "2m30s".
_IN_PARTS = re.compile(
    r"(\d{1,6}) ?(?:h|hrs?|[Ss]td\.?) ?([0-5]\d|\d(?= ?[Mm])) ?(?:m|mn|[Mm]ins?\.?)?(?: ?([0-5]?\d) ?(?:s|secs?))?"
    r"|(\d{1,6}) ?(?:m|mn|[Mm]ins?\.?) ?([0-5]?\d) ?(?:s|secs?)"
)
_WITH_UNIT = re.compile(r"(.{0,60}\d)\s?([^\W\d]{1,10})\.?")


def unit_named(word: str) -> str | None:
    match = _UNIT.fullmatch(word.lower())
    return match.lastgroup if match else None


def is_time(text: str) -> bool:
    return is_number(text) or clock_seconds(text) is not None or split_unit(text)[1] is not None


def clock_seconds(text: str) -> int | None:
    if not (clock := _CLOCK.fullmatch(text) or _IN_PARTS.fullmatch(text)):
        return None
    return sum(int(part or 0) * length for part, length in zip(clock.groups(), (3600, 60, 1, 60, 1), strict=False))


def split_unit(text: str) -> tuple[str, str | None]:
    match = _WITH_UNIT.fullmatch(text)
    if match and is_number(match[1]) and (unit := unit_named(match[2])):
        return match[1], unit
    return text, None
