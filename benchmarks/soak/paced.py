"""The soak's algorithm. Its result depends on the seed alone, and it is slow for as long as faults are dealt."""

import time
from pathlib import Path


def paced(instance, run, pace=""):
    if Path(pace).exists():
        time.sleep(0.5)
    while not run.done:
        run.evaluate(run.rng.permutation(instance.num_jobs))
