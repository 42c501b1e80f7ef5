import solver.moves.swap

from . import weights


def search(instance, run):
    from .moves.shift import SHIFT

    run.details["sum"] = weights.WEIGHT + solver.moves.swap.SWAP + SHIFT
    run.evaluate(list(range(instance.num_jobs)))
