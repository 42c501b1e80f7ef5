"""Lengths of time as people write them: 12, 1:30 or "12 min"."""

import re

from hfsbench.files.numerals import is_number

_UNITS = {
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos",
    "minutes": "m|mn|mins?|minutes?|minuten|minutos|minuti",
    "hours": "h|hrs?|hours?|std|stunden|heures|horas|ore",
    "days": "d|days?|tage|jours|dias",
}
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_WITH_UNIT = re.compile(r"(.{0,60}\d)\s?([^\W\d]{1,10})\.?")


def unit_named(word: str) -> str | None:
    return next((unit for unit, words in _UNITS.items() if re.fullmatch(words, word.lower())), None)


def is_time(text: str) -> bool:
    return is_number(text) or bool(_CLOCK.fullmatch(text)) or split_unit(text)[1] is not None


def clock_seconds(text: str) -> int | None:
    clock = _CLOCK.fullmatch(text)
    return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0) if clock else None


def split_unit(text: str) -> tuple[str, str | None]:
    match = _WITH_UNIT.fullmatch(text)
    if match and is_number(match[1]) and (unit := unit_named(match[2])):
        return match[1], unit
    return text, None
