"""A run that reaches a child process, by a fork or in a pickle, is still that run: both keep step through a tally."""

import os
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.core.under_way import enter
from hfsbench.algorithms.solving.fairness.tally import Tally, Totals
from hfsbench.instances.instance import Instance

if TYPE_CHECKING:
    from hfsbench.algorithms.solving.fairness.users_ledger import UsersLedger

_open: dict[str, "Sharing"] = {}


class Sharing:
    """Costs nothing until there may be a child. From then on it is the ledger's ``turn``."""

    def __init__(self, ledger: "UsersLedger") -> None:
        self.ledger = ledger
        self.is_child = self.children_reported = False
        self._key = secrets.token_hex(8)
        self._tally: Tally | None = None
        self._lock, self._turns = ledger.turn, list[ExitStack]()
        self._totals: Totals | None = None
        self._told_evaluations, self._told_seconds = 0, 0.0

    @property
    def is_shared(self) -> bool:
        return self._tally is not None

    @property
    def is_open(self) -> bool:
        return self._key in _open

    @contextmanager
    def open(self) -> Iterator[None]:
        _open[self._key] = self
        try:
            yield
        finally:
            del _open[self._key]
            with self._lock:
                if self._tally and not self.is_child:
                    self._tally.remove()
                self._tally, self.ledger.turn = None, self._lock

    def pickled_run(self) -> Any:
        ledger = self.ledger
        if not self.is_open:
            raise TypeError("a run cannot be pickled after its end")
        shared = self._key, self.share().path, ledger.instance, ledger.budget, ledger.run.seed, ledger.seconds
        return _rejoin, shared

    def share(self) -> Tally:
        with self._lock:
            if self._tally is None:
                self._tally, self.ledger.turn, self.ledger.next_look = Tally(), self, 0.0
            self.exchange()
            return self._tally

    def become_child(self, key: str, tally: Tally | None) -> None:
        ledger = self.ledger
        self.is_child, self._key, self._tally, _open[key] = True, key, tally, self
        self._lock, self._turns, self._totals = threading.RLock(), [], None
        ledger.turn, ledger.children, ledger.next_look = self, None, 0.0
        ledger.state["began"], ledger.state["next_glance"] = time.process_time() - self._told_seconds, 0.0

    def note_compiled_code(self) -> None:
        if self.is_child:
            with self:
                assert self._totals
                self._totals.unsure = True

    def exchange(self) -> None:
        if self._tally:
            with self:
                pass

    def __enter__(self) -> None:
        with ExitStack() as turn:
            turn.enter_context(self._lock)
            if self._tally and self._totals is None:
                self._totals = turn.enter_context(self._tally.held())
                turn.callback(setattr, self, "_totals", None)
                turn.callback(self._agree, self._tally, self._totals)
                self._agree(self._tally, self._totals)
            self._turns.append(turn.pop_all())

    def __exit__(self, *_: object) -> None:
        self._turns.pop().close()

    def _agree(self, tally: Tally, totals: Totals) -> None:
        ledger = self.ledger
        spent, seconds = ledger.evaluations - self._told_evaluations, ledger.cpu_seconds
        totals.evaluations += spent
        totals.bound = max(totals.bound, int(ledger.state["bound"]))
        if self.is_child:
            totals.by_children += spent
            totals.seconds += seconds - self._told_seconds
            ledger.add_cpu(totals.seconds - seconds)
        else:
            # The parent measures its children itself, so it has the last word on the time.
            totals.seconds = max(totals.seconds, seconds)
            self.children_reported = totals.by_children > 0 and not totals.unsure
        ledger.count_up_to(totals.evaluations)
        ledger.prove(totals.bound)
        self._told_evaluations, self._told_seconds = ledger.evaluations, totals.seconds
        if ledger.best is not None and ledger.best < totals.best:
            tally.leave(totals, ledger.best_solution(), ledger.best)
        elif totals.solution_size and totals.best != ledger.best:
            ledger.adopt(tally.solution(totals), totals.best)

    def after_fork(self) -> None:
        self.ledger.own_memory()
        self.become_child(self._key, self._tally)


def _rejoin(key: str, path: str, instance: Instance, budget: Budget, seed: int, seconds: float) -> Run:
    if key not in _open:
        from hfsbench.algorithms.solving.fairness.users_ledger import UsersLedger  # That imports this module.

        ledger = UsersLedger(instance, budget, seed, 0)
        ledger.limit_time(seconds)
        ledger.sharing.become_child(key, Tally(path))
        enter(ledger.run, instance)
    return _open[key].ledger.run


def _before_fork() -> None:
    for sharing in list(_open.values()):
        sharing.share()
        sharing.ledger.prepare_fork()


def _in_forked_child() -> None:
    for sharing in list(_open.values()):
        sharing.after_fork()


os.register_at_fork(before=_before_fork, after_in_child=_in_forked_child)
