from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.insertion import neh, starting_order
from hfsbench.instances.instance import Instance


@deterministic
def nehh(instance: Instance, run: Run) -> None:
    """NEH for hybrid shops: jobs by falling total time, each inserted where the partial order ends soonest.

    For flow time and tardiness the jobs come by release or due date, and go where the partial order costs least.
    """
    neh(run.search, starting_order(instance))
