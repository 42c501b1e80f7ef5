"""The line of a tuning's best.toml that says which shops chose its parameters.

It is a comment, so that the file can still be pasted into any experiment.
"""

import re
from collections.abc import Iterable

from hfsbench.instances.instance import Instance

_OPENING = "# Tuned and checked on the shops whose hashes begin with: "
_DIGITS = 12


def tuned_on_line(shops: Iterable[Instance]) -> str:
    return _OPENING + " ".join(shop.hash[:_DIGITS] for shop in shops)


def marks_in(text: str) -> list[str]:
    return " ".join(re.findall(f"^{_OPENING}(.*)", text, re.MULTILINE)).split()


def shops_among(shops: Iterable[Instance], marks: Iterable[str]) -> list[Instance]:
    known = set(marks)
    return [shop for shop in shops if shop.hash[:_DIGITS] in known]
