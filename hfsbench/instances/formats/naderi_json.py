"""The JSON of `naderi2010-sdst`: hybrid shops with skips, and ``setup_times[stage][before][after]``.

The paper leaves the rules open. As in the repository that holds the files, a setup needs the job as well as the
machine, and the diagonal holds the initial setups.
"""

import re
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.files.document import Document
from hfsbench.instances.formats.json_sizes import parse_within_limits
from hfsbench.instances.formats.native import from_dict
from hfsbench.instances.instance import Instance

NAME = "naderi2010-sdst"
# Each key, and ours for the same data.
_LISTS = {"machines": "machines", "processing_times": "times", "setup_times": "setups"}
_COUNTS = {"jobs": "processing_times", "stages": "machines"}


def is_this_layout(text: str) -> bool:
    return all(re.search(rf'"{key}"\s*+:', text) for key in ("processing_times", "setup_times"))


def parse(document: Document) -> list[Instance]:
    data = parse_within_limits(document.text)
    _check_keys(data)
    fields = {ours: data[key] for key, ours in _LISTS.items()}
    initial = [_diagonal(entry, stage) for stage, entry in enumerate(fields["setups"])]
    try:
        shop = from_dict(fields | {"initial_setups": initial, "anticipatory": False}, document.name)
    except InputError as error:
        raise InputError(_in_their_words(str(error))) from None
    document.notes.append("the diagonals taken as initial setups")
    return [shop]


def _check_keys(data: object) -> None:
    if not isinstance(data, dict):
        raise InputError(f"a shop of {NAME} is an object with the keys {', '.join(_COUNTS | _LISTS)}")
    if strangers := [key for key in data if key not in _COUNTS | _LISTS]:
        raise unknown("key", strangers[0][:60], list(_COUNTS | _LISTS))
    # The counts are what marks the layout. Without them, nothing says that its rules for setups are meant.
    if missing := [key for key in _COUNTS | _LISTS if key not in data]:
        raise InputError(
            f"the key {missing[0]!r} of the {NAME} layout is missing. In hfsbench's own JSON, write 'times' for "
            "'processing_times' and 'setups' for 'setup_times'"
        )
    for key in _LISTS:
        if not isinstance(data[key], list):
            raise InputError(f"{key} is {data[key]!r:.40}, but must be a list")
    for key, listed in _COUNTS.items():
        if isinstance(data[key], bool) or data[key] != len(data[listed]):
            raise InputError(f"{key} is {data[key]!r:.40}, but must be {len(data[listed])}, the length of {listed}")


def _diagonal(rows: Any, stage: int) -> list[Any]:
    is_rows = isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)
    if not is_rows or list in map(type, rows[0]):
        raise InputError(f"setup_times[{stage}] must be a matrix [before][after]")
    # A row that is too short is named later, with the other faults of a matrix.
    return [row[at] if at < len(row) else 0 for at, row in enumerate(rows)]


def _in_their_words(message: str) -> str:
    theirs = {ours: key for key, ours in _LISTS.items()}
    return re.sub(r"^(?:times|setups)\b", lambda word: theirs[word[0]], message)
