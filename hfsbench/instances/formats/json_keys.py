"""The keys of our JSON, and what to say about any other."""

import re
from collections.abc import Iterable

from hfsbench._errors import InputError, unknown
from hfsbench.instances.spreadsheets.vocabulary import refuse_unsupported

NAMES = ("job_names", "stage_names", "machine_names")
# These share one unit and one scale.
TIMED = ("times", "release", "due", "setups", "initial_setups")
KEYS = (
    *("format_version", "name", "machines", *TIMED, "permutation", *NAMES, "scale", "clock"),
    *("objective", "flow", "weights", "families", "anticipatory"),
)
_MOST_NAMED = 5
_SETUP = r"set.?up|change.?over|sdst"
# For each of our keys: what it holds, and the words by which others' keys hold the same. The first that fits counts.
_NEAR_MISSES = {
    "anticipatory": ("the kind of setups", r"anticipat|separable"),
    "initial_setups": ("initial setups", rf"(?:init|first|start).*(?:{_SETUP})|(?:{_SETUP}).*(?:init|first)"),
    "families": ("families", r"^(?:job|setup|product)?.?(?:famil|group)(?:y|ies|s)?(?:.?(?:ids?|of.*))?$"),
    "setups": ("setup times", _SETUP),
    "weights": ("weights", r"weight|penalt|^w.?j?$"),
    "due": ("due dates", r"(?<![a-z])due|dead.?line|delivery|^d.?j?$"),
    "release": ("release dates", r"release|ready|arrival|^r.?j?$"),
    "flow": ("the rule of flow", r"blocking|no.?wait"),
    "objective": ("the objective", r"objective|criteri|minimi[sz]e"),
    "times": ("processing times", r"proc\w*times?|durations?$|^p.?(?:t|ij)?$"),
    "machines": ("the machine counts", r"machines?.*(?:stage|count)|(?:stage|parallel).*machines"),
}


def refuse_unknown_keys(keys: Iterable[object]) -> None:
    """One message, with the way out for each key that is not ours."""
    strangers = [str(key)[:60] for key in keys if key not in KEYS]
    if not strangers:
        return
    # Data that has a place here matters most, and a file with many unknown keys would hide it.
    advised = [key for key in strangers[:1000] if _advice(key)]
    message = ". Also, ".join(map(_advice, advised[:_MOST_NAMED])) + "." if advised else _refusal(strangers)
    others = [key for key in strangers[:1000] if repr(key) not in message]
    more = ", ..." * (len(others) > _MOST_NAMED)
    listed = f" Other unknown keys: {', '.join(map(repr, others[:_MOST_NAMED]))}{more}" if others else ""
    raise InputError(message + listed)


def _advice(key: str) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", key).lower()
    for ours, (what, pattern) in _NEAR_MISSES.items():
        if re.search(pattern, words):
            return f"the key {key!r} holds {what}, for which the key is {ours!r}"
    return ""


def _refusal(strangers: list[str]) -> str:
    try:
        for key in strangers[:1000]:
            refuse_unsupported(key, "the key")
    except InputError as error:
        return f"{error}."
    return str(unknown("key", strangers[0], KEYS))
