"""An algorithm in plain Python. Try: hfsbench solve taillard:ta001 --algorithm random_moves.py:random_moves"""

from typing import Annotated

import numpy as np

from hfsbench import Param


def random_moves(instance, run, batch: Annotated[int, Param(1, 4096, "moves tried at once", log=True)] = 64):
    """Move one job, in many ways at once, and go on from the best unless it is worse."""
    order = run.rng.permutation(instance.num_jobs)
    value = run.evaluate(order)
    while not run.done:
        # Each row gives one position a new place, and sorting the places makes the move.
        places = np.tile(np.arange(instance.num_jobs, dtype=float), (batch, 1))
        moved = run.rng.integers(instance.num_jobs, size=batch)
        places[np.arange(batch), moved] = run.rng.uniform(-1, instance.num_jobs, batch)
        neighbours = order[places.argsort(axis=1)]
        values = run.evaluate(neighbours)
        if values.min() <= value:
            order, value = neighbours[values.argmin()], values.min()
