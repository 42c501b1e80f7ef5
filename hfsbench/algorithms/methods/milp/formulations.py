"""The six models by name: which shops they fit, how large they are, and building them."""

from collections.abc import Callable
from typing import NamedTuple

from hfsbench._errors import UnsupportedError, unknown
from hfsbench.algorithms.methods.milp import machine_times, positions, precedences, successors
from hfsbench.algorithms.methods.milp.draft import Constraints, Draft, Size
from hfsbench.instances.features import unsupported
from hfsbench.instances.instance import Instance

_MOST_ROWS_AND_COLUMNS = 500_000
_MOST_LONG_TERMS = 3_000_000


class Formulation(NamedTuple):
    name: str
    size: Callable[[Instance], Size]
    constraints: Callable[[Draft], Constraints]
    needs_identical: bool = True

    def check(self, instance: Instance) -> Size:
        """The model's size, worked out without building it; or an error if the shop does not fit."""
        if lacking := unsupported(instance, ()):
            cause = f"states the makespan of a plain shop, and does not handle {lacking}, as {instance.name} needs"
            raise UnsupportedError(f"{self.name} {cause}. cp-sat takes it.")
        if instance.permutation:
            cause = "needs a shop whose job order may change between stages, and this is a permutation shop"
            raise UnsupportedError(f"{self.name} {cause}. cp-sat takes it.")
        if self.needs_identical and instance.kind != "identical":
            cause = f"needs identical machines, and these are {instance.kind}"
            raise UnsupportedError(f"{self.name} {cause}. milp-mahdavi, milp-nahavandi and cp-sat take them.")
        size = self.size(instance)
        if size.binary + size.continuous + size.constraints > _MOST_ROWS_AND_COLUMNS:
            limit = f"The limit is {_MOST_ROWS_AND_COLUMNS:,} in all"
        elif size.long_terms > _MOST_LONG_TERMS:
            limit = f"They hold over {size.long_terms:,} coefficients, and the limit is {_MOST_LONG_TERMS:,}"
        else:
            return size
        raise UnsupportedError(f"{self.name} is too large to build for {instance.name}: {size}. {limit}.")

    def build(self, draft: Draft, stop: Callable[[], bool] = bool) -> bool:
        """Write the constraints into the draft. False if ``stop`` said so first."""
        for number, constraint in enumerate(self.constraints(draft)):
            draft.model.add_linear_constraint(constraint, name=f"r{number}")
            if number % 16 == 0 and stop():
                return False
        return True


FORMULATIONS = {
    formulation.name: formulation
    for formulation in (
        Formulation("milp-naderi-1", successors.size, successors.constraints),
        Formulation("milp-naderi-2", machine_times.size, machine_times.constraints),
        Formulation("milp-naderi-3", positions.size, positions.constraints),
        Formulation("milp-naderi-4", precedences.mahdavi_size, precedences.mahdavi),
        Formulation("milp-mahdavi", precedences.mahdavi_size, precedences.mahdavi, needs_identical=False),
        Formulation("milp-nahavandi", precedences.nahavandi_size, precedences.nahavandi, needs_identical=False),
    )
}


def find_formulation(name: str) -> Formulation:
    """By the algorithm's name, with or without its "milp-"."""
    if found := FORMULATIONS.get(name) or FORMULATIONS.get(f"milp-{name}"):
        return found
    raise unknown("model", name, FORMULATIONS)
