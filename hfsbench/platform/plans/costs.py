"""What runs cost: their nominal seconds, corrected by the runs of the same configuration that have finished."""

import math

from hfsbench.platform.plans.specs import Configuration, RunSpec

_MEMORY = 0.98


class Costs:
    def __init__(self) -> None:
        self._totals: dict[str, tuple[float, float]] = {}

    def learn(self, spec: RunSpec, seconds: float) -> None:
        # Recent runs weigh more, since a sweep moves from large shops to small ones.
        spent, nominal = self._totals.get(spec.configuration.version, (0.0, 0.0))
        self._totals[spec.configuration.version] = _MEMORY * spent + seconds, _MEMORY * nominal + spec.nominal_seconds

    def ratio(self, configuration: Configuration, otherwise: float = 1.0) -> float:
        """Real seconds for each nominal one."""
        spent, nominal = self._totals.get(configuration.version, (otherwise, 1.0))
        return spent / nominal

    def expected_seconds(self, spec: RunSpec) -> float:
        """Infinite until a run of this configuration has finished."""
        return spec.nominal_seconds * self.ratio(spec.configuration, math.inf)
