"""What the methods that call a general solver share: their schedules, and their account of evaluations."""

from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.insertion import by_falling_total
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule


def first_schedule(instance: Instance) -> Schedule:
    """Longest jobs first. Its makespan is a model's horizon, and it is the answer if the solver has none."""
    return decode(instance, by_falling_total(instance))


def count_work(run: Run, evaluations: int) -> None:
    """Bring the run's count up to ``evaluations``, within its budget."""
    if run.evaluations_left is not None:
        evaluations = min(evaluations, run.evaluations + run.evaluations_left)
    run._state["evaluations"] = max(run.evaluations, evaluations)


def keep(run: Run, schedule: Schedule) -> int:
    """As `Run.submit`, for a schedule whose work is counted already and may have used the last evaluation."""
    makespan = check(run._instance, schedule)
    run._keep(schedule, makespan)
    return makespan
