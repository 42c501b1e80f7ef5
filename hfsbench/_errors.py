"""The errors that users meet."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause. It is a `ValueError`."""


class UnsupportedError(InputError):
    """An algorithm does not fit a shop. The message names the missing property. It is an `InputError`."""


class ScheduleError(ValueError):
    """A job order, a schedule, or a claim about one, failed the check. It is a `ValueError`."""


def unknown(what: str, name: object, valid: Iterable[str], where: str = "") -> InputError:
    """The error for a name that is not among the valid ones, with the nearest that is."""
    names = list(valid)
    by_lower = {candidate.lower(): candidate for candidate in names}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower, n=1, cutoff=0.5)
    message = f"{where}: " if where else ""
    message += f"unknown {what} {name!r}."
    if nearest:
        message += f" Did you mean {by_lower[nearest[0]]!r}?"
    if not names:
        message += " There are none."
    elif len(names) <= 30:
        message += f" Choose from: {', '.join(names)}."
    return InputError(message)
