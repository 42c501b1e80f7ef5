"""Algorithms for one-machine shops whose makespan is a known function of their parameters."""

import random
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
        raise RuntimeError("x is <b>too large</b>")
    _finish_late(instance, run, 20 * (x - 5) ** 2)


def broken(instance, run, x: Annotated[float, Param(0, 10)] = 1.0):
    raise ValueError("out of order")


def plain(instance, run, rate=1, steps=3, eager=False, **options):
    _finish_late(instance, run, 10 * (rate + steps + eager))


def picky(instance, run, low: Annotated[int, Param(0, 20)] = 2, high: Annotated[int, Param(0, 20)] = 18):
    if low > high:
        raise ValueError("low must not exceed high")
    _finish_late(instance, run, 5 * abs(low - 8) + 5 * abs(high - 12))


def switch(
    instance,
    run,
    kind: Literal["stay", "walk", "jump"] = "stay",
    steps: Annotated[int, Param(1, 400, levels=(10, 100, 300), when={"kind": "walk"})] = 50,
    pace: Annotated[int, Param(1, 3)] = 1,
):
    """Best when it walks 300 steps at pace 2."""
    _finish_late(instance, run, {"stay": 400, "jump": 350, "walk": abs(steps - 300)}[kind] + 20 * abs(pace - 2))


def dice(instance, run, x: Annotated[float, Param(0, 10)] = 1.0, y: Annotated[float, Param(0, 10)] = 1.0):
    """No parameter matters, and each setting has luck of its own."""
    _finish_late(instance, run, random.Random(f"{x} {y} {run.seed} {instance.hash}").randrange(100))


def two_faced(instance, run, x: Annotated[float, Param(0, 10)] = 1.0):
    """A larger x is better on the training shops, and worse on those held out."""
    _finish_late(instance, run, 10 * (x if instance.times[0, 0] >= 512 else 10 - x))


def half_tied(instance, run, x: Annotated[float, Param(0, 10)] = 1.0):
    """Every second shop has one makespan under all settings."""
    _finish_late(instance, run, 20 * (x - 7) ** 2 * (instance.times[0, 0] % 2))
