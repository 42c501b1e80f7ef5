"""Algorithms for one-machine shops whose makespan is a known function of their parameters."""

from typing import Annotated, Literal

import numpy as np

from hfsbench import Param


def _finish_late(instance, run, delay):
    times = instance.times
    start = times.cumsum(axis=0) - times + round(delay) + run.rng.integers(1, 4)
    run.submit(machine=np.zeros_like(times), start=start)


def bowl(
    instance,
    run,
    x: Annotated[float, Param(0, 10, levels=(0, 5, 10))] = 1.0,
    n: Annotated[int, Param(1, 9)] = 9,
    gear: Literal["low", "mid", "high"] = "low",
):
    """Best at x = 7, n = 5 and gear "high". Taguchi's levels miss that x."""
    _finish_late(instance, run, 20 * (x - 7) ** 2 + 5 * abs(n - 5) + 30 * (gear != "high"))


def brittle(instance, run, x: Annotated[float, Param(0, 10)] = 1.0):
    if x > 6:
        raise ValueError("x is <b>too large</b>")
    _finish_late(instance, run, 20 * (x - 5) ** 2)


def broken(instance, run, x: Annotated[float, Param(0, 10)] = 1.0):
    raise ValueError("out of order")


def plain(instance, run, rate=1, steps=3, eager=False, **options):
    _finish_late(instance, run, 10 * (rate + steps + eager))
