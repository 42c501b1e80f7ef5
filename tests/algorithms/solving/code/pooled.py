"""It starts a pool as it is loaded, whose threads a fork would lack."""

from multiprocessing.pool import ThreadPool

POOL = ThreadPool(1)


def search(instance, run):
    POOL.map(run.evaluate, [list(range(instance.num_jobs))])
