"""Lengths of time as people write them: 12, 1:30 or "12 min"."""

import re

from hfsbench.files.numerals import is_number

_UNITS = {
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos|seg|secondi|seconden|сек|секунды?|秒",
    "minutes": "m|mn|mins?|minutes?|minuten|minutos|minuti|minut|minuter|мин|минуты?|分钟?",
    "hours": "h|hrs?|hours?|std|stunden|heures|horas|ore|hora|uur|uren|godz|tim|timmar|ч|час|час[аы]|часов|小时",
    "days": "d|days?|tage|jours|dias|días|giorni|dagen|dni|дн|дни|дней|天",
}
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
_UNIT = re.compile("|".join(f"(?P<{unit}>{words})" for unit, words in _UNITS.items()))
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_WITH_UNIT = re.compile(r"(.{0,60}\d)\s?([^\W\d]{1,10})\.?")


def unit_named(word: str) -> str | None:
    match = _UNIT.fullmatch(word.lower())
    return match.lastgroup if match else None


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
