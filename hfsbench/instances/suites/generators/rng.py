"""Random numbers that no library upgrade can change: SplitMix64, seeded by a hash of a key."""

import hashlib

import numpy as np


class Stream:
    def __init__(self, *key: str | int) -> None:
        digest = hashlib.sha256("/".join(map(str, key)).encode()).digest()
        self._seed = np.uint64(int.from_bytes(digest[:8], "little"))
        self._drawn = 0

    def _bits(self, shape: tuple[int, ...]) -> np.ndarray:
        count = int(np.prod(shape))
        steps = np.arange(self._drawn + 1, self._drawn + count + 1, dtype=np.uint64)
        self._drawn += count
        mixed = self._seed + steps * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return (mixed ^ (mixed >> np.uint64(31))).reshape(shape)

    def integers(self, low: int, high: int, *shape: int) -> np.ndarray:
        """Whole numbers from ``low`` to ``high``, both included."""
        return low + (self._bits(shape) % np.uint64(high - low + 1)).astype(np.int64)

    def chances(self, probability: float, *shape: int) -> np.ndarray:
        """Booleans, each true with the given probability."""
        return (self._bits(shape) >> np.uint64(11)) < probability * 2.0**53
