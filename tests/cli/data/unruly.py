"""Algorithms that misbehave, for the tests of `solve`."""

import os


def noisy(instance, run, *, greeting="hello"):
    print(greeting)
    os.write(1, b"from below Python\n")
    run.evaluate(run.rng.permutation(instance.num_jobs))


def broken(instance, run):
    raise KeyError("lost")
