"""The runs of an experiment that a folder still lacks. They are counted at once, and made only as they are needed."""

from collections.abc import Callable, Iterator

import numpy as np

from hfsbench.instances.instance import Instance
from hfsbench.platform.experiment import Experiment
from hfsbench.platform.specs import RunSpec, Setup, setup_of
from hfsbench.results.store import is_store, read_table
from hfsbench.results.store_folder import Location
from hfsbench.results.store_plan import StoredPlan


class Plan:
    """``needs`` tells whether the run with an id is still to be made. ``count`` is how many are."""

    def __init__(self, experiment: Experiment, needs: Callable[[str], bool]) -> None:
        self._experiment, self._needs = experiment, needs
        self._setups = [setup_of(algorithm, experiment.budget) for algorithm in experiment.algorithms]
        shape = len(experiment.instances), len(self._setups)
        self._missing, self._seconds = np.zeros(shape, np.int64), np.zeros(shape)
        for row, instance in enumerate(experiment.instances):
            self._missing[row] = [sum(1 for _ in self._missing_seeds(instance, setup)) for setup in self._setups]
            self._seconds[row] = [setup.nominal_seconds(instance) for setup in self._setups]
        self.count = int(self._missing.sum())
        self.nominal = dict(zip(self._setups, (self._missing * self._seconds).sum(axis=0).tolist(), strict=True))

    def __iter__(self) -> Iterator[RunSpec]:
        """The longest first, so that no long run is left to end the sweep alone."""
        cells = np.flatnonzero(self._missing)
        for cell in cells[np.argsort(-self._seconds.flat[cells], kind="stable")]:
            row, column = divmod(int(cell), len(self._setups))
            instance, setup = self._experiment.instances[row], self._setups[column]
            for seed in self._missing_seeds(instance, setup):
                yield RunSpec(instance, setup.algorithm, setup.budget, seed)

    @property
    def is_timed(self) -> bool:
        """Whether the budget is one of time, which makes `core_hours` a limit and not a guess."""
        return self._experiment.budget.cpu_seconds(self._experiment.instances[0]) is not None

    def core_hours(self, out: Location) -> float:
        ratios = {} if self.is_timed or not self.count or not is_store(out) else self._measured_ratios(out)
        return sum(seconds * ratios.get(setup, 1.0) for setup, seconds in self.nominal.items()) / 3600

    def record(self, name_of: Callable[[Instance], str]) -> StoredPlan:
        return StoredPlan(
            instances={instance.hash: name_of(instance) for instance in self._experiment.instances},
            versions={setup.label: setup.version for setup in self._setups},
            seeds={setup.label: self._experiment.seeds_of(setup.algorithm) for setup in self._setups},
            experiment=self._experiment.text,
        )

    def _missing_seeds(self, instance: Instance, setup: Setup) -> Iterator[int]:
        seeds = self._experiment.seeds_of(setup.algorithm)
        return (seed for seed in seeds if self._needs(setup.run_id(instance, seed)))

    def _measured_ratios(self, out: Location) -> dict[Setup, float]:
        """Real seconds for each nominal one, by the runs that are stored."""
        rows = {instance.hash: row for row, instance in enumerate(self._experiment.instances)}
        columns = {setup.version: column for column, setup in enumerate(self._setups)}
        table = read_table(out, ["version", "instance_hash", "wall_seconds"]).drop_null()
        means = table.group_by(["version", "instance_hash"]).aggregate([("wall_seconds", "mean")])
        real, nominal = np.zeros((2, len(self._setups)))
        for mean in (mean for batch in means.to_batches(10_000) for mean in batch.to_pylist()):
            if mean["version"] in columns and mean["instance_hash"] in rows:
                column = columns[mean["version"]]
                real[column] += mean["wall_seconds_mean"]
                nominal[column] += self._seconds[rows[mean["instance_hash"]], column]
        return {setup: float(real[at] / nominal[at]) for at, setup in enumerate(self._setups) if nominal[at]}
