from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.insertion import by_falling_total, neh
from hfsbench.instances.instance import Instance


@deterministic
def nehh(instance: Instance, run: Run) -> None:
    """NEH for hybrid shops: jobs by falling total time, each inserted where the partial order ends soonest."""
    neh(run.search, by_falling_total(instance))
