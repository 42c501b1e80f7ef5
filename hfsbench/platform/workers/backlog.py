"""The runs that wait for a worker: how they are batched, and who is blamed when a process dies."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from hfsbench.platform.plans.costs import Costs
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.rows import Row, completed

Mishap = Literal["crash", "memory", "loss", "shortage"]
# The less a mishap points at the run, the more often it may happen. A lost worker is mostly a pre-empted node.
# "memory" is a node that ran out with this run alone on it, and "shortage" one that may have done so for others.
MOST_ATTEMPTS: dict[Mishap, float] = {"memory": 2, "crash": 3, "loss": 10, "shortage": math.inf}
_BATCH_SECONDS = 0.35
_BATCH_TIMES = 2**22
_MOST_PASSED_OVER = 200


@dataclass
class Ticket:
    """A run that goes ``alone`` shares no batch, so that the next mishap has only one suspect.

    ``company`` is the most runs that its node may have while it runs, itself included.
    """

    spec: RunSpec
    alone: bool = False
    mishaps: tuple[Mishap, ...] = ()
    company: float = math.inf


class Backlog:
    """``finished`` collects each run's row, for the session to take."""

    def __init__(self, costs: Costs) -> None:
        self.finished: deque[tuple[RunSpec, Row]] = deque()
        self._costs = costs
        self._waiting: deque[Ticket] = deque()
        self._openers: deque[Ticket] = deque()
        self._opened: set[tuple[str, int]] = set()
        self._compiling: set[str] = set()

    def __len__(self) -> int:
        return len(self._openers) + len(self._waiting)

    def add(self, spec: RunSpec) -> None:
        """Each built-in algorithm's first run goes ahead, so that workers compile different ones for their cache.

        So does its first on a shop of a very different size, which may need other code.
        """
        kind = spec.algorithm.name, spec.instance.times.size.bit_length() // 2
        if spec.algorithm.builtin and kind not in self._opened:
            self._opened.add(kind)
            self._openers.append(Ticket(spec))
        else:
            self._waiting.append(Ticket(spec))

    def batch(self, workers: int) -> list[Ticket]:
        """One long run or many short ones, and never so many that other workers go without."""
        if self._openers:
            self._compiling.add(self._openers[0].spec.algorithm.name)
            return [self._openers.popleft()]
        passed_over = self._pass_over_uncompiled()
        most = max(1, len(self._waiting) // (2 * workers))
        batch: list[Ticket] = []
        seconds, times = 0.0, 0
        while self._waiting and len(batch) < most:
            ticket = self._waiting[0]
            instance = ticket.spec.instance
            seconds += _BATCH_SECONDS if ticket.alone else self._costs.expected_seconds(ticket.spec)
            if not batch or instance is not batch[-1].spec.instance:
                times += instance.num_jobs * instance.num_stages
            if batch and (seconds > _BATCH_SECONDS or times > _BATCH_TIMES):
                break
            batch.append(self._waiting.popleft())
        self._waiting.extendleft(reversed(passed_over))
        return batch

    def _pass_over_uncompiled(self) -> list[Ticket]:
        """Short runs of an algorithm whose opener is still out would compile it again, so others go first."""
        for at, ticket in enumerate(islice(self._waiting, _MOST_PASSED_OVER)):
            if ticket.spec.algorithm.name not in self._compiling or ticket.spec.nominal_seconds > _BATCH_SECONDS:
                return [self._waiting.popleft() for _ in range(at)]
        return []

    def put_back(self, tickets: Iterable[Ticket]) -> None:
        for ticket in reversed(list(tickets)):
            self._compiling.discard(ticket.spec.algorithm.name)
            self._waiting.appendleft(ticket)

    def settle(self, ticket: Ticket, outcome: Row) -> None:
        if outcome["status"] == "crashed":
            self._blame(ticket, "crash", outcome)
        else:
            self._costs.learn(ticket.spec, outcome["wall_seconds"])
            self._finish(ticket, outcome, attempts=len(ticket.mishaps) + 1)

    def lose(self, tickets: list[Ticket], mishap: Mishap, outcome: Row) -> None:
        """A worker died with these runs. Nobody is blamed unless it had only one."""
        if len(tickets) == 1:
            self._blame(tickets[0], mishap, outcome)
        else:
            self.put_back(replace(ticket, alone=True) for ticket in tickets)

    def _blame(self, ticket: Ticket, mishap: Mishap, outcome: Row) -> None:
        mishaps = (*ticket.mishaps, mishap)
        if mishaps.count(mishap) < MOST_ATTEMPTS[mishap]:
            self.put_back([replace(ticket, alone=True, mishaps=mishaps)])
        else:
            self._finish(ticket, outcome | {"status": "error"}, attempts=len(mishaps))

    def _finish(self, ticket: Ticket, outcome: Row, attempts: int) -> None:
        self._compiling.discard(ticket.spec.algorithm.name)
        self.finished.append((ticket.spec, completed(ticket.spec, outcome | {"attempts": attempts})))
