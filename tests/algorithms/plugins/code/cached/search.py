import numba
from kernel import value


@numba.njit(cache=True)
def outer():
    return value()


def search(instance, run):
    run.details.update(value=outer(), from_cache=bool(outer.stats.cache_hits))
    run.evaluate(list(range(instance.num_jobs)))
