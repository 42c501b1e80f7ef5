"""Stands for a notebook: packs a function of __main__ that uses every kind of object, and prints its fingerprint."""

import dataclasses
import enum
import functools
import re
import sys
import threading
from pathlib import Path

import helper
import numba
import numpy as np

from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.algorithms.solving.shipping import pack
from hfsbench.compiled import evaluate

NAMES = {"a", "b", "c", "d"}
TABLE = np.arange(3)
PATTERN = re.compile("a")
UNUSED = threading.Lock()


class Colour(enum.Enum):
    RED = 1


@dataclasses.dataclass
class Settings:
    size: int = 1

    @property
    def double(self):
        return 2 * self.size


@functools.cache
def factorial(number):
    return number * factorial(number - 1) if number else 1


@numba.njit
def compiled():
    return 1


def make(settings):
    def search(instance, run, offset):
        def late():
            import late

            return late.LATE

        parts = helper.VALUE, late(), compiled(), factorial(3), settings.double, len(NAMES), Colour.RED.value
        run.details["sum"] = sum(parts) + int(TABLE.sum()) + len(PATTERN.pattern) + offset
        evaluate(run.search, np.arange(instance.num_jobs))

    return search


algorithm = find_algorithm(functools.partial(make(Settings()), offset=1))
Path(sys.argv[1]).write_bytes(pack(algorithm))
print(algorithm.fingerprint)
