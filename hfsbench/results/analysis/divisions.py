"""Divisions: sets of runs that are never averaged together, since their objectives or their budgets differ."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from hfsbench._errors import InputError
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.results.analysis.budgets import BudgetChoice, budgets_to_rank, under_one_budget
from hfsbench.results.importers.source import Source
from hfsbench.results.wording import listed

_Made = TypeVar("_Made")
_log = logging.getLogger("hfsbench")


class NothingToCompare(InputError):
    """Runs lack the results or the references for a comparison. Other divisions may have them."""


class Division(NamedTuple):
    """``objective`` is None unless there are several, and so is ``budget_number``, which counts from 1."""

    objective: str | None
    budget: BudgetChoice
    budget_number: int | None

    @property
    def title(self) -> str:
        words = [f"objective {self.objective}"] * bool(self.objective)
        text = ", ".join(words + [f"budget {self.budget}"] * bool(self.budget_number))
        return text[:1].upper() + text[1:]


def for_each_division(
    source: Source, objective: str | None, budget: BudgetChoice, make: Callable[[Source], _Made]
) -> Iterator[tuple[Division, _Made]]:
    """Work on every division, or on the chosen ones.

    A division with nothing to compare only gets a warning, as long as another one has something.
    """
    refused: list[tuple[Division, InputError]] = []
    is_any_made = False

    def warn() -> None:
        for division, error in refused:
            _log.warning(f"{division.title} is left out. {error}")
        refused.clear()

    for division, own in _divisions(source, objective, budget):
        try:
            made = make(_under(own, division.budget))
        except NothingToCompare as error:
            refused.append((division, error))
            continue
        is_any_made = True
        warn()
        yield division, made
    if not is_any_made:
        raise InputError(str(refused[0][1]))
    warn()


def _divisions(source: Source, objective: str | None, budget: BudgetChoice) -> Iterator[tuple[Division, Source]]:
    present = [name for name in OBJECTIVES if name in set(source.frame["objective"].unique())]
    if objective is not None and objective not in present:
        raise InputError(f"{source.origin}: it holds no runs with the objective {objective}, only {listed(present)}")
    chosen = present if objective is None else [objective]
    for name in chosen:
        own = _of_one_objective(source, name, [other for other in present if other != name])
        budgets = budgets_to_rank(own, budget)
        for number, each in enumerate(budgets, 1):
            yield Division(name if len(chosen) > 1 else None, each, number if len(budgets) > 1 else None), own


def _of_one_objective(source: Source, objective: str, others: list[str]) -> Source:
    if not others:
        return source
    frame, plan, is_own = source.frame, source.plan, source.frame["objective"] == objective
    if plan:
        foreign = set(frame["instance_hash"][~is_own].unique())
        shops = {key: name for key, name in plan.instances.items() if key not in foreign}
        plan = replace(plan, instances=shops) if shops else None  # The runs are those of an earlier experiment.
    note = f"These are the runs with the objective {objective}. Those with {listed(others)} are ranked apart."
    return replace(source, frame=frame[is_own], plan=plan, notes=[*source.notes, note])


def _under(source: Source, budget: BudgetChoice) -> Source:
    try:
        source = under_one_budget(source, budget)
    except InputError as error:
        raise NothingToCompare(str(error)) from None
    if source.frame.empty:
        raise NothingToCompare(f"{source.origin}: it holds no runs with that budget yet")
    return source
