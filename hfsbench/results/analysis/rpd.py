"""The relative percentage deviation from a reference that is above 0."""

from typing import Any


def rpd(value: Any, reference: Any) -> Any:
    """How far numbers, or arrays of them, lie above their reference, in percent."""
    return 100 * (value - reference) / reference
