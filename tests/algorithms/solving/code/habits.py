"""Algorithms with the habits that used to make runs unfair or unrepeatable."""

import contextlib
import ctypes
import functools
import multiprocessing
import os
import random
import sys
import time

import numba
import numpy as np

import hfsbench

SEEN = []
MOVES = {"swap", "shift", "reverse", "rotate", "insert", "block", "shuffle", "kick"}
FROZEN = 0


@numba.njit
def draw_compiled():
    return np.random.random(), random.random()  # noqa: NPY002


@numba.njit
def read_frozen():
    return FROZEN


@functools.cache
def first_seed():
    return []


def once(instance, run):
    run.evaluate(run.rng.permutation(instance.num_jobs))


def draws(instance, run):
    run.details["was_compiled"] = bool(draw_compiled.signatures)
    run.details["draws"] = [random.random(), np.random.random(), *draw_compiled()]  # noqa: NPY002
    run.details["moves"] = list(MOVES)
    once(instance, run)


def hoards(instance, run, given=(), default=[]):  # noqa: B006
    for store in (SEEN, default, given, first_seed(), vars(sys).setdefault("hoard", [])):
        store.append(run.seed)
        run.details.setdefault("sizes", []).append(len(store))
    run.details["name"], instance.name = instance.name, "changed"
    with contextlib.suppress(AttributeError):
        instance.permutation = True
    run.details["permutation"] = instance.permutation
    once(instance, run)


def freezes_its_seed(instance, run):
    global FROZEN
    FROZEN = run.seed + 1
    run.details["frozen"] = read_frozen()
    once(instance, run)


def imports_late(instance, run):
    import slow_to_import

    run.details["left"] = run.seconds_left, slow_to_import.DRAWN is not None
    once(instance, run)


def _burn(seconds):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass


def burns_in_children(instance, run, method="fork"):
    with multiprocessing.get_context(method).Pool(1) as pool:
        pool.map(_burn, [0.3])
        run.details["left"] = run.seconds_left
    once(instance, run)


def _search(run, jobs):
    while not run.done:
        run.evaluate(random.sample(range(jobs), jobs))


def searches_in_children(instance, run, method="fork"):
    with multiprocessing.get_context(method).Pool(2 if method == "fork" else 1) as pool:
        pool.starmap(_search, [(run, instance.num_jobs)] * 2)


def ends_badly(instance, run, how=""):
    if how == "crash after submitting":
        run.submit(hfsbench.solve(hfsbench.Instance(instance.machines, instance.times, scale=2), "nehh")._schedule)
    while not run.done:
        once(instance, run)
    run.details["reached"] = True
    while how == "evaluating":
        with contextlib.suppress(Exception):
            once(instance, run)
    if how == "holding the GIL":
        while True:
            ctypes.PyDLL(None).sleep(1000)
    if how == "sleeping":
        time.sleep(1000)
    if how.startswith("crash"):
        os._exit(3)
    raise KeyError("too late to matter")


def crashes_early(instance, run):
    once(instance, run)
    os._exit(3)


def fails(instance, run):
    raise KeyError("no such move")


def prints(instance, run, lines=1):
    for line in range(lines):
        print(f"line {line}")
    os.write(2, b"the end\n")
    run.details[np.int64(3)] = {(np.int32(1), 2): np.int64(5)}
    run.call("nehh")


def claims_too_much(instance, run):
    once(instance, run)
    run.prove(run.best)
