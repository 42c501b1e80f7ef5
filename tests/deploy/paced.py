"""An algorithm that is slow until a file exists, so that a test decides when a sweep can finish."""

import os
import time
from pathlib import Path


def paced(instance, run, hurry):
    names = ("SLURMD_NODENAME", "SLURM_RESTART_COUNT", "RAY_AUTH_MODE")
    run.details.update({name: os.environ.get(name) for name in names})
    if not Path(hurry).exists():
        time.sleep(1)
    return run.rng.permutation(instance.num_jobs)
