"""What sets a shop apart from a plain one, whose jobs are all there at 0, wait freely, and minimise the makespan.

Algorithms, bounds and proofs name the features that they hold for, and by default hold for none. So a new feature is
refused by all of them until each says otherwise. An objective other than the makespan counts as a feature.
"""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from hfsbench.instances.objectives import OBJECTIVES, objective_noun

FLOWS = ("buffered", "blocking", "no-wait")


class _Feature(NamedTuple):
    noun: str
    is_in: Callable[[Any], Any]


_RULES = {
    "release": _Feature("release dates", lambda shop: shop.release.any()),
    "setups": _Feature("setups", lambda shop: any(each is not None for each in shop.setups + shop.initial_setups)),
    "blocking": _Feature("blocking", lambda shop: shop.flow == "blocking"),
    "no-wait": _Feature("no-wait flow", lambda shop: shop.flow == "no-wait"),
}
FEATURES = (*(name for name in OBJECTIVES if name != "makespan"), *_RULES)


def features_of(shop: Any) -> frozenset[str]:
    return frozenset({shop.objective, *(name for name, rule in _RULES.items() if rule.is_in(shop))} - {"makespan"})


def unsupported(shop: Any, supported: Collection[str]) -> str:
    """The shop's features that are not among these, in words. Empty if there is none."""
    lacking = [name for name in FEATURES if name in shop.features and name not in supported]
    return _listed([_RULES[name].noun if name in _RULES else f"the {objective_noun(shop)}" for name in lacking])


def problem_in_words(shop: Any) -> str:
    """As in "total tardiness with release dates and setups"."""
    rules = [rule.noun for name, rule in _RULES.items() if name in shop.features]
    if "setups" in rules and not shop.anticipatory:
        rules[rules.index("setups")] = "setups that need the job"
    return objective_noun(shop) + (f" with {_listed(rules)}" if rules else "")


def _listed(nouns: list[str]) -> str:
    return " and ".join([", ".join(nouns[:-1]), nouns[-1]] if len(nouns) > 2 else nouns)
