"""Random numbers for compiled searches: SplitMix64 on the run's state, so no library can change a result."""

from typing import Any

import numpy as np

from hfsbench._jit import leaf


@leaf
def bits(state: Any) -> np.uint64:
    state.random += np.uint64(0x9E3779B97F4A7C15)
    return mix(state.random)


@leaf
def draw(state: Any) -> int:
    """63 bits, for a caller that takes several small numbers from them."""
    return int(np.int64(bits(state) >> np.uint64(1)))


@leaf
def mix(value: np.uint64) -> np.uint64:
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@leaf
def uniform(state: Any) -> float:
    """From 0 up to 1."""
    return float(np.int64(bits(state) >> np.uint64(11))) * 2.0**-53


@leaf
def pick(state: Any, count: int) -> Any:
    """From 0 to ``count - 1``."""
    return np.int64((bits(state) >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))


@leaf
def pick_other(state: Any, count: int, taken: int) -> int:
    """As `pick`, but not ``taken``, unless there is no other."""
    other = taken + 1 + pick(state, count - 1)
    return other - count if other >= count else other


@leaf
def shuffle(state: Any, values: np.ndarray, length: int) -> None:
    for at in range(length - 1, 0, -1):
        other = pick(state, at + 1)
        values[at], values[other] = values[other], values[at]


@leaf
def fill_uniform(state: Any, values: np.ndarray) -> None:
    """Fill a flat float32 array with draws from 0 up to 1. The draws are independent, so the loop vectorises."""
    seed = bits(state)
    for at in range(len(values)):
        drawn = mix(seed + np.uint64(at) * np.uint64(0x9E3779B97F4A7C15))
        values[at] = np.float32(np.int32(drawn >> np.uint64(40))) * np.float32(2.0**-24)
