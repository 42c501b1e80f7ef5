"""From a table's times as they are written (in any unit, per piece, or as a rate) to whole ticks of one unit."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.numerals import DoubtfulMarkError
from hfsbench.instances.limits import MAX_TIME
from hfsbench.instances.spreadsheets.cells import split_measure
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, combined, measure_alone
from hfsbench.instances.spreadsheets.questions import Log, Question, answer
from hfsbench.instances.spreadsheets.values.series import DATES, Series
from hfsbench.instances.spreadsheets.values.units import Use, settle_pieces, settle_unit
from hfsbench.instances.ticks import MOST_DECIMALS, parse_time

_MOST_FAULTS = 20
_Number = Decimal | int


class _Amount(NamedTuple):
    number: _Number
    measure: Measure
    is_typed: bool = False


class _Values(NamedTuple):
    """A series' distinct values in the shop's unit, and each cell's place among them."""

    series: Series
    distinct: list[_Number]
    places: np.ndarray

    def place_of(self, value: _Number) -> str:
        return self.series.place(*np.argwhere(self.places == self.distinct.index(value))[0].tolist())


def to_ticks(
    series: list[Series], quantities: list[Decimal] | None, title_unit: Decimal | None, log: Log
) -> dict[str, Any]:
    """Sets the ``ticks`` of each series, at the coarsest scale that is exact. Returns that scale and the clock."""
    amounts = _amounts(series, log)
    ways = {(each, *amount[1:]): code for each in series for code, amount in amounts[each].items() if amount.number}
    uses = [Use(each, code, measure, is_typed) for (each, measure, is_typed), code in ways.items()]
    per = settle_pieces(uses, quantities is not None, log)
    unit, bare, clock = settle_unit(uses, title_unit, log)
    step = (log.options.round_to or 0) * (60 if clock else 1)

    def value(role: str, amount: _Amount, pieces: Decimal | None) -> _Number:
        number, factor = amount.number, (amount.measure.seconds or bare) / unit
        if number and pieces is not None and (its_per := amount.measure.per or per) != "job":
            factor *= pieces / number**2 if its_per == "rate" else pieces
        # A third of an hour comes as 0.333333333333333, and is 20 minutes.
        number = number if factor == 1 else Decimal(f"{float(number * factor):.13g}")
        if not (step and number):
            return number
        # However short it is, an operation does not become a skip.
        return max((number / Decimal(step)).to_integral_value(ROUND_HALF_UP), Decimal(role == "time")) * step

    found = []
    for each in series:
        pairs, places = _distinct(each, list(amounts[each]), quantities if each.role == "time" else None)
        found.append(_Values(each, [value(each.role, amounts[each][code], pieces) for code, pieces in pairs], places))
    decimals = _decimals(found)
    by_minute = clock == "h:mm" and not decimals and not any(value % 60 for each in found for value in each.distinct)
    for values in found:
        ticks = [int(value * 10**decimals) // (60 if by_minute else 1) for value in values.distinct]
        if max(ticks) > (most := 2**62 if values.series.role in DATES else MAX_TIME):
            log.faults.append(f"{values.place_of(max(values.distinct))}: the time is past the limit of {most:,} steps")
        else:
            values.series.ticks = np.array(ticks, np.int64)[values.places]
    return {"scale": 10**decimals, "clock": "h:mm" if by_minute else "h:mm:ss" if clock and not decimals else None}


def _amounts(series: list[Series], log: Log) -> dict[Series, dict[int, _Amount]]:
    """Of each distinct cell, by its code. One that holds no time is a fault, and counts as 0."""
    codes = {each: np.unique(each.codes).tolist() for each in series}
    marks = {
        cells: cells.grid.mark_of(cells.texts[code] for each in series if each.cells is cells for code in codes[each])
        for cells in {each.cells for each in series}
    }
    found: dict[Series, dict[int, _Amount]] = {each: {} for each in series}
    for each, code in [(one, code) for one in series for code in codes[one]]:
        try:
            found[each][code] = _amount(each, code, marks[each.cells], log.options.measure.clock)
        except DoubtfulMarkError as doubt:
            ways = (answer(f"if decimals follow a {mark}", decimal=mark) for mark in ("point", "comma"))
            raise Question(f"{each.place_of(code)}: {doubt.cause}", *ways) from None
        except InputError as error:
            found[each][code] = _Amount(0, NOTHING)
            log.faults.append(
                f"{each.place_of(code)}: {error}" if len(log.faults) < _MOST_FAULTS else "and more such cells"
            )
    return found


def _amount(series: Series, code: int, mark: str | None, stated_clock: str | None) -> _Amount:
    cells, heading, text = series.cells, series.measure, series.cells.texts[code]
    if len(text) < 10 and text.isdecimal() and code not in cells.measures:
        return _Amount(int(text), Measure(heading.seconds, heading.per))
    (text, typed), shown = split_measure(text), cells.measures.get(code, NOTHING)
    if typed.foreign or shown.foreign:
        raise InputError(f"{cells.shown(code)} is not a time")
    number, unit = parse_time(text, mark)
    if unit != "h:mm":
        measure = combined([measure_alone(unit or ""), typed, shown, heading])
        return _Amount(number, Measure(measure.seconds, measure.per), bool(unit))
    style, has_two_parts = heading.clock or stated_clock, text.count(":") == 1
    # A spreadsheet takes a typed 1:30 for hours and minutes, whatever the heading says.
    if style == "mm:ss" and (has_two_parts or shown.clock):
        number /= 60
    is_doubtful = not style and heading.seconds in (1, 60) and has_two_parts
    return _Amount(number, Measure(Decimal(1), heading.per, "?" if is_doubtful else style or "h:mm"), True)


def _distinct(
    series: Series, codes: list[int], quantities: list[Decimal] | None
) -> tuple[list[tuple[int, Decimal | None]], np.ndarray]:
    """The distinct pairs of a code and a quantity, to work out each once, and each cell's place among them."""
    if quantities is None:
        by_code = np.zeros(codes[-1] + 1, np.int32)
        by_code[codes] = range(len(codes))
        return [(code, None) for code in codes], by_code[series.codes]
    pieces = {quantity: at for at, quantity in enumerate(dict.fromkeys(quantities))}
    keys = (
        series.codes.astype(np.int64) * len(pieces) + np.array([pieces[quantity] for quantity in quantities])[:, None]
    )
    used, places, by_place = *np.unique(keys, return_inverse=True), list(pieces)
    return [(key // len(pieces), by_place[key % len(pieces)]) for key in used.tolist()], places.reshape(keys.shape)


def _decimals(found: list[_Values]) -> int:
    """How many the ticks need. If they cannot have that many, asks for a step that keeps three digits of each time."""
    needs = [
        (-int(value.normalize().as_tuple().exponent), value, each)
        for each in found
        for value in each.distinct
        if isinstance(value, Decimal) and value != value.to_integral_value()
    ]
    if not needs:
        return 0
    longest = max(max(each.distinct) for each in found if each.series.role not in DATES)
    most = next((count for count in range(MOST_DECIMALS, 0, -1) if longest * 10**count <= MAX_TIME), 0)
    count, value, each = max(needs, key=lambda need: need[0])
    if count <= most:
        return count
    enough = max(count if count <= min(most, 4) else 2 - value.adjusted() for count, value, _ in needs)
    raise Question(
        f"{each.place_of(value)}: {value} has {count} decimals, and a time is at most {MAX_TIME:,} steps of the finest "
        f"decimal (the longest is {longest}). Round the times",
        answer("or another step", round_to=f"{Decimal(10) ** -min(max(enough, 0), most):f}"),
    )
