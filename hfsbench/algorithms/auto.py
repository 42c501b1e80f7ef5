from hfsbench.algorithms.naderi.hpso import hpso
from hfsbench.algorithms.run import Run
from hfsbench.instances.instance import Instance


def auto(instance: Instance, run: Run) -> None:
    """The best method for the shop."""
    hpso(instance, run)
