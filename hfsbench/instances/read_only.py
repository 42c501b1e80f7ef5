"""Arrays that cannot be made writable again, so that no algorithm can change its shop."""

from typing import Any

import numpy as np


def frozen(value: Any) -> Any:
    """The same value, with every array in it read-only."""
    if isinstance(value, dict):
        return {key: frozen(each) for key, each in value.items()}
    if isinstance(value, tuple) and value and not isinstance(value[0], str):
        return tuple(map(frozen, value))
    return read_only(value) if isinstance(value, np.ndarray) else value


def read_only(table: np.ndarray) -> np.ndarray:
    """A view of immutable bytes. An array that owns its memory would not do: its flag can simply be set back."""
    owner = getattr(table.base, "base", None)
    is_frozen = type(owner) is bytes and len(owner) == 8 * table.size and table.dtype == np.int64
    if is_frozen and table.flags.c_contiguous:
        return table.view()
    return np.frombuffer(table.astype(np.int64, copy=False).tobytes(), np.int64).reshape(table.shape)
