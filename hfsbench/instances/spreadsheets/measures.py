"""What a heading, a row of units or a cell's format says about the numbers: minutes, a time per piece, a rate."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from hfsbench._errors import InputError
from hfsbench.files.durations import SECONDS, unit_named
from hfsbench.instances.spreadsheets.vocabulary import ALSO_NAMES, BRACKETS, role_of, words_of

_PIECE = re.compile(r"pcs?|pieces?|units?|items?|parts?|ea|each|stk|st[uü]e?ck|piezas?|unidad(?:es)?|pezz[oi]|kg")
_PER = r"\s*(/|\b(?:per|pro|je|par|por)\b)\s*"
_NO_TIME = re.compile(r"[%€$£¥]|kg|tons?|mm|cm|m2|m3|eur|usd|gbp|chf|kwh?|rpm|pcs|pieces|units|stk|°[cf]|weeks?")
_LETTER = re.compile(r"[\W_]+[^\W\d_]$")
_UNIT_LETTER = re.compile(r"[\W_][a-z]$|^[A-Z]{2,}_[A-Z]$")


class Measure(NamedTuple):
    """``seconds`` is the length of the unit. ``per`` is "piece", "job", or "rate" for pieces per unit of time.

    ``clock`` says how to read 1:30. ``foreign`` is a unit of something other than time.
    """

    seconds: Decimal | None = None
    per: str | None = None
    clock: str | None = None
    foreign: str | None = None


NOTHING = Measure()


def combined(measures: Iterable[Measure]) -> Measure:
    """The first that says something counts, field by field."""
    return Measure(*(next(filter(None, field), None) for field in zip(NOTHING, *measures, strict=True)))


def unit_name(seconds: Decimal) -> str:
    return next((name for name, length in SECONDS.items() if length == seconds), f"units of {seconds} seconds")


def named_measure(text: str, *, may_be_rate: bool) -> Measure:
    """From the value of --unit."""
    count, word = re.findall(r"^(\d{1,6}(?:\.\d{1,6})?)?\s*(.*)", text.strip(), re.DOTALL)[0]
    measure = measure_alone(word.lower())
    if measure.foreign or (measure.per and not may_be_rate) or measure == NOTHING or not Decimal(count or 1):
        raise InputError(f"--unit takes ms, s, min, h, d, a length such as 8h, h:mm or mm:ss, not {text!r:.60}")
    return measure._replace(seconds=measure.seconds and measure.seconds * Decimal(count or 1))


@lru_cache(maxsize=1 << 12)
def measure_alone(text: str) -> Measure:
    """Of a text that is nothing else: "min", "[h]", "min/pc", "bottles per hour" or "mm:ss"."""
    phrase = text[:60].strip("()[]. ").lower().removeprefix("in ")
    if clock := re.fullmatch(r"(h+|std):m\w*(?::s+)?|m\w*:s\w*", phrase):
        return Measure(clock="h:mm" if clock[1] else "mm:ss")
    if phrase in ("pph", "uph"):
        return Measure(_seconds("h"), "rate")
    if (parts := re.fullmatch(rf"(.*?){_PER}(.+)", phrase)) and not re.fullmatch(r"\W*[A-Z]/[A-Z]\W*", text):
        above, _, below = parts.groups()
        if seconds := _seconds(below):
            return Measure(seconds, "rate")
        if (seconds := _seconds(above)) or _PIECE.fullmatch(below):
            is_whole = not _PIECE.fullmatch(below) and (role_of(below) or below in ("run", "cycle", "load"))
            return Measure(foreign=phrase) if below[0].isdecimal() else Measure(seconds, "job" if is_whole else "piece")
    return Measure(_seconds(phrase), foreign=phrase if _NO_TIME.fullmatch(phrase) else None)


@lru_cache(maxsize=1 << 12)
def measure_in(heading: str) -> Measure:
    """Of "Cut (min)", "Oven in h", "Oven / h", "press_hours" or "Fill pcs/h"."""
    brackets = [bracket[1:-1].strip() for bracket in BRACKETS.findall(heading[:200])]
    # A capital alone is a name, as in "Oven (S)" and "Line D". Only H is also written for hours.
    parts = [part for each in brackets for part in (each, *re.split(r"[,;]", each), *each.split()[-1:])]
    stated = [measure_alone(part) for part in parts if part not in tuple("SMD") and not re.search(r"\d ", heading)]
    bare = BRACKETS.sub("", heading[:200]).strip()
    return combined([*stated[:1], *(each._replace(foreign=None) for each in stated), _at_the_end(bare)])


def measures_in(headings: list[str]) -> list[Measure]:
    """Of headings side by side. In "line_c", "line_d" the letters count the lines, and are no units."""
    bare = {heading: BRACKETS.sub("", heading[:200]).strip() for heading in headings}
    stems = {name: _LETTER.sub("", name) for name in bare.values() if _LETTER.search(name)}
    lettered = Counter(stems.values())
    kept = [text.replace(bare[text], "") if lettered[stems.get(bare[text], "?")] > 1 else text for text in headings]
    found = list(map(measure_in, kept))
    for end in (-1, 0):
        # Beside a sure unit in the same place, the likes of "Std" and "h" are units too.
        words = [its[end] if len(its := words_of(text)) > 1 and not BRACKETS.search(text) else "" for text in kept]
        units = [Measure(_seconds(word)) for word in words]
        is_sure = any(len(word) > 1 and word not in ALSO_NAMES and _seconds(word) for word in words)
        if is_sure and len(set(units) - {NOTHING}) > 1:
            found = list(map(combined, zip(found, units, strict=True)))
    return found


def counts_pieces(unit: str | None) -> bool:
    return bool(unit and _PIECE.fullmatch(unit))


def without_measure(name: str) -> str:
    return BRACKETS.sub(lambda part: part[0] * (measure_in(part[0]) == NOTHING), name).strip() or name


def _at_the_end(heading: str) -> Measure:
    spaced, words = heading.replace("_", " "), words_of(heading)
    if not words:
        return NOTHING
    if clock := re.search(r"\b(?:h+:mm(?::ss)?|m+:ss)$", spaced.lower()):
        return measure_alone(clock[0])
    if parts := re.search(rf"(\w+){_PER}(\d* ?\w+)\.?$", spaced):
        above, per, below = parts.groups()
        is_amount = parts.start() and f"{above}/{below}" in spaced and re.search(r"[^s]s$|^[a-z]\w?$", above)
        if _seconds(below) and (per != "/" or _PIECE.fullmatch(above.lower()) or (is_amount and not role_of(above))):
            return Measure(_seconds(below), "rate")
        if _PIECE.fullmatch(below.lstrip("0123456789 ").lower()) or role_of(below) == "job":
            return measure_alone(f"{above}/{below}")
        if len(above) > 1 and above.lower() not in ALSO_NAMES and _seconds(above):
            return Measure(_seconds(above))
    if re.search(r"stuckzeit|(?:piece|unit) time", " ".join(words)):
        return Measure(per="piece")
    if words[1:] and words[-1] in ("rate", "throughput", "durchsatz"):
        return Measure(_seconds("h"), "rate")
    if words[2:] and words[-2] in ("pcs", "kg", "stk", "units") and _seconds(words[-1]):
        return Measure(_seconds(words[-1]), "rate")
    is_faint = words[-1] in ALSO_NAMES or (len(words[-1]) == 1 and not _UNIT_LETTER.search(heading))
    is_prefix = words[0].endswith("s") and len(words[0]) > 4
    return Measure((not is_faint and _seconds(words[-1])) or (_seconds(words[0]) if is_prefix else None))


def _seconds(word: str) -> Decimal | None:
    unit = unit_named(word.strip(". "))
    return SECONDS[unit] if unit else None


def are_units(cells: Iterable[str]) -> bool:
    """Whether the cells hold units of time, and nothing else."""
    measures = [measure_alone(cell) for cell in dict.fromkeys(cells) if cell not in ("", "-")]
    return NOTHING not in measures and any(not measure.foreign for measure in measures)
