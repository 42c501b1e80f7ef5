"""A study's parameters and their values in Optuna's terms."""

import json
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from hfsbench.tuning.study.space import Factor, tidy


def distributions(factors: Sequence[Factor]) -> dict[str, BaseDistribution]:
    return {factor.name: _distribution(factor) for factor in factors}


def as_params(factors: Sequence[Factor], settings: dict[str, Any]) -> dict[str, Any]:
    return {factor.name: _to_optuna(settings[factor.name]) for factor in factors}


def from_optuna(factor: Factor, value: Any) -> Any:
    if factor.span:
        return tidy(value, factor.span)
    return next(level for level in factor.levels if _to_optuna(level) == value)


@contextmanager
def quiet_optuna() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(before)


def _distribution(factor: Factor) -> BaseDistribution:
    if factor.span is None:
        return CategoricalDistribution([_to_optuna(level) for level in factor.levels])
    kind = IntDistribution if factor.whole else FloatDistribution
    return kind(factor.span.low, factor.span.high, log=factor.span.log)


def _to_optuna(value: Any) -> Any:
    """Optuna takes no list or table as a choice, so it gets their text."""
    return json.dumps(value) if isinstance(value, list | tuple | dict) else value
