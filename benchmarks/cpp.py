"""Builds the C++ yardsticks, and hands them a shop. It needs g++."""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from hfsbench.instances.features import FLOWS
from hfsbench.instances.instance import setup_rows
from hfsbench.instances.objectives import counted_from

_NUMBERS = "jobs", "stages", "flow", "families", "anticipatory"
_ARRAYS = "machines", "times", "release", "dates", "weights", "family", "setups"


class _Shop(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int32) for name in _NUMBERS] + [(name, ctypes.c_void_p) for name in _ARRAYS]


def library(source):
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "yardstick.so")
        subprocess.run(
            ["g++", "-O3", "-march=native", "-std=c++17", "-shared", "-fPIC", "-o", built, source], check=True
        )
        return ctypes.CDLL(str(built))


def shop_for_cpp(shop):
    """The `Shop` of plain_variants.hpp, by reference."""
    family = setup_rows(shop)
    size, setups = int(family.max()) + 1, None
    if "setups" in shop.features:
        setups = np.zeros((shop.num_stages, size + 1, size))
        for table, initial, matrix in zip(setups, shop.initial_setups, shop.setups, strict=True):
            table[0], table[1:] = (
                0 if initial is None else initial[:size],
                0 if matrix is None else matrix[:size, :size],
            )
    release = shop.release if "release" in shop.features else None
    tables = shop.machines, shop.times.T, release, counted_from(shop), shop.weights, family, setups
    arrays = [None if table is None else np.ascontiguousarray(np.minimum(table, 2**30), np.int32) for table in tables]
    numbers = *shop.times.shape, FLOWS.index(shop.flow), size, shop.anticipatory
    record = _Shop(*numbers, *(None if array is None else array.ctypes.data for array in arrays))
    record.arrays = arrays  # They must live as long as it does.
    return ctypes.byref(record)
