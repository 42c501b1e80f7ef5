from hfsbench.algorithms.algorithm import deterministic
from hfsbench.algorithms.kernels.insertion import by_falling_total, neh
from hfsbench.algorithms.run import Run
from hfsbench.instances.instance import Instance


@deterministic
def nehh(instance: Instance, run: Run) -> None:
    """NEH for hybrid shops: jobs by falling total time, each inserted where the partial order ends soonest."""
    neh(run.search, by_falling_total(instance))
