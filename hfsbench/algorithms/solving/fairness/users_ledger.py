"""The account of a run of a user's algorithm, which may start processes, call others, and fail to stop."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.ledger import Ledger
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.search import Search, add_improvement
from hfsbench.algorithms.solving.fairness.children import Children, has_children
from hfsbench.algorithms.solving.fairness.sharing import Sharing
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule

# After its end a run may go on evaluating, to finish a generation, until it has passed both of these.
_SPARE_LOOKS, _SPARE_SECONDS, _SPARE_SHARE = 20, 0.2, 0.1
_SECONDS_PER_LISTING = 0.01


class RunOver(BaseException):
    """Ends an algorithm that goes on after its run. It is no `Exception`, since libraries catch those."""

    def __init__(self, ledger: Ledger) -> None:
        super().__init__("the run is over")
        self.ledger = ledger


class _Refusal:
    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __enter__(self) -> None:
        raise self._error.with_traceback(None)

    def __exit__(self, *_: object) -> None: ...


class UsersLedger(Ledger):
    """``called`` has the revisions of the built-ins that it called, and ``child_seconds`` is the CPU time of its
    children other than theirs. ``children`` is None where the algorithm is a program, which is charged apart.
    """

    def __init__(self, instance: Instance, budget: Budget, seed: int, lower_bound: int) -> None:
        super().__init__(instance, budget, seed, lower_bound)
        self.run = Run(instance, budget, seed, lower_bound, self)
        self.sharing = Sharing(self)
        self.children: Children | None = None
        self.child_seconds = 0.0
        self.called: dict[str, int | str] = {}
        self.calls = 0
        self.called_uncounted = False
        self.builtins_under_way = self.zeros((1,), np.int64)
        self._is_program = False
        self._next_listing, self._late_looks, self._spare_until = 0.0, 0, math.inf

    def call(self, algorithm: Any, parameters: dict[str, Any]) -> Any:
        from hfsbench.algorithms.solving.solve import call  # That makes ledgers in its turn.

        return call(self, algorithm, parameters)

    def pickled_run(self) -> Any:
        return self.sharing.pickled_run()

    def charge_only_a_program(self) -> None:
        super().charge_only_a_program()
        self.children, self._is_program = None, True

    def lend_search(self) -> Search:
        self.sharing.note_compiled_code()
        return self.search

    @property
    def lacks_evaluations(self) -> bool:
        """Whether children may have evaluated without the run hearing of it."""
        return self.called_uncounted or (self.child_seconds > 0 and not self.sharing.children_reported)

    @contextmanager
    def clock(self) -> Iterator[None]:
        with self.sharing.open(), super().clock():
            try:
                yield
            finally:
                self.catch_up()

    def look(self) -> None:
        if self.stopped_at or self._is_program:
            # A program's time is known only as its lines are read, so no look can add anything.
            return
        if time.monotonic() >= self._next_listing:
            self._charge_children()
        self.sharing.exchange()
        super().look()
        if self.sharing.is_shared:
            self.next_look = 0.0
        if self.was_done() and self.best is not None:
            self._count_late_look()

    def catch_up(self) -> None:
        self._next_listing = 0.0
        self.look()

    def adopt(self, solution: np.ndarray | Schedule, value: int) -> None:
        """Keep an order or a schedule that another ledger has counted, if it is no worse."""
        if isinstance(solution, Schedule):
            self.keep(solution, value)
            return
        if self.best is None or value < self.best:
            add_improvement(self.state, self.improvements, value)
        if value == self.best:
            self.best_order[:], self.state["has_order"] = solution, True

    def best_solution(self) -> np.ndarray | Schedule:
        return self.best_order.copy() if self.state["has_order"] else self.solution()[0]

    def look_if_waiting(self, seconds: float) -> None:
        """For another thread, while the algorithm waits for its children and so does not look itself."""
        if self.sharing.is_open and time.monotonic() > self._next_listing + seconds and has_children():
            self.look()

    def prepare_fork(self) -> None:
        """In the parent."""

    def own_memory(self) -> None:
        """In a forked child, which must not write to its parent's."""

    def _charge_children(self) -> None:
        if self.children is not None:
            with self.off_clock():
                seconds = self.children.new_seconds()
            self.add_cpu(seconds)
            self.child_seconds += seconds
        self._next_listing = time.monotonic() + _SECONDS_PER_LISTING

    def _count_late_look(self) -> None:
        self._late_looks += 1
        if self._late_looks == 1:
            self._spare_until = self.cpu_seconds * (1 + _SPARE_SHARE) + _SPARE_SECONDS
        elif self._late_looks > _SPARE_LOOKS and self.cpu_seconds > self._spare_until:
            # A pool hands an `Exception` to the parent, and would wait for ever after anything else.
            self.turn = _Refusal(RuntimeError("the run is over") if self.sharing.is_child else RunOver(self))
