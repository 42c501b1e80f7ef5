"""The pool of workers: it grows with the work and the cluster, and replaces what dies or freezes, Ray included."""

import logging
import math

from hfsbench.platform.workers.backlog import Backlog
from hfsbench.platform.workers.connecting import connect, reconnect
from hfsbench.platform.workers.crew import Crew, Member
from hfsbench.platform.workers.crowding import Admission, company_after_shortage
from hfsbench.platform.workers.link import LinkLost
from hfsbench.platform.workers.messages import ClusterError, Failure
from hfsbench.platform.workers.provenance import differences, local_cores
from hfsbench.platform.workers.supervision import Surroundings
from hfsbench.platform.workers.tasks import Limits, tasks_of
from hfsbench.platform.workers.worker import Report

_LOOK_SECONDS = 1.0
_IDLE_SECONDS = 30.0
_SHORTAGE_SECONDS = 2.0
_MOST_FAILED_STARTS = 3
_log = logging.getLogger("hfsbench")


class Pool:
    """``most`` limits the workers."""

    def __init__(self, backlog: Backlog, address: str | None, most: int | None, limits: Limits) -> None:
        self._backlog, self._own_cores = backlog, min(most or local_cores(), local_cores())
        self._crew = Crew(connect(address, self._own_cores))
        self._is_embedded = self._crew.link.is_embedded
        self._most = most or (local_cores() if self._is_embedded else None)
        # Workers that share a core need more wall time for the same budget.
        self._limits = limits._replace(slowdown=most / self._own_cores) if self._is_embedded and most else limits
        self._said: set[str] = set()
        self._first_nodes: set[str] = set()
        self._last_wanted = self._next_look = self._next_start = 0.0
        self._has_worked = self._was_short = self._is_short = False
        self._failed_starts = self._losses = 0
        self.cores = self._most if self._is_embedded and self._most else 0

    @property
    def ready(self) -> int:
        return self._crew.ready

    @property
    def waiting_for(self) -> str | None:
        """What holds the work up, other than the runs themselves."""
        if self._is_short and not any(member.company < math.inf for member in self._crew.running()):
            return "a node to have enough free memory"
        return self._crew.waiting_for()

    def step(self, seconds: float) -> None:
        """Hand out work, and wait up to ``seconds`` for news."""
        try:
            if self._crew.link.view:
                self._look_around()
                self._grow()
                self._hand_out()
            for member, news in self._crew.news(seconds):
                if isinstance(news, Failure):
                    self._lose(member, news)
                elif member.provenance:
                    self._take_report(member, news)
                else:
                    self._welcome(member, *news)
            self._hand_out()
        except LinkLost as loss:
            self._start_over(str(loss))

    def close(self) -> None:
        self._crew.disband()

    def _start_over(self, cause: str) -> None:
        self._losses += 1
        link = reconnect(self._crew.link, cause, self._losses, self._own_cores)
        lost, self._crew = self._crew, Crew(link)
        for member in lost.held_back:
            self._backlog.put_back(member.batch)
        for member in lost.running():
            self._backlog.lose(member.batch, "loss", member.provenance | {"error": f"Ray failed under it: {cause}"})
        self._last_wanted = self._next_look = self._next_start = self._failed_starts = 0

    def _look_around(self) -> None:
        now, view = self._crew.clock(), self._crew.link.view
        if self._backlog:
            self._last_wanted = now
        if view and now >= self._next_look and not self._is_embedded:
            self._next_look = now + _LOOK_SECONDS
            self._first_nodes = self._first_nodes or set(view.cpus)
            self.cores = int(sum(view.cpus.values()))
            self._crew.give_up_stuck_starts(self.cores)
            for node in self._crew.nodes_to_ask(self._wanted(), view.cpus):
                self._hire(node)
            if now - self._last_wanted > _IDLE_SECONDS:
                # An autoscaler can take a node away only when nothing holds or wants its CPUs.
                for member in self._crew.unused():
                    self._crew.dismiss(member)

    def _wanted(self) -> int:
        """How many workers to hire up to."""
        crew = self._crew
        if crew.clock() < self._next_start:
            return 0
        # Actors beyond the cluster's CPUs wait in Ray's queue: an autoscaler sees them, and a new node gets them.
        room = self._most or self.cores + max(4, self.cores)
        return min(room, len(self._backlog) + crew.ready - len(crew.idle))

    def _grow(self) -> None:
        for _ in range(self._wanted() - len(self._crew.members)):
            self._hire()

    def _hire(self, node: str | None = None) -> None:
        self._crew.ask(self._crew.hire(node), "prepare", Surroundings.here() if self._is_embedded else None)

    def _hand_out(self) -> None:
        crew = self._crew
        admission = Admission(crew.running() if self._was_short else [])
        for member in list(crew.held_back):
            crew.held_back.remove(member)
            self._start(member, admission)
        if self._was_short:
            crew.idle.sort(key=lambda member: -admission.runs[member.node])
        for at in reversed(range(len(crew.idle))):
            if not self._backlog:
                break
            if admission.has_room(crew.idle[at].node):
                member = crew.idle.pop(at)
                member.batch = self._backlog.batch(max(crew.ready, min(self.cores, len(crew.members))))
                self._start(member, admission)

    def _start(self, member: Member, admission: Admission) -> None:
        if admission.admits(member):
            self._crew.ask(member, "work", tasks_of([ticket.spec for ticket in member.batch], self._limits))
        else:
            self._crew.held_back.append(member)

    def _welcome(self, member: Member, node: str, provenance: dict[str, str]) -> None:
        self._failed_starts = self._losses = 0
        if self.ready == self._most:
            self._crew.dismiss(member)  # Several nodes were asked for one worker.
        elif self._is_embedded or not (different := differences(provenance)):
            self._has_worked = True
            self._crew.take_on(member, node, provenance)
        elif node in self._first_nodes or not self._has_worked:
            raise ClusterError(f"{different}. Install the same versions on every node")
        else:
            # A latecomer must not end the sweep.
            self._say_once(f"{different}. It gets no runs.")
            self._crew.set_aside(member)

    def _take_report(self, member: Member, report: Report) -> None:
        if report.compiling:
            self._say_once("Compiling for this CPU. This is outside every budget.")
        done = len(report.outcomes)
        self._backlog.put_back(member.batch[done + report.under_way :])
        for ticket, outcome in zip(member.batch, report.outcomes, strict=False):
            if outcome["status"] == "crashed" and member.added_memory and ticket is member.batch[0]:
                self._thin_out(member)  # The kernel may have killed it for what all the node's runs took together.
            self._backlog.settle(ticket, outcome | member.provenance)
            self._is_short = False
        member.batch, member.added_memory = member.batch[done : done + report.under_way], report.added_memory
        if report.under_way:
            self._crew.ask(member, "work", [])
        else:
            self._crew.idle.append(member)

    def _lose(self, member: Member, failure: Failure) -> None:
        if member in self._crew.held_back:
            self._backlog.put_back(member.batch)
            member.batch = []
        self._crew.dismiss(member, is_frozen=failure.kind == "frozen")
        if failure.kind == "memory":
            self._lose_to_shortage(member)
        elif member.provenance:
            self._backlog.lose(member.batch, "loss", member.provenance | {"error": f"its worker died: {failure.cause}"})
        elif failure.kind == "worker" and not member.was_spare:
            self._failed_start(failure.cause)
        # Idle workers may have died with the same node, and a run that was sent to each would be blamed for all.
        while member.provenance and self._crew.idle:
            self._crew.ask(self._crew.idle.pop(), "work", [])

    def _lose_to_shortage(self, member: Member) -> None:
        """Ray cannot see what a runner holds, so it kills any worker. Only a run that fills a node alone is blamed."""
        self._say_once("A node ran out of memory. Large runs are tried again with fewer beside them.")
        self._is_short, was_alone = True, member.company == 1
        if member.batch and (member.added_memory or member.company < math.inf):
            self._thin_out(member)
        else:
            self._next_start = self._crew.clock() + _SHORTAGE_SECONDS
        cause = "its node ran out of memory, also with no other run on it"
        self._backlog.lose(member.batch, "memory" if was_alone else "shortage", member.provenance | {"error": cause})

    def _thin_out(self, member: Member) -> None:
        self._was_short = True
        member.batch[0].company = company_after_shortage(member, self._crew.running())

    def _failed_start(self, cause: str) -> None:
        self._failed_starts += 1
        message = f"a worker cannot start, so check that its node has this hfsbench: {cause}"
        if self._failed_starts >= _MOST_FAILED_STARTS and not self._crew.link.has_failed():
            if not self._has_worked or (self._is_embedded and not self.ready):
                raise ClusterError(message)
            self._say_once(f"Going on, but {message}")
            self._next_start = self._crew.clock() + _IDLE_SECONDS

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            _log.warning(message)
