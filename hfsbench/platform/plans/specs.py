"""What makes a run: its identity, its expected cost, and how long the watchdog lets it take."""

import contextlib
import hashlib
import json
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.shipping import pack
from hfsbench.instances.instance import Instance

_UNTIMED_PATIENCE, _LEAST_PATIENCE = 3600.0, 10.0
_OVERHEAD_SECONDS = 5e-4


class Patience(NamedTuple):
    """The wall seconds that the watchdog allows a run. If ``renewed``, they start anew with each evaluation."""

    seconds: float
    renewed: bool = False

    @classmethod
    def after(cls, budget_seconds: float, renewed: bool = False) -> "Patience":
        return cls(3 * budget_seconds + _LEAST_PATIENCE, renewed)


@dataclass(frozen=True, eq=False)
class Configuration:
    """An algorithm under a budget, with what all its runs share worked out once."""

    algorithm: Algorithm
    budget: Budget

    @cached_property
    def columns(self) -> dict[str, Any]:
        algorithm = self.algorithm
        parameters = json.dumps(
            {name: self._as_json(name, value) for name, value in sorted(algorithm.arguments.items())}
        )
        budget = json.dumps(self.budget.to_dict())
        return {
            "algorithm": self.label,
            "algorithm_name": storable(algorithm.name),
            "fingerprint": algorithm.fingerprint,
            "revisions": json.dumps(algorithm.revisions),
            "origin": algorithm.origin and json.dumps(algorithm.origin, default=str),
            "deterministic": algorithm.deterministic,
            "parameters": parameters,
            "budget": budget,
            # Some built-in algorithms share the fingerprint of their first revision.
            "version": _digest(algorithm.name * algorithm.builtin, algorithm.fingerprint, parameters, budget)[:16],
        }

    @cached_property
    def version(self) -> str:
        return self.columns["version"]

    @cached_property
    def label(self) -> str:
        return storable(self.algorithm.label)

    @cached_property
    def packed(self) -> bytes:
        return pack(self.algorithm)

    def run_id(self, instance: Instance, seed: int) -> str:
        return run_id(instance.hash, self.label, self.version, seed)

    def nominal_seconds(self, instance: Instance) -> float:
        """A run's expected time: its time budget, or else a guess. `Costs` corrects it by finished runs."""
        if (seconds := self.budget.cpu_seconds(instance)) is not None:
            return _OVERHEAD_SECONDS + seconds
        evaluation = 3e-9 * instance.num_jobs * instance.num_stages
        evaluation = evaluation if self.algorithm.builtin else 1e-5 + 10 * evaluation
        return _OVERHEAD_SECONDS + evaluation * (self.budget.evaluations or instance.num_jobs**2)

    def patience(self, instance: Instance) -> Patience:
        if (seconds := self.budget.cpu_seconds(instance)) is not None:
            return Patience.after(seconds)
        if self.algorithm.builtin:
            return Patience(_UNTIMED_PATIENCE, renewed=True)
        if self.budget.evaluations is None:
            return Patience(_UNTIMED_PATIENCE)  # With no budget, evaluations could renew it for ever.
        # Nobody knows what a user's evaluation costs, so only silence counts against the run.
        return Patience.after(max(self.nominal_seconds(instance), 1e-4 * self.budget.evaluations), renewed=True)

    def _as_json(self, name: str, value: Any) -> Any:
        with contextlib.suppress(TypeError, ValueError, AttributeError):
            return json.loads(json.dumps(value, sort_keys=True, default=lambda array: array.tolist()))
        if name not in self.algorithm.settings:
            return f"<{type(value).__name__}>"  # A default is part of the code, and so of the fingerprint.
        from hfsbench.algorithms.plugins.python.freezing import freeze

        content = repr(sorted(value, key=repr)).encode() if isinstance(value, Set) else freeze(value, self.label)
        return f"<{type(value).__name__} {hashlib.sha256(content).hexdigest()[:16]}>"


_configurations: dict[tuple[int, Budget], Configuration] = {}


def configuration_of(algorithm: Algorithm, budget: Budget) -> Configuration:
    # An algorithm is not hashable. Its id is safe as a key, since the entry keeps it alive.
    key = id(algorithm), budget
    if key not in _configurations:
        if len(_configurations) > 4096:
            _configurations.clear()
        _configurations[key] = Configuration(algorithm, budget)
    return _configurations[key]


@dataclass(frozen=True, eq=False)
class RunSpec:
    instance: Instance
    algorithm: Algorithm
    budget: Budget
    seed: int

    @cached_property
    def configuration(self) -> Configuration:
        return configuration_of(self.algorithm, self.budget)

    @cached_property
    def run_id(self) -> str:
        return self.configuration.run_id(self.instance, self.seed)

    @cached_property
    def nominal_seconds(self) -> float:
        return self.configuration.nominal_seconds(self.instance)


def run_id(instance_hash: str, label: str, version: str, seed: int) -> str:
    return _digest(instance_hash, label, version, str(seed))


def storable(text: str) -> str:
    """The text as valid Unicode, which Parquet demands and which file names and error texts need not be."""
    return text.encode(errors="backslashreplace").decode()


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:32]
