"""Choosing among an experiment's budgets, each of which is ranked separately."""

import contextlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hfsbench._errors import unknown
from hfsbench.results.importers.source import Source
from hfsbench.results.wording import listed, shortened

BudgetChoice: TypeAlias = str | Mapping[str, Any] | None
_WORDS = {"evaluations": "{:,} evaluations", "seconds": "{:g} s", "ms": "{} ms"}


def budgets_to_rank(source: Source, budget: BudgetChoice) -> list[BudgetChoice]:
    """The chosen one; or else each budget that has runs, where a folder's experiment has several."""
    if budget is None and source.plan and source.plan.budgets:
        stored = set(source.frame["budget"].unique())
        return [spelled(each) for each in source.plan.budgets if each in stored] or [None]
    return [budget]


def under_one_budget(source: Source, budget: BudgetChoice) -> Source:
    """The runs of one budget. Of an experiment that has several, by default the first that has runs."""
    frame, plan, notes = source.frame, source.plan, source.notes
    planned = list(plan.budgets) if plan else []
    if budget is None and not planned:
        return source
    stored = frame["budget"].dropna().unique().tolist() if "budget" in frame else []
    known = {spelled(each): each for each in [*planned, *stored]}
    name = spelled(next((each for each in planned if each in stored), planned[0]) if budget is None else budget)
    if name not in known:
        raise unknown("budget", name, known, source.origin)
    if others := [each for each in map(spelled, planned) if each != name]:
        notes = [*notes, f"These are the runs with the budget {name}. Those with {listed(others)} are ranked apart."]
    frame = frame[frame["budget"] == known[name]]
    if plan and known[name] in planned:
        plan = plan.under(known[name])
    elif plan and (planned or not frame["version"].isin(list(plan.versions.values())).any()):
        plan = None  # It is a budget of an earlier experiment.
    return replace(source, frame=frame, plan=plan, notes=notes)


def spelled(budget: Any) -> str:
    """A budget in the form ``ms=10*n*m``, from that text, a dict or a row's JSON. An outside table's own words stay."""
    limits = budget
    if isinstance(budget, str):
        key, equals, value = budget.partition("=")
        limits = {key.strip(): value} if equals else budget
        with contextlib.suppress(ValueError):
            limits = json.loads(budget)
    if not isinstance(limits, Mapping):
        return str(budget)
    return ",".join(f"{key}={_value(value)}" for key, value in limits.items()) or "none"


def budget_text(budget: object) -> str:
    """A budget in words, from a row's JSON."""
    try:
        limits = json.loads(budget) if isinstance(budget, str) else {}
        return ", ".join(_WORDS[key].format(value) for key, value in limits.items()) or "no limit"
    except (ValueError, KeyError, AttributeError, TypeError):
        return shortened(budget)


def limits_of(rows: pd.DataFrame, effort: str) -> np.ndarray:
    """Each run's budget of "evaluations" or of "cpu_seconds", and NaN where it has none of that kind."""
    if effort == "cpu_seconds" and "budget_seconds" in rows:
        limits = rows["budget_seconds"].to_numpy(float)
    elif effort == "evaluations" and "budget" in rows:
        codes, budgets = pd.factorize(rows["budget"])
        limits = np.array([*map(_evaluation_limit, budgets), np.nan])[codes]
    else:
        limits = np.full(len(rows), np.nan)
    return np.where(limits > 0, limits, np.nan)


def _evaluation_limit(budget: str) -> float:
    try:
        return float(json.loads(budget)["evaluations"])
    except (ValueError, KeyError, TypeError):
        return np.nan


def _value(value: Any) -> str:
    with contextlib.suppress(ValueError, TypeError):
        return f"{float(value):.15g}"
    return "".join(str(value).split())
