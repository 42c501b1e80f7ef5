"""How the flagship spends a budget on a shop with features."""

from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.ebb.order_annealing import anneal_order
from hfsbench.algorithms.methods.ebb.thermostat import Plan, thermostat
from hfsbench.algorithms.methods.insertion import neh, starting_order, usual_step
from hfsbench.instances.instance import Instance


def search_richer(instance: Instance, run: Run, until: float = 1.0) -> None:
    ledger, order = ledger_of(run), starting_order(instance)
    value = neh(run.search, order)
    limit = ledger.budget.evaluations
    began = run.evaluations / limit if limit else run.cpu_seconds / ledger.seconds
    anneal_order(run.search, order, value, thermostat(began, Plan(until, 0.03, 0.001), usual_step(instance) / 20))
