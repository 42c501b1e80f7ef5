"""The workers on one connection to Ray: what each is doing, and whether it still answers."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hfsbench.platform.workers.backlog import Ticket
from hfsbench.platform.workers.link import Link
from hfsbench.platform.workers.messages import Failure
from hfsbench.platform.workers.processes import WakingClock

_LOOK_SECONDS, _PING_SECONDS = 1.0, 4.0
FROZEN_SECONDS, STARTING_SECONDS, UNSERVED_SECONDS = 15.0, 30.0, 10.0
_FEWEST_NODES_ASKED = 4


@dataclass(eq=False)
class Member:
    """``node`` and ``provenance`` are empty while it starts, and ``heard`` is None until Ray has given it a process.

    ``call`` and ``ping`` are what it owes an answer to. ``added_memory`` is what it last told of its run.
    ``asked_of`` is the node that was asked for it, unless that was left to Ray.
    """

    worker: int
    was_spare: bool = False
    asked_of: str | None = None
    node: str = ""
    provenance: dict[str, str] = field(default_factory=dict)
    batch: list[Ticket] = field(default_factory=list)
    added_memory: int = 0
    call: int | None = None
    ping: int | None = None
    heard: float | None = None
    pinged: float = 0.0

    @property
    def company(self) -> float:
        """A run that limits its company shares no batch."""
        return self.batch[0].company if self.batch else math.inf


class Crew:
    """Those that are ``held_back`` have a batch, and wait for room on their node."""

    def __init__(self, link: Link) -> None:
        self.link, self.clock = link, WakingClock()
        self.members: set[Member] = set()
        self.idle: list[Member] = []
        self.held_back: list[Member] = []
        self.ready = 0
        self._calls: dict[int | None, Member] = {}
        self._unfit = 0
        self._next_look = self._last_complete = self._last_served = 0.0
        self._starting_seconds = STARTING_SECONDS

    def running(self) -> list[Member]:
        return [member for member in self.members if member.batch and member.call is not None]

    def unused(self) -> list[Member]:
        return self.idle + [member for member in self.members if not member.provenance]

    def hire(self, node: str | None = None) -> Member:
        link = self.link
        member = Member(link.spare.pop(), was_spare=True) if link.spare else Member(link.hire(node), asked_of=node)
        self.members.add(member)
        return member

    def take_on(self, member: Member, node: str, provenance: dict[str, str]) -> None:
        member.node, member.provenance = node, provenance
        self.ready += 1
        self.idle.append(member)

    def set_aside(self, member: Member) -> None:
        """Its worker stays, so that no other is placed on that CPU."""
        self._forget(member)
        self._unfit += 1

    def dismiss(self, member: Member, *, is_frozen: bool = False) -> None:
        self._forget(member)
        self.link.dismiss(member.worker, is_frozen)

    def disband(self) -> None:
        if self.link.is_embedded:
            self.link.spare += [member.worker for member in self.unused()]
            for member in self.members - set(self.unused()):
                self.dismiss(member)
        self.link.release()

    def ask(self, member: Member, method: str, *arguments: Any) -> None:
        member.call = self.link.call(member.worker, method, *arguments)
        self._calls[member.call] = member

    def news(self, seconds: float) -> Iterator[tuple[Member, Any]]:
        """The answers to `ask`. That of a worker that has died or frozen is a `Failure`."""
        for call, value in self.link.answers(seconds):
            if member := self._calls.pop(call, None):
                member.heard = self.clock()
                if call == member.ping:
                    member.ping = None  # If it is dead, its other call tells.
                else:
                    member.call = None
                    yield member, value
        if (now := self.clock()) >= self._next_look:
            self._next_look = now + _LOOK_SECONDS
            for member in [member for member in self.members if self._is_frozen(member, now)]:
                yield member, Failure("frozen", f"it did not answer for {FROZEN_SECONDS:.0f} s")

    def give_up_stuck_starts(self, cores: int) -> None:
        """A worker that froze as it started looks like one that waits for a CPU, except that we lack that CPU.

        So does a slow one, and one whose CPU another job has. So the patience doubles each time.
        """
        unheard = [member for member in self.members if member.heard is None]
        if not unheard or len(self.members) - len(unheard) + self._unfit >= cores:
            self._last_complete, self._starting_seconds = self.clock(), STARTING_SECONDS
        elif self.clock() - self._last_complete > self._starting_seconds:
            self._last_complete, self._starting_seconds = self.clock(), 2 * self._starting_seconds
            for member in unheard:
                self.dismiss(member)

    def nodes_to_ask(self, wanted: int, cpus: dict[str, float]) -> list[str]:
        """Those that may have a CPU for us, once we have lacked workers for a while.

        Ray queues a request at one node. If that freezes, the request stays there, whatever is free elsewhere.
        """
        heard = sum(member.heard is not None for member in self.members)
        lacking = min(wanted, int(sum(cpus.values())) - self._unfit) - heard
        if lacking > 0 and self.clock() - self._last_served < UNSERVED_SECONDS:
            return []
        self._last_served = self.clock()
        if lacking <= 0:
            return []
        ours = Counter(member.node for member in self.members)
        asked = {member.asked_of for member in self.members if not member.node}
        nodes = [node for node in cpus if ours[node] + 1 <= cpus[node] and node not in asked]
        return nodes[: max(lacking, _FEWEST_NODES_ASKED)]

    def waiting_for(self) -> str | None:
        link = self.link
        if not link.view:
            return "Ray to start" if link.is_embedded else f"the Ray cluster at {link.address} to let us join"
        if link.is_late:
            return f"Ray's head at {link.address}, which does not answer"
        if self.ready or not self.members:
            return None
        has_process = link.is_embedded or any(member.heard is not None for member in self.members)
        return "a worker to start" if has_process else "the cluster to have a free CPU"

    def _is_frozen(self, member: Member, now: float) -> bool:
        """Pings it when it has been silent for a while."""
        if member.ping is None:
            if member.call is not None and (member.heard is None or now - member.heard > _PING_SECONDS):
                member.ping, member.pinged = self.link.call(member.worker, "ping"), now
                self._calls[member.ping] = member
            return False
        if self.link.is_late:
            member.pinged = now  # Then the silence may well be the relay's.
        return member.heard is not None and now - max(member.pinged, member.heard) > FROZEN_SECONDS

    def _forget(self, member: Member) -> None:
        self.members.remove(member)
        self.ready -= bool(member.provenance)
        for group in self.idle, self.held_back:
            if member in group:
                group.remove(member)
        for call in member.call, member.ping:
            self._calls.pop(call, None)
