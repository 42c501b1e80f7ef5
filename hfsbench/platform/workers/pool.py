"""The pool of workers on Ray: it grows with the work and the cluster, and replaces what dies."""

import contextlib
import json
import logging
import pickle
import time
from dataclasses import dataclass, field
from typing import Any

import ray

from hfsbench.platform.workers.backlog import Backlog, Mishap, Ticket
from hfsbench.platform.workers.embedded import ClusterError, Embedded
from hfsbench.platform.workers.provenance import local_cores, packages
from hfsbench.platform.workers.supervision import Surroundings, Task
from hfsbench.platform.workers.worker import Report, Worker

_LOOK_SECONDS = 1.0
_IDLE_SECONDS = 30.0
_MOST_FAILED_STARTS = 3
_log = logging.getLogger("hfsbench")


@dataclass(eq=False)
class _Member:
    """``provenance`` is empty while it starts."""

    actor: Any
    provenance: dict[str, str] = field(default_factory=dict)
    batch: list[Ticket] = field(default_factory=list)


class Pool:
    """``most`` limits the workers. ``timeout`` replaces the watchdog's own limits."""

    def __init__(
        self, backlog: Backlog, embedded: Embedded | None, most: int | None, timeout: float | None, memory: int | None
    ) -> None:
        self._memory = memory
        self._backlog, self._embedded, self._most, self._timeout = backlog, embedded, most, timeout
        self._actor_class = ray.remote(num_cpus=0 if embedded else 1)(Worker)
        # Workers that share a core need more wall time for the same budget.
        self._crowding = max(1.0, most / local_cores()) if embedded and most else 1.0
        self._members: set[_Member] = set()
        self._idle: list[_Member] = []
        self._calls: dict[Any, _Member] = {}
        self._unfit: list[_Member] = []
        self._said: set[str] = set()
        self._first_nodes = {node["NodeID"] for node in ray.nodes()}
        self._began = self._last_wanted = time.monotonic()
        self._next_look = self._next_start = 0.0
        self._has_worked = False
        self._failed_starts = self.cores = self.ready = 0
        self._look_around()

    def step(self, seconds: float) -> None:
        """Hand out work, and wait up to ``seconds`` for news."""
        if self._backlog:
            self._last_wanted = time.monotonic()
        if time.monotonic() > self._next_look:
            self._look_around()
        self._grow()
        self._hand_out()
        if not self._calls:
            time.sleep(seconds)
        elif ray.wait(list(self._calls), timeout=seconds)[0]:
            for call in ray.wait(list(self._calls), num_returns=len(self._calls), timeout=0)[0]:
                member = self._calls.pop(call)
                (self._take_report if member.provenance else self._welcome)(member, call)
            self._hand_out()

    def close(self) -> None:
        if self._embedded:
            free = [member for member in self._members if not member.provenance] + self._idle
            self._embedded.spare += [member.actor for member in free]
            self._members -= set(free)
        for member in [*self._members, *self._unfit]:
            self._dismiss(member)

    def _look_around(self) -> None:
        now = time.monotonic()
        self._next_look = now + _LOOK_SECONDS
        self.cores = self._most if self._embedded and self._most else int(ray.cluster_resources().get("CPU", 0))
        if not self.ready and now - self._began > _IDLE_SECONDS and not self._embedded:
            self._say_once("Waiting for the cluster to have a free CPU.")
        if not self._embedded and now - self._last_wanted > _IDLE_SECONDS:
            # An autoscaler can take a node away only when nothing holds or wants its CPUs.
            while self._idle:
                self._dismiss(self._idle.pop())
            for call in [call for call, member in self._calls.items() if not member.provenance]:
                self._dismiss(self._calls.pop(call))

    def _grow(self) -> None:
        # Actors beyond the cluster's CPUs wait in Ray's queue: an autoscaler sees them, and a new node gets them.
        room = self._most or self.cores + max(4, self.cores)
        wanted = min(room, len(self._backlog) + self.ready - len(self._idle))
        while len(self._members) < wanted and time.monotonic() >= self._next_start:
            spare = self._embedded.spare if self._embedded else []
            member = _Member(spare.pop() if spare else self._actor_class.remote())
            self._members.add(member)
            self._calls[member.actor.prepare.remote(Surroundings.here() if self._embedded else None)] = member

    def _hand_out(self) -> None:
        while self._idle and self._backlog:
            member = self._idle.pop()
            member.batch = self._backlog.batch(max(self.ready, min(self.cores, len(self._members))))
            self._calls[member.actor.work.remote(self._tasks(member.batch))] = member

    def _tasks(self, batch: list[Ticket]) -> list[Task]:
        # Equal bytes are one object, so a call carries each shop and algorithm once.
        shops = {ticket.spec.instance.hash: ticket.spec.instance for ticket in batch}
        pickled = {key: pickle.dumps(shop, protocol=5) for key, shop in shops.items()}
        tasks = []
        for spec in (ticket.spec for ticket in batch):
            seconds, renewed = spec.configuration.patience(spec.instance)
            patience = (self._timeout, False) if self._timeout else (seconds * self._crowding, renewed)
            shop, code = pickled[spec.instance.hash], spec.configuration.packed
            tasks.append(Task(shop, code, spec.algorithm.builtin, vars(spec.budget), spec.seed, patience, self._memory))
        return tasks

    def _welcome(self, member: _Member, call: Any) -> None:
        try:
            node, provenance = ray.get(call)
        except ray.exceptions.RayError as error:
            self._dismiss(member)
            self._failed_start(error)
            return
        self._failed_starts = 0
        if self._embedded or not (differences := _differences(provenance)):
            member.provenance = provenance
            self.ready, self._has_worked = self.ready + 1, True
            self._idle.append(member)
        elif node in self._first_nodes or not self._has_worked:
            raise ClusterError(f"{differences}. Install the same versions on every node")
        else:
            # A latecomer must not end the sweep. Its worker stays, so that no other is placed on that CPU.
            self._say_once(f"{differences}. It gets no runs.")
            self._members.remove(member)
            self._unfit.append(member)

    def _failed_start(self, error: Exception) -> None:
        if _node_was_lost(error):
            return
        self._failed_starts += 1
        message = f"a worker cannot start, so check that its node has this hfsbench: {_gist(error)}"
        if self._failed_starts >= _MOST_FAILED_STARTS:
            if not self._has_worked or (self._embedded and not self.ready):
                raise ClusterError(message)
            self._say_once(f"Going on, but {message}")
            self._next_start = time.monotonic() + _IDLE_SECONDS

    def _take_report(self, member: _Member, call: Any) -> None:
        try:
            report: Report = ray.get(call)
        except ray.exceptions.RayError as error:
            self._dismiss(member)
            mishap: Mishap = "memory" if isinstance(error, ray.exceptions.OutOfMemoryError) else "loss"
            cause = "its node ran out of memory" if mishap == "memory" else f"its worker died: {_gist(error)}"
            self._backlog.lose(member.batch, mishap, member.provenance | {"error": cause})
            self._call_the_roll()
            return
        if report.compiling:
            self._say_once("Compiling for this CPU. This is outside every budget.")
        done = len(report.outcomes)
        self._backlog.put_back(member.batch[done + report.under_way :])
        for ticket, outcome in zip(member.batch, report.outcomes, strict=False):
            self._backlog.settle(ticket, outcome | member.provenance)
        member.batch = member.batch[done : done + report.under_way]
        if report.under_way:
            self._calls[member.actor.work.remote([])] = member
        else:
            self._idle.append(member)

    def _call_the_roll(self) -> None:
        """Idle workers may have died with the same node, and a run that was sent to each would be blamed for all."""
        while self._idle:
            member = self._idle.pop()
            self._calls[member.actor.work.remote([])] = member

    def _dismiss(self, member: _Member) -> None:
        self._members.discard(member)
        self.ready -= bool(member.provenance)
        with contextlib.suppress(ray.exceptions.RayError):
            ray.kill(member.actor)

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            _log.warning(message)


def _differences(provenance: dict[str, str]) -> str:
    ours, theirs = packages(), json.loads(provenance["packages"])
    listed = [
        f"{name} {theirs.get(name, 'missing')} where the driver has {ours.get(name, 'none')}"
        for name in ours | theirs
        if ours.get(name) != theirs.get(name)
    ]
    return f"the node {provenance['host']} has {', and '.join(listed)}" if listed else ""


def _node_was_lost(error: Exception) -> bool:
    return (
        bool(getattr(error, "preempted", False)) or "node has died" in str(error) or "node was terminated" in str(error)
    )


def _gist(error: Exception) -> str:
    return str(getattr(error, "cause", None) or error).strip().rpartition("\n")[2].strip()
