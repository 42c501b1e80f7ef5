"""Prints the last of some numbers, for each type that is named. The part that reads it is not inlined."""

import sys

import numpy as np

from hfsbench._jit import jit, rare


@rare
def _last(values):
    return int(values[len(values) - 1])


@jit
def last(values):
    return np.int64(_last(values))


print(*(last(np.arange(10, 18, dtype=name)) for name in sys.argv[1:]))
