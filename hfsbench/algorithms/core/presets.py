"""Named parameter sets of built-in algorithms. "paper" is the defaults; the others are in presets.toml."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


def presets_of(algorithm: str) -> dict[str, dict[str, Any]]:
    """The parameter values of each preset. Empty for an algorithm that has only its defaults."""
    stored = _stored().get(algorithm)
    return {"paper": {}, **stored} if stored else {}


@cache
def _stored() -> dict[str, dict[str, dict[str, Any]]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
