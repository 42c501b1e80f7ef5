"""Settles the one unit of a shop whose table states several, or some, and whether its times are per piece."""

import re
from decimal import Decimal
from typing import NamedTuple

from hfsbench.instances.spreadsheets.measures import Measure, unit_name
from hfsbench.instances.spreadsheets.questions import Answer, Log, Question, answer, listed
from hfsbench.instances.spreadsheets.values.series import DATES, Series

_SECOND, _MINUTE, _HOUR, _DAY = map(Decimal, (1, 60, 3600, 86_400))
_BRACKET = re.compile(r"[(\[]([^\W\dA-Z]{1,6}\.?(?:/[^\W\dA-Z]{1,6})?)[)\]]$")
_SHORT = {_SECOND: "s", _MINUTE: "min", _HOUR: "h", _DAY: "d"}


class Use(NamedTuple):
    """One way in which a table writes times, with a cell as its example. A typed unit stands in the cell's own text."""

    series: Series
    code: int
    measure: Measure
    is_typed: bool

    def __str__(self) -> str:
        return f"{self.series.place_of(self.code)}: {self.series.cells.shown(self.code)}"


def settle_pieces(uses: list[Use], has_quantities: bool, log: Log) -> str:
    """What the times are for where no heading says: a "piece" or the "job"."""
    given, pers = log.options.times_per, {use.measure.per: use.series.name for use in uses if use.series.role == "time"}
    if has_quantities and not given and None in pers:
        raise Question(
            "the table has quantities, but does not say whether its times are per piece",
            answer("to multiply them by the quantity", times_per="piece"),
            answer("if they are for the whole quantity", times_per="job"),
        )
    lacking = "but no column holds quantities. Add one headed 'quantity'"
    same = answer("with your own number if all jobs have as many", quantity="1")
    if not has_quantities and "rate" in pers:
        raise Question(f"{pers['rate']!r:.40} holds a rate, and not a time, {lacking}", same)
    if not has_quantities and (given or ("piece" if "piece" in pers else "job")) == "piece":
        raise Question(f"the times are per piece, {lacking}", answer("if each job is one piece", times_per="job"), same)
    return given or "job"


def doubt_unknown_units(headings: list[str], log: Log) -> None:
    """Of stages that state no known unit. In any language, one is a short word in brackets, and a rate has a slash."""
    found = {name: match[1] for name in headings if (match := _BRACKET.search(name))}
    rates = [name for name, unit in found.items() if "/" in unit]
    if rates or (len(set(found.values())) > 1 and not log.options.measure.seconds):
        named, unit = rates or list(found), "pcs/h" if rates else "min"
        units = Answer(tuple(("unit", f"{name}={unit}") for name in named[:12]), "with the unit of each")
        log.doubt(False, f"{listed(dict.fromkeys(found.values()))} may be units, but are taken to be none", units)


def settle_unit(uses: list[Use], title_unit: Decimal | None, log: Log) -> tuple[Decimal, Decimal, str | None]:
    """In seconds, the shop's unit and that of times that state none; and "h:mm" or "mm:ss" if all are written so."""
    given = log.options.measure.seconds
    stated, bare = [use for use in uses if use.measure.seconds], [use for use in uses if not use.measure.seconds]
    clocks = {use.measure.clock for use in stated} - {None}
    plain = {use.measure.seconds or _MINUTE for use in stated if not use.measure.clock}
    _doubt_clocks(stated, bool(bare or plain), log)
    _ask_about_dates(uses, log)
    if stated and not (given or bare or plain):
        return _SECOND, _SECOND, "mm:ss" if "mm:ss" in clocks else "h:mm"
    default = given or title_unit or (_unit_of_bare_times(bare, stated, log) if bare and stated else None)
    has_minutes = bool(clocks) or any(use.measure.per == "rate" for use in stated)
    units = {*plain, *[default or _MINUTE] * bool(bare), *[_MINUTE] * has_minutes} or {_MINUTE}
    # In the shortest unit, no time gets endless decimals.
    unit = given if given and (log.options.round_to or not bare) else min(units)
    if stated or given:
        log.notes.append(
            f"times {'converted to' if stated and (units != {unit} or clocks) else 'in'} {unit_name(unit)}"
        )
    return unit, default or unit, None


def _doubt_clocks(uses: list[Use], is_mixed: bool, log: Log) -> None:
    if use := next((use for use in uses if use.measure.clock == "?"), None):
        cause = f"{use} is read as hours and minutes, although {use.series.name!r:.40} names a shorter unit"
        answers = (
            answer("if it is minutes and seconds", unit="mm:ss"),
            answer("if it is hours and minutes", unit="h:mm"),
        )
        log.doubt(is_mixed, cause, *answers)


def _unit_of_bare_times(bare: list[Use], stated: list[Use], log: Log) -> Decimal:
    """One unit in the headings of some stages likely holds for all of them, and surely for their setups and dates."""
    one, other, unit = stated[-1], bare[0], stated[-1].measure.seconds or _MINUTE
    is_one_unit = all(use.measure.seconds == unit and not use.is_typed for use in stated)
    if not is_one_unit or any(use.series.role == "time" for use in bare):
        cause = f"{one.series.name!r:.40} is in {unit_name(unit)}, but {other.series.name!r:.40} states no unit"
        if one.is_typed:
            cause = f"{one} and {other.series.cells.shown(other.code)} may be in different units"
        is_strong = not is_one_unit or all(use.series.role != "time" for use in stated)
        choices = dict.fromkeys(
            [_MINUTE, *(use.measure.seconds or _MINUTE for use in stated if not use.measure.clock), _HOUR]
        )
        answers = [
            answer(f"if plain numbers are {unit_name(each)}", unit=_SHORT.get(each, f"{each}s")) for each in choices
        ]
        log.doubt(is_strong, cause + ", and is taken to be in the same" * (not is_strong), *answers[:3])
    return unit


def _ask_about_dates(uses: list[Use], log: Log) -> None:
    """The model has no shifts, so it knows neither the working hours of a day nor at what time the plan starts."""
    times = [use.measure for use in uses if use.series.role == "time"]
    for use in uses:
        if use.series.role not in DATES or (name := use.series.name) in log.options.units:
            continue
        if use.measure.clock and ":" in use.series.cells.texts[use.code] and not any(each.clock for each in times):
            raise Question(
                f"{use} may be a time of day, but the model counts from the start of the plan. "
                "Write the working time from there",
                answer("if it is that already", unit=f"{name}=h:mm"),
            )
        if use.measure.seconds == _DAY and any(measure.seconds != _DAY for measure in times):
            raise Question(
                f"{name!r:.40} is in days, and the model has no shifts",
                answer("if the shop works round the clock", unit=f"{name}=24h"),
                answer("with the hours that it works in a day", unit=f"{name}=8h"),
            )
