"""An algorithm whose later seeds wait for a file, so that a test decides when a sweep can finish."""

import os
import time
from pathlib import Path


def gated(instance, run, gate):
    run.details.update(task=os.environ["SLURM_PROCID"], authentication=os.environ["RAY_AUTH_MODE"])
    if run.seed > 1:
        Path(f"{gate}-reached-by-{run.details['task']}").touch()
        while not Path(gate).exists():
            time.sleep(0.1)
    return list(range(instance.num_jobs))
