"""The study file. Everything in it is checked before any run starts."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.registry import algorithm_from_entry
from hfsbench.files.settings import read_toml, validated
from hfsbench.instances.instance import Instance
from hfsbench.instances.sources import resolve
from hfsbench.platform.plans.experiment import refuse_mixed_objectives
from hfsbench.platform.plans.limits import memory_bytes
from hfsbench.tuning.study.conditions import with_conditions
from hfsbench.tuning.study.definition import MAX_SEEDS, Method, Study
from hfsbench.tuning.study.orthogonal_arrays import orthogonal_array
from hfsbench.tuning.study.space import Span, search_space
from hfsbench.tuning.study.split import distinct, hold_out, refuse_overlap

# Optuna's default effort, in complete trials, where no orthogonal array fits to set it.
_TRIALS_WITHOUT_DESIGN = 64


def _as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _as_range(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) == 2:
        return {"low": value[0], "high": value[1]}
    if not isinstance(value, dict):
        raise ValueError(f"a range is [low, high] or {{ low = 1, high = 100, log = true }}, not {value!r:.60}")
    return value


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Range(_Table):
    low: int | float
    high: int | float
    log: bool | None = None


_Entries = Annotated[list[Any], BeforeValidator(_as_list), Field(min_length=1)]


class _StudyFile(_Table):
    algorithm: Any
    train: _Entries
    method: Method = "both"
    test: _Entries | None = None
    holdout: float = Field(1 / 3, gt=0, lt=1)
    budget: Any = None
    timeout: float | None = Field(None, gt=0)
    memory: Any = None
    seeds: int = Field(1, ge=1, le=MAX_SEEDS)
    test_seeds: int | None = Field(None, ge=1, le=MAX_SEEDS)
    seed: int = Field(0, ge=0, lt=2**32)
    trials: int | None = Field(None, ge=1)
    runs: int | None = Field(None, ge=1)
    racing: bool = True
    parallel_trials: int | None = Field(None, ge=1)
    levels: dict[str, Annotated[list[Any], BeforeValidator(_as_list)]] = {}
    ranges: dict[str, Annotated[_Range, BeforeValidator(_as_range)]] = {}
    fixed: dict[str, Any] = {}
    when: dict[str, dict[str, Any]] = {}


def load_study(source: str | os.PathLike[str] | Mapping[str, Any], *, seed: int | None = None) -> Study:
    """From a file, whose paths are relative to itself, or from the same keys in a mapping."""
    if isinstance(source, Mapping):
        data, base, where = dict(source), Path.cwd(), "the study"
    elif isinstance(source, str | os.PathLike):
        data, base, where = read_toml(Path(source)), Path(source).absolute().parent, os.fspath(source)
    else:
        raise InputError(f"a study is a TOML file or a dict, not {source!r:.60}")
    file = validated(_StudyFile, data if seed is None else data | {"seed": seed}, where)
    try:
        return _with_effort(_study(file, base))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _study(file: _StudyFile, base: Path) -> Study:
    for name in sorted(file.fixed.keys() & {*file.levels, *file.ranges}):
        raise InputError(f"{name} is in [fixed], so it cannot also have levels or a range")
    algorithm = algorithm_from_entry(file.algorithm, base).configured(file.fixed)
    spans = {name: Span(each.low, each.high, each.log) for name, each in file.ranges.items()}
    factors = search_space(algorithm, file.levels, spans)
    budget = _budget(file.budget, algorithm)
    train, test = _instances(file, base)
    refuse_mixed_objectives([*train, *test], "study")
    study = Study(
        algorithm=algorithm,
        entry=_entry(file.algorithm, algorithm, base),
        factors=with_conditions(factors, algorithm, file.when, [*file.levels, *spans]),
        train=train,
        test=test,
        budget=budget,
        seeds=1 if algorithm.deterministic else file.seeds,
        test_seeds=1 if algorithm.deterministic else file.test_seeds or file.seeds,
        memory=memory_bytes(file.memory),
        **file.model_dump(include={"method", "seed", "trials", "runs", "racing", "parallel_trials", "timeout"}),
    )
    _check_values(study)
    for instance in (*train, *test):
        budget.cpu_seconds(instance)
    return study


def _budget(table: Any, algorithm: Algorithm) -> Budget:
    if table is None and not algorithm.deterministic:
        raise InputError("budget is missing: give one such as budget = { evaluations = 20_000 }")
    return Budget() if table is None else Budget.from_dict(table)


def _instances(file: _StudyFile, base: Path) -> tuple[tuple[Instance, ...], tuple[Instance, ...]]:
    train = _resolved(file.train, base, "train")
    if file.test is None:
        kept, held_out = hold_out(train, file.holdout, file.seed)
        return distinct(kept), distinct(held_out)
    if "holdout" in file.model_fields_set:
        raise InputError("give test or holdout, not both: holdout is the share of train that stands in for test")
    test = _resolved(file.test, base, "test")
    refuse_overlap(train, test)
    return train, test


def _resolved(entries: list[Any], base: Path, key: str) -> tuple[Instance, ...]:
    try:
        return distinct([instance for entry in entries for instance in resolve(entry, base)])
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _entry(given: Any, algorithm: Algorithm, base: Path) -> dict[str, Any]:
    """How an experiment names this algorithm. A file's path is made absolute, to hold wherever it is pasted."""
    table = given if isinstance(given, Mapping) else {"name": given}
    if "command" in table:
        return {key: table[key] for key in ("command", "files") if key in table}
    name = table["name"]
    if not isinstance(name, str):
        function = algorithm.function
        file = getattr(getattr(function, "__code__", None), "co_filename", "")
        name = f"{file if file.endswith('.py') else function.__module__}:{algorithm.name}"
    place, _, attribute = name.rpartition(":")
    return {"name": f"{(base / Path(place).expanduser()).resolve()}:{attribute}" if place.endswith(".py") else name}


def _check_values(study: Study) -> None:
    arguments = study.algorithm.configured(study.defaults).arguments
    values = {factor.name: [arguments[factor.name], *factor.levels] for factor in study.factors} | study.fixed
    for name, value in values.items():
        try:
            json.dumps(value, allow_nan=False)
        except (TypeError, ValueError):
            raise InputError(f"{name} must hold finite numbers, texts, true or false, not {value!r:.60}") from None


def _with_effort(study: Study) -> Study:
    """Unless it is told otherwise, Optuna gets the runs that Taguchi's design takes."""
    design = study.design if study.method != "optuna" else orthogonal_array([len(f.levels) for f in study.factors])
    if study.runs is not None and study.runs < study.runs_per_trial:
        raise InputError(f"runs is {study.runs:,}, but one trial alone takes {study.runs_per_trial:,}")
    if study.trials or study.runs:
        return study
    return replace(study, runs=(_TRIALS_WITHOUT_DESIGN if design is None else len(design)) * study.runs_per_trial)
