"""The relative percentage deviation, the one measure by which results are compared."""

from typing import Any


def rpd(value: Any, reference: Any) -> Any:
    """How far numbers, or arrays of them, lie above their reference, in percent."""
    return 100 * (value - reference) / reference
