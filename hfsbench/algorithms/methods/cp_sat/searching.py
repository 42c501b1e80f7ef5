"""Run CP-SAT beside the calling thread, which stays free to watch the CPU clock and to take Ctrl-C."""

import math
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

_POLL_SECONDS = 0.005


class Ending(NamedTuple):
    """``work`` is in CP-SAT's deterministic seconds. After a ``failure``, the bound is 0."""

    bound: float
    work: float
    failure: str | None = None


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self, news: "queue.SimpleQueue[Any]") -> None:
        super().__init__()
        self._news = news

    def on_solution_callback(self) -> None:
        self._news.put((list(self.response_proto.solution), self.deterministic_time))


def search(
    model: Any,
    *,
    work: float = math.inf,
    stop: Callable[[], bool] = bool,
    found: Callable[[list[int], float], None] | None = None,
    **parameters: Any,
) -> Ending:
    """Minimise until ``work`` is done or ``stop`` says so. ``found`` gets each solution and the work until then.

    The model must be known to have a solution.
    """
    solver = cp_model.CpSolver()
    settings = {"num_workers": 1, "catch_sigint_signal": False, "max_deterministic_time": work, **parameters}
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    news: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model, _Solutions(news) if found else None)
        solving.add_done_callback(lambda _: news.put(None))
        try:
            while (solution := _next(news, solver, stop)) is not None and found:
                found(*solution)
        finally:
            # Asked again and again, since a solver that has not quite begun does not hear it.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        cause = solver.solution_info().partition("\n")[0][:200].rstrip(". ")
        return Ending(0, solver.deterministic_time, f"CP-SAT refused the model: {cause}")
    if status == cp_model.INFEASIBLE:
        return Ending(0, solver.deterministic_time, "CP-SAT found no solution of a model that has one")
    return Ending(solver.best_objective_bound, solver.deterministic_time)


def _next(news: "queue.SimpleQueue[Any]", solver: Any, stop: Callable[[], bool]) -> Any:
    while True:
        if stop():
            solver.stop_search()
        with suppress(queue.Empty):
            return news.get(timeout=_POLL_SECONDS)
