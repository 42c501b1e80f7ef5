"""Lower bounds on a shop's objective, in ticks.

They are worked out before every run, so they must be quick. The costly ones get a number of steps that grows with the
shop up to a limit, and the largest shops get only those that take linear time or one sort. Steps are counted and never
timed, so a shop has the same bound on every machine.
"""

from collections.abc import Callable
from typing import NamedTuple

from hfsbench.instances.bounds import makespan, sums
from hfsbench.instances.bounds.dedicated import printed_lb4
from hfsbench.instances.bounds.nahavandi import printed_formula
from hfsbench.instances.bounds.relaxation import Relaxation
from hfsbench.instances.instance import Instance, in_units

# Written out, so that no bound takes on a new feature unasked.
_RULES = frozenset({"release", "setups", "blocking", "no-wait"})
_SUMS = frozenset({"flowtime", "tardiness"})


class _Bounds(NamedTuple):
    """A function that finds bounds, and the shops on which they hold: by default plain ones only.

    It takes the features in ``supports`` into account. It ignores those in ``relaxes``, which is safe because they only
    forbid schedules. If ``needs`` is given, it applies only to a shop with one of those features.
    """

    find: Callable[[Relaxation], dict[str, int]]
    supports: frozenset[str] = frozenset()
    relaxes: frozenset[str] = frozenset()
    needs: frozenset[str] = frozenset()

    def apply_to(self, features: frozenset[str]) -> bool:
        return features <= self.supports | self.relaxes and (not self.needs or bool(features & self.needs))


_BOUNDS = (
    _Bounds(makespan.as_a_plain_shop, supports=frozenset({"release"}), relaxes=_RULES - {"release"}),
    _Bounds(makespan.stage_bounds, supports=_RULES, needs=_RULES),
    _Bounds(makespan.family_changes, supports=_RULES, needs=frozenset({"setups"})),
    _Bounds(makespan.successors, supports=_RULES, needs=_RULES - {"release"}),
    _Bounds(sums.each_job, supports=_RULES | _SUMS, needs=_SUMS),
    _Bounds(sums.shortest_first, supports=_RULES | _SUMS, needs=_SUMS),
    _Bounds(sums.fast_machine, supports=_RULES | _SUMS, needs=_SUMS),
    _Bounds(sums.sorted_dates, supports=_RULES | _SUMS, needs=_SUMS),
    _Bounds(sums.positions, supports=_RULES | _SUMS, needs=_SUMS),
)


def valid_bounds(instance: Instance) -> dict[str, int]:
    """Every valid bound above 0 that applies to the shop, by name. Of two with one name the larger counts."""
    shop, found = Relaxation(instance), dict[str, int]()
    for bounds in _BOUNDS:
        if bounds.apply_to(instance.features):
            found |= {name: value for name, value in bounds.find(shop).items() if value > found.get(name, 0)}
    return found


def printed_formulas(instance: Instance) -> dict[str, int]:
    """Formulas that their papers call lower bounds of plain shops, but that can exceed the optimum."""
    if instance.features:
        return {}
    found = {"nahavandi-as-printed": printed_formula(instance), "bedhief-lb4-as-printed": printed_lb4(instance)}
    return {name: value for name, value in found.items() if value is not None}


def best_bound(instance: Instance) -> int:
    return max(valid_bounds(instance).values(), default=0)


def lower_bound(instance: Instance) -> float:
    """Bound the optimum of a shop from below, without a search.

    Args:
        instance: The shop.

    Returns:
        The best valid lower bound on its objective, in the user's unit.
    """
    return in_units(instance, best_bound(instance))
