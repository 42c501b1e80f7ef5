"""Settles the one unit of a shop whose table states several, or some, and whether its times are per piece."""

from decimal import Decimal
from typing import NamedTuple

from hfsbench.instances.spreadsheets.measures import Measure, unit_name
from hfsbench.instances.spreadsheets.questions import Answer, Inquiry, option

_SHORT = {60: "min", 3600: "h", 1: "s", 86_400: "d"}
_MINUTE, _DAY = Decimal(60), 86_400


class Use(NamedTuple):
    """One way in which a table writes times, with a heading, a place and a cell as its example."""

    role: str
    name: str
    place: str
    text: str
    measure: Measure
    is_typed: bool


def settle_pieces(uses: list[Use], has_quantities: bool, inquiry: Inquiry) -> str:
    """What the times are for where no heading says: a "piece" or the "job"."""
    given, times = inquiry.options.times_per, [use for use in uses if use.role == "time"]
    by_piece, by_job = (option("times-per", each) for each in ("piece", "job"))
    if has_quantities:
        if not given and any(not use.measure.per for use in times):
            answers = Answer(by_piece, "to multiply them by it"), Answer(by_job, "if they are for the whole quantity")
            inquiry.ask(
                "the table has a quantity for each job, but does not say whether its times are per piece", *answers
            )
        return given or "piece"
    for use in times:
        if use.measure.per == "rate":
            inquiry.ask(
                f"{use.name!r:.40} holds a rate, and not a time. Write the times, or give the jobs' quantities: "
                "in a column headed 'quantity', or in one that --role gives that role"
            )
        elif use.measure.per == "piece" and given != "job":
            cause = f"{use.name!r:.40} holds times per piece, but no column holds quantities. Add one"
            inquiry.ask(cause, Answer(by_job, "if each job is a single piece"))
    if given == "piece":
        inquiry.ask("the times are said to be per piece, but no column holds quantities. Add one headed 'quantity'")
    return "job"


def settle_unit(uses: list[Use], title_unit: Decimal | None, inquiry: Inquiry) -> tuple[Decimal, Decimal, str | None]:
    """In seconds, the shop's unit and that of times that state none; and "h:mm" or "mm:ss" if all are written so."""
    given, stated = inquiry.options.unit, [use for use in uses if use.measure.seconds]
    bare = [use for use in uses if not use.measure.seconds]
    clocks = {use.measure.clock for use in stated}
    plain = sorted({use.measure.seconds or _MINUTE for use in stated if not use.measure.clock})
    _doubt_clocks(stated, bool(bare or plain), inquiry)
    _ask_about_dates(uses, inquiry)
    if stated and not (given or bare or plain):
        return Decimal(1), Decimal(1), "mm:ss" if "mm:ss" in clocks else "h:mm"
    default = given or title_unit
    if bare and stated and not default:
        default = _ask_about_bare_times(bare, stated, plain, inquiry)
    has_minutes = any(clocks) or any(use.measure.per == "rate" for use in stated)
    units = {*plain, *[default or _MINUTE] * bool(bare), *[_MINUTE] * has_minutes} or {_MINUTE}
    # In the shortest unit, no time gets endless decimals.
    unit = given if given and (inquiry.options.round_to or not bare) else min(units)
    if stated and (units != {unit} or any(clocks)):
        inquiry.notes.append(f"times converted to {unit_name(unit)}")
    elif stated or given:
        inquiry.notes.append(f"times in {unit_name(unit)}")
    return unit, default or unit, None


def _ask_about_bare_times(bare: list[Use], stated: list[Use], plain: list[Decimal], inquiry: Inquiry) -> Decimal:
    """Returns the likely unit of the times that state none."""
    is_one_unit = len({use.measure.seconds for use in stated}) == 1 and not any(use.is_typed for use in stated)
    are_stages = [any(use.role == "time" for use in each) for each in (bare, stated)]
    if is_one_unit and not are_stages[0]:
        return plain[0]
    one, other = stated[-1], bare[0]
    if one.is_typed:
        cause = f"{one.place}: {one.text!r:.40} and {other.text!r:.40} may be in different units"
    else:
        cause = (
            f"{one.name!r:.40} is in {unit_name(one.measure.seconds or _MINUTE)}, but {other.name!r:.40} states no unit"
        )
    choices = list(dict.fromkeys([_MINUTE, *plain, Decimal(3600)]))[:3]
    answers = [
        Answer(option("unit", _SHORT.get(int(each), f"{each}s")), f"if plain numbers are {unit_name(each)}")
        for each in choices
    ]
    if is_one_unit and are_stages[1]:
        inquiry.warn(f"{cause}, and is taken to be in the same", *answers)
        return plain[0]
    inquiry.ask(cause, *answers)
    return _MINUTE


def _doubt_clocks(stated: list[Use], is_mixed: bool, inquiry: Inquiry) -> None:
    if use := next((use for use in stated if use.measure.clock == "?"), None):
        inquiry.doubt(
            is_mixed,
            f"{use.place}: {use.text} is read as hours and minutes, although {use.name!r:.40} names a shorter unit",
            Answer(option("unit", "mm:ss"), "if it is minutes and seconds"),
            Answer(option("unit", "h:mm"), "if it is hours and minutes"),
        )


def _ask_about_dates(uses: list[Use], inquiry: Inquiry) -> None:
    """The model has no shifts, so it knows neither the working hours of a day nor at what time the plan starts."""
    times = [use.measure for use in uses if use.role == "time"]
    for use in [use for use in uses if use.role in ("release", "due") and use.name not in inquiry.options.units]:
        if use.measure.clock and not any(measure.clock for measure in times):
            inquiry.ask(
                f"{use.place}: {use.text} may be a time of day, but the model counts from the start of the plan. "
                "Write the working time from there",
                Answer(option("unit", f"{use.name}=h:mm"), "if it is that already"),
            )
        elif use.measure.seconds == _DAY and any(measure.seconds != _DAY for measure in times):
            inquiry.ask(
                f"{use.name!r:.40} is in days, and the model has no shifts",
                Answer(option("unit", f"{use.name}=24h"), "if the shop works round the clock"),
                Answer(option("unit", f"{use.name}=8h"), "with the hours that it works in a day"),
            )
