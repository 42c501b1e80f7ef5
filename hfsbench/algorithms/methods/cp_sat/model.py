"""The constraint model of a shop, with a known schedule as its hint and the limit of its objective.

An objective has its place in `goals`, a flow rule in `operations`, and any other rule a module like `setups`.
"""

from collections.abc import Callable, Iterator

import numpy as np

from hfsbench.algorithms.methods.cp_sat.draft import Draft
from hfsbench.algorithms.methods.cp_sat.goals import goal_of
from hfsbench.algorithms.methods.cp_sat.one_order import add_one_order
from hfsbench.algorithms.methods.cp_sat.operations import add_operations
from hfsbench.algorithms.methods.cp_sat.setups import Arcs, add_setups, machines_of
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.earliest_starts import ANY_MACHINE, schedule_from_ranks
from hfsbench.instances.schedules.schedule import Schedule


class ShopModel:
    def __init__(self, instance: Instance, known: Schedule, lower: int) -> None:
        self._draft = Draft(instance, known)
        self._goal = goal_of(self._draft, lower)
        self._routes: dict[int, Arcs] = {}
        self.model = self._draft.model
        self.model.minimize(self._goal.value)

    def build(self, stop: Callable[[], bool]) -> bool:
        """False if ``stop`` said so first."""
        return not any(stop() for _ in self._pieces())

    def schedule(self, values: list[int]) -> Schedule:
        """From the value of every variable, by its index."""
        machine, start = np.full((2, *self._draft.instance.times.shape), ANY_MACHINE)
        for place, operation in self._draft.operations.items():
            start[place] = values[operation.start.index]
            machine[place] = next((at for at, here in operation.on.items() if values[here.index]), ANY_MACHINE)
        for stage, arcs in self._routes.items():
            for job, route in machines_of(arcs, values):
                machine[job, stage] = route
        return schedule_from_ranks(self._draft.instance, machine, start)

    def _pieces(self) -> Iterator[None]:
        draft = self._draft
        yield from add_operations(draft, self._goal.deadlines)
        self._goal.count({job: operation.end for (job, _), operation in draft.operations.items()})
        if draft.instance.permutation:
            yield from add_one_order(draft)
        yield from add_setups(draft, self._routes)
