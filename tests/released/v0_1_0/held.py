"""A function as a script hands it over, which holds several of hfsbench's own objects."""

import hfsbench
from hfsbench import Instance, UnsupportedError, makespans, solve
from hfsbench.compiled import evaluate

SMALL = Instance([1], [[1], [2]])


def search(instance, run):
    if instance == SMALL or hfsbench.lower_bound(instance) < 0:
        raise UnsupportedError("too small")
    order = solve(instance, "nehh").order
    return evaluate(run.search, order), makespans(instance, [order])
