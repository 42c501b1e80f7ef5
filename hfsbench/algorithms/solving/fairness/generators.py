"""The global random generators that libraries draw from: Python's, NumPy's, and Numba's two."""

# ruff: noqa: NPY002
import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hfsbench._jit import jit

_WORD = 2**32


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Afterwards the caller's streams go on, and do not start over with each run."""
    high, low = divmod(seed, _WORD)
    # Numba's are NumPy's kind of generator, so with one seed all three would give the same numbers.
    following = _reseed_numba(*np.random.SeedSequence(seed).generate_state(2).tolist())
    try:
        with undisturbed():
            random.seed(seed)
            np.random.seed([low, high] if high else low)
            yield
    finally:
        _reseed_numba(*following)


@contextmanager
def undisturbed() -> Iterator[None]:
    """Whatever is drawn inside is not missing from Python's and NumPy's streams."""
    pythons, numpys = random.getstate(), np.random.get_state(legacy=False)
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)


@jit
def _reseed_numba(pythons: int, numpys: int) -> tuple[int, int]:
    """Numba offers no way to save a state, so this gives seeds to go on with."""
    following = int(random.random() * _WORD), int(np.random.random() * _WORD)
    random.seed(pythons)
    np.random.seed(numpys)
    return following
