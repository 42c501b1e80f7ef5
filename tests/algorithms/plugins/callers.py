"""Algorithms that call built-ins, and some that only seem to."""

import subprocess
from functools import partial

import numpy as np

import hfsbench
import hfsbench as bench
from hfsbench import solve
from hfsbench import solve as find

polish = partial(solve, algorithm="ils")


def by_name(instance, run):
    return solve(instance, "ils").order


def by_keyword(instance, run):
    return hfsbench.solve(run.shop, algorithm="ils", evaluations=10).order


def by_aliases(instance, run):
    return [find(instance, "ils"), bench.solve(instance, "nehh")]


def by_late_import(instance, run):
    from hfsbench import solve as late

    return [late(instance, "ils") for _ in range(2)]


def by_the_run(instance, run):
    return run.call("ils", d=3)


def by_default(instance, run):
    return solve(instance).order


def by_parameter(instance, run, inner="ils"):
    return run.call(inner)


def by_choice(instance, run):
    return solve(instance, "ils" if run.seed else "ig").order


def by_partial(instance, run):
    return polish(instance).order


def by_no_means(instance, run):
    return np.linalg.solve(instance.times, "ils"), run.model.solve(), subprocess.call("ils"), hfsbench.lower_bound
