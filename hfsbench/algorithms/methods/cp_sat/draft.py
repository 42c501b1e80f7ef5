"""A model while it is written: what all of its parts share."""

from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.certificates import sequences_of
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import timeline


class Operation(NamedTuple):
    """``ready`` is the job's release or its end before, and it holds its machine until it ``leaves``.

    ``on`` has a literal for each machine that can take it, unless the stage is pooled.
    """

    ready: Any
    start: Any
    end: Any
    leaves: Any
    on: dict[int, Any]


class Hint(NamedTuple):
    machine: int
    start: int
    end: int
    leaves: int


class Draft:
    """Every variable gets its value in the ``known`` schedule as a hint. Operations are by job and stage."""

    def __init__(self, instance: Instance, known: Schedule) -> None:
        self.model, self.instance, self.known = cp_model.CpModel(), instance, known
        rows = zip(known.operations.tolist(), timeline(instance, known).leaves.tolist(), strict=True)
        self.hints = {(job, stage): Hint(at, start, end, leaves) for (job, stage, at, start, end), leaves in rows}
        self.known_sequences = sequences_of(instance, known)
        self.operations: dict[tuple[int, int], Operation] = {}

    def integer(self, low: int, high: int, hint: int) -> Any:
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hint)
        return variable

    def boolean(self, hint: bool) -> Any:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable
