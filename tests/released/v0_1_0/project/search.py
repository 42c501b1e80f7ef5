from typing import Annotated

from moves import swapped

import hfsbench
from hfsbench import Param


def search(instance, run, patience: Annotated[int, Param(1, 40, levels=(2, 8, 32))] = 8):
    """Swap jobs while that helps, and start anew after some failures."""
    while not run.done:
        order, failed = run.rng.permutation(instance.num_jobs), 0
        best = run.evaluate(order)
        while failed < patience and not run.done:
            trial = swapped(order, run.rng)
            found = run.evaluate(trial)
            order, best, failed = (trial, found, 0) if found < best else (order, best, failed + 1)


def borrowed(instance, run):
    """Hand in what a built-in finds."""
    return hfsbench.solve(instance, "ils", evaluations=20, seed=run.seed).order
