"""The runs of an experiment that a folder still lacks. They are counted at once, and made only as they are needed."""

from collections.abc import Callable, Iterator

import numpy as np

from hfsbench.instances.instance import Instance
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.specs import Configuration, RunSpec
from hfsbench.results.store.folder import Location
from hfsbench.results.store.plan import StoredPlan
from hfsbench.results.store.reader import is_store, read_table


class Plan:
    """``needs`` tells whether the run with an id is still to be made. ``count`` is how many are."""

    def __init__(self, experiment: Experiment, needs: Callable[[str], bool]) -> None:
        self._experiment, self._needs = experiment, needs
        self._configurations = experiment.configurations
        shape = len(experiment.instances), len(self._configurations)
        self._missing, self._seconds = np.zeros(shape, np.int64), np.zeros(shape)
        for row, instance in enumerate(experiment.instances):
            self._missing[row] = [sum(1 for _ in self._missing_seeds(instance, each)) for each in self._configurations]
            self._seconds[row] = [each.nominal_seconds(instance) for each in self._configurations]
        self.count = int(self._missing.sum())
        self.nominal = dict(
            zip(self._configurations, (self._missing * self._seconds).sum(axis=0).tolist(), strict=True)
        )

    def __iter__(self) -> Iterator[RunSpec]:
        """The missing runs, the longest first, so that the sweep does not end by waiting for one long run."""
        cells = np.flatnonzero(self._missing)
        for cell in cells[np.argsort(-self._seconds.flat[cells], kind="stable")]:
            row, column = divmod(int(cell), len(self._configurations))
            instance, configuration = self._experiment.instances[row], self._configurations[column]
            for seed in self._missing_seeds(instance, configuration):
                yield RunSpec(instance, configuration.algorithm, configuration.budget, seed)

    @property
    def is_timed(self) -> bool:
        """Whether every budget is one of time, which makes `core_hours` a limit and not a guess."""
        return all(budget.cpu_seconds(self._experiment.instances[0]) is not None for budget in self._experiment.budgets)

    def core_hours(self, out: Location) -> float:
        ratios = {} if self.is_timed or not self.count or not is_store(out) else self._measured_ratios(out)
        return sum(seconds * ratios.get(configuration, 1.0) for configuration, seconds in self.nominal.items()) / 3600

    def record(self, name_of: Callable[[Instance], str]) -> StoredPlan:
        budgets: dict[str, dict[str, str]] = {}
        for each in self._configurations:
            budgets.setdefault(each.columns["budget"], {})[each.label] = each.version
        return StoredPlan(
            instances={instance.hash: name_of(instance) for instance in self._experiment.instances},
            versions=next(iter(budgets.values())),
            seeds={each.label: self._experiment.seeds_of(each.algorithm) for each in self._configurations},
            experiment=self._experiment.text,
            budgets=budgets if len(budgets) > 1 else {},
        )

    def _missing_seeds(self, instance: Instance, configuration: Configuration) -> Iterator[int]:
        seeds = self._experiment.seeds_of(configuration.algorithm)
        return (seed for seed in seeds if self._needs(configuration.run_id(instance, seed)))

    def _measured_ratios(self, out: Location) -> dict[Configuration, float]:
        """Real seconds for each nominal one, by the runs that are stored."""
        rows = {instance.hash: row for row, instance in enumerate(self._experiment.instances)}
        columns = {configuration.version: column for column, configuration in enumerate(self._configurations)}
        table = read_table(out, ["version", "instance_hash", "wall_seconds"]).drop_null()
        means = table.group_by(["version", "instance_hash"]).aggregate([("wall_seconds", "mean")])
        real, nominal = np.zeros((2, len(self._configurations)))
        for mean in (mean for batch in means.to_batches(10_000) for mean in batch.to_pylist()):
            if mean["version"] in columns and mean["instance_hash"] in rows:
                column = columns[mean["version"]]
                real[column] += mean["wall_seconds_mean"]
                nominal[column] += self._seconds[rows[mean["instance_hash"]], column]
        return {each: float(real[at] / nominal[at]) for at, each in enumerate(self._configurations) if nominal[at]}
