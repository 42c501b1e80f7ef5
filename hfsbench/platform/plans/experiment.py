"""An experiment: every algorithm on every instance with every seed, under each budget."""

import contextlib
import itertools
import logging
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.execute import MAX_SEED
from hfsbench.files.settings import read_toml, validated
from hfsbench.files.text import read_text
from hfsbench.instances.instance import Instance
from hfsbench.instances.sources import resolve
from hfsbench.platform.plans.entries import algorithms_in, told_apart
from hfsbench.platform.plans.limits import memory_bytes
from hfsbench.platform.plans.specs import Configuration, configuration_of
from hfsbench.results.wording import listed

_MOST_SEEDS = 1_000_000
_log = logging.getLogger("hfsbench")


@dataclass(init=False)
class Experiment:
    """Checked in full when it is made. ``timeout`` is in wall seconds, ``memory`` in bytes, and ``text`` its file's."""

    instances: list[Instance]
    algorithms: list[Algorithm]
    seeds: list[int]
    budgets: list[Budget]
    timeout: float | None
    text: str | None
    memory: int | None

    def __init__(
        self,
        instances: Sequence[Instance],
        algorithms: Sequence[Algorithm],
        seeds: int | Sequence[int] = 1,
        budget: Budget | Sequence[Budget] | None = None,
        timeout: float | None = None,
        text: str | None = None,
        memory: int | str | None = None,
    ) -> None:
        self.instances = _distinct(instances)
        self.algorithms = told_apart(algorithms)
        self.budgets = list(budget) if isinstance(budget, Sequence) else [budget or Budget()]
        self.seeds, self.timeout, self.text = seed_list(seeds), timeout, text
        if not self.instances or not self.algorithms:
            raise InputError(f"{'algorithms' if self.instances else 'instances'} is empty")
        is_number = isinstance(timeout, Real) and not isinstance(timeout, bool)
        if timeout is not None and not (is_number and timeout > 0):
            raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r:.40}")
        self.memory = memory_bytes(memory)
        self._check_algorithms()
        for each, instance in itertools.product(self.budgets, self.instances):
            each.cpu_seconds(instance)

    @property
    def budget(self) -> Budget:
        """The budget of an experiment that has only one, as a board's has."""
        (only,) = self.budgets
        return only

    @property
    def configurations(self) -> list[Configuration]:
        return [configuration_of(algorithm, budget) for budget in self.budgets for algorithm in self.algorithms]

    def seeds_of(self, algorithm: Algorithm) -> list[int]:
        return [0] if algorithm.deterministic else self.seeds

    def _check_algorithms(self) -> None:
        label, count = Counter(algorithm.label for algorithm in self.algorithms).most_common(1)[0]
        if count > 1:
            raise InputError(f'{count} algorithms are called {label!r}. Tell them apart with label = "..."')
        for configuration in self.configurations:
            if configuration.budget.unlimited and not configuration.algorithm.deterministic:
                example = "budget = { evaluations = 100_000 }"
                raise InputError(f"budget is missing, and {configuration.label!r} needs one, such as {example}")
            _ = configuration.columns, configuration.packed


def _distinct(instances: Sequence[Instance]) -> list[Instance]:
    """Each shop once. One that is listed twice, under whatever names, would count twice in every statistic."""
    firsts: dict[Instance, Instance] = {}
    twins = [instance for instance in instances if firsts.setdefault(instance, instance).name != instance.name]
    if twins:
        more = f" So do {len(twins) - 1} more such pairs." if len(twins) > 1 else ""
        _log.warning(f"{firsts[twins[0]].name!r} and {twins[0].name!r} are one shop, and run as the first.{more}")
    return list(firsts)


def refuse_mixed_objectives(instances: Sequence[Instance], what: str) -> None:
    """A board or a study gives one answer from one mean, so all its shops need the same objective."""
    examples = {instance.objective: instance.name for instance in reversed(instances)}
    if len(examples) > 1:
        found = listed(f"{objective} (as in {name})" for objective, name in sorted(examples.items()))
        raise InputError(f"a {what} has one objective, but its shops have {found}. Make a {what} for each")


def seed_list(seeds: Any) -> list[int]:
    """A count of 5 stands for 0 to 4, so that raising it keeps the runs that exist."""
    if _is_whole(seeds, 1, _MOST_SEEDS):
        return list(range(seeds))
    given = list(seeds) if isinstance(seeds, list | tuple | range) or getattr(seeds, "ndim", 0) == 1 else []
    if not given or not all(_is_whole(seed, 0, MAX_SEED) for seed in given):
        wanted = f"a count from 1 to {_MOST_SEEDS:,}, or a list of whole numbers from 0 to 2**63 - 1"
        raise InputError(f"seeds must be {wanted}, not {seeds!r:.60}")
    seed, count = Counter(given).most_common(1)[0]
    if count > 1:
        raise InputError(f"seeds lists {seed} more than once")
    return list(map(int, given))


def _is_whole(value: Any, least: int, most: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid")

    instances: Any
    algorithms: Any
    seeds: Any = 1
    budget: Any = None
    timeout: Any = None
    memory: Any = None


def load_experiment(source: str | os.PathLike[str] | Mapping[str, Any] | Experiment) -> Experiment:
    """From a TOML file, whose paths are relative to it, or from a dict with the same keys."""
    if isinstance(source, Experiment):
        return source
    if isinstance(source, Mapping):
        return _from_keys(dict(source), "experiment", Path.cwd(), None)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an experiment is the path of a TOML file or a dict, not {source!r:.60}")
    path = Path(source)
    return _from_keys(read_toml(path), str(path), path.parent, read_text(path))


def _from_keys(data: dict[str, Any], where: str, base: Path, text: str | None) -> Experiment:
    keys = validated(_Keys, data, where)
    instances: list[Instance] = []
    algorithms = []
    with _at(f"{where}: budget"):
        budget = None if keys.budget is None else _budgets(_entries(keys.budget))
    for at, entry in enumerate(_entries(keys.algorithms)):
        with _at(f"{where}: algorithms[{at}]"):
            algorithms += algorithms_in(entry, base)
    for at, entry in enumerate(_entries(keys.instances)):
        with _at(f"{where}: instances[{at}]"):
            instances += resolve(entry, base)
    with _at(where):
        return Experiment(instances, algorithms, keys.seeds, budget, keys.timeout, text, keys.memory)


def _budgets(tables: list[Any]) -> list[Budget]:
    budgets = [table if isinstance(table, Budget) else Budget.from_dict(table) for table in tables or [{}]]
    budget, count = Counter(budgets).most_common(1)[0]
    if count > 1:
        raise InputError(f"{budget} is listed more than once")
    return budgets


def _entries(value: Any) -> list[Any]:
    """One entry needs no brackets, and from Python any sequence or generator will do."""
    return list(value) if isinstance(value, list | tuple | Iterator) else [value]


@contextlib.contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
