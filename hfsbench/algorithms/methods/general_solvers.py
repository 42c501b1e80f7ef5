"""What the methods that call a general solver share: a first schedule, and keeping the solver's."""

from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.insertion import by_falling_total
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule


def first_schedule(instance: Instance) -> Schedule:
    """Longest jobs first. Its makespan is a model's horizon, and it is the answer if the solver has none."""
    return decode(instance, by_falling_total(instance))


def keep(run: Run, schedule: Schedule) -> int:
    """As `Run.submit`, for a schedule whose work is counted already and may have used the last evaluation."""
    value = check(ledger_of(run).instance, schedule)
    ledger_of(run).keep(schedule, value)
    return value
