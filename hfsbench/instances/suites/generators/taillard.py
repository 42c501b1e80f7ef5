"""Permutation flow shops by the generator of Taillard (1993)."""

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance

_MODULUS = 2**31 - 1


def taillard_shop(jobs: int, stages: int, seed: int, *, name: str = "taillard") -> Instance:
    if not 0 < seed < _MODULUS:
        raise InputError(f"Taillard's generator takes a seed from 1 to {_MODULUS - 1}, not {seed}")
    times = []
    for _ in range(jobs * stages):
        seed = 16807 * seed % _MODULUS
        times.append(1 + 99 * seed // _MODULUS)
    return Instance([1] * stages, np.reshape(times, (stages, jobs)).T, name=name, permutation=True)
