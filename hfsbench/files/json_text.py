"""Stricter JSON: repeated keys, deep nesting and numbers that round to 0 are refused."""

import json
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.garbage_collection import collector_paused

MAX_DEPTH = 32
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NO_BRACKET = bytes(set(range(256)) - set(b"[{]}"))
_CHUNK = 1 << 22


def looks_like_json(text: str) -> bool:
    return bool(re.match(r'\s*+(?:\{|\[\s*+[\[\]{"\d])', text))


def parse_json(text: str, check_counts: Callable[[np.ndarray], None] | None = None) -> Any:
    """``check_counts`` sees how many lists and objects open at each depth, before any is built."""
    steps = np.frombuffer(_STRING.sub(b"", text.encode(errors="replace")).translate(_STEPS, _NO_BRACKET), np.int8)
    opened, depth = np.zeros(MAX_DEPTH + 1, np.int64), 0
    for at in range(0, len(steps), _CHUNK):
        depths = depth + steps[at : at + _CHUNK].cumsum()
        if depths.max() > MAX_DEPTH:
            raise InputError(f"its nesting is past the limit of {MAX_DEPTH} levels")
        opened += np.bincount(depths[steps[at : at + _CHUNK] > 0].clip(0), minlength=len(opened))
        depth = depths[-1]
        if check_counts:
            check_counts(opened)
    try:
        with collector_paused():
            return json.loads(text, object_pairs_hook=_object, parse_float=_float)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise InputError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r:.60} appears twice")
    return members


@lru_cache(maxsize=1 << 14)
def _float(text: str) -> float:
    if not (value := float(text)) and Decimal(text):
        raise InputError(f"the number {text:.40} is too small to hold")
    return value
