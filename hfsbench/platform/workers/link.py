"""The driver's end of a relay. Nothing here waits for Ray, so the driver can always tell what has failed."""

import contextlib
import itertools
import math
import os
import subprocess
import sys
import threading
from multiprocessing import Pipe
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from hfsbench.platform.workers.joining import is_closed
from hfsbench.platform.workers.messages import Answer, ClusterError, Destination, Ended, Loaded, Order, View, wire
from hfsbench.platform.workers.processes import Waker, WakingClock, in_session, kill_session
from hfsbench.platform.workers.relay import Relay
from hfsbench.platform.workers.supervision import with_this_package

_LOOK_SECONDS, _LATE_SECONDS, _LEAVING_SECONDS = 1.0, 2.0, 5.0
# Half of the time after which Ray itself gives up on its head.
SILENT_SECONDS = 30.0


class LinkLost(Exception):
    """This connection is of no more use, and a new one may be."""


class Link:
    """``view`` is None until Ray is joined. ``spare`` holds workers that no session has now."""

    is_embedded = False
    _joining_seconds = 45.0

    def __init__(self, address: str) -> None:
        self.address = address
        self.view: View | None = None
        self.spare: list[int] = []
        self._orders, self._news = SimpleQueue[Any](), SimpleQueue[Any]()
        self._failure: Exception | None = None
        self._numbers = itertools.count()
        self._clock = WakingClock()
        self._asked, self._next_check = math.inf, 0.0

    @property
    def is_late(self) -> bool:
        """Whether the head owes us an answer."""
        return self._clock() - self._asked > _LATE_SECONDS

    def hire(self, node: str | None = None) -> int:
        # Our own Ray may have more workers than cores.
        self._orders.put(Order("hire", (worker := next(self._numbers), 0 if self.is_embedded else 1, node)))
        return worker

    def call(self, worker: int, method: str, *arguments: Any) -> int:
        """Gives the number that the `Answer` will have."""
        self._orders.put(Order("call", (call := next(self._numbers), worker, method, arguments)))
        return call

    def dismiss(self, worker: int, is_frozen: bool) -> None:
        self._orders.put(Order("dismiss", (worker, is_frozen)))

    def answers(self, seconds: float) -> list[Answer]:
        """Waits up to ``seconds`` for any. Raises `LinkLost`, or `ClusterError` if trying again is of no use."""
        answers: list[Answer] = []
        with contextlib.suppress(Empty):
            while not self._failure:
                news = self._news.get(timeout=seconds)
                seconds = 0
                if isinstance(news, Answer):
                    answers.append(news)
                else:
                    self._note(news)
        if self._clock() >= self._next_check:
            self._next_check = self._clock() + _LOOK_SECONDS
            self.has_failed()
        if self._failure and not answers:
            raise self._failure
        return answers

    def has_failed(self) -> bool:
        if not self._failure and (fault := self._fault()):
            self._failure = LinkLost(fault)
        return self._failure is not None

    def release(self) -> None:
        """The session is over."""
        if self.view and not self.is_late and not self._failure:
            self._orders.put(Order("leave"))
            self._orders.put(None)
            self._await_leaving()
        self.end()

    def end(self) -> None:
        self._orders.put(Order("leave"))
        self._orders.put(None)

    def _await_leaving(self) -> None:
        raise NotImplementedError

    def _note(self, news: Loaded | View | Ended) -> None:
        if isinstance(news, Ended):
            self._failure = ClusterError(news.cause) if news.refusal else LinkLost(news.cause)
        elif isinstance(news, Loaded):
            self._ask()
        elif news.own_node not in news.cpus:
            self._failure, self._asked = LinkLost("the node that the driver is on has failed"), math.inf
        else:
            self.view, self.address, self._asked = news, news.address, math.inf

    def _ask(self) -> None:
        self._asked = self._clock()
        self._orders.put(Order("look"))

    def _fault(self) -> str | None:
        if self.view and self._asked == math.inf:
            self._ask()
        if self._clock() - self._asked > (limit := SILENT_SECONDS if self.view else self._joining_seconds):
            return f"its head has not answered for {limit:.0f} s"
        return "its head has ended" if self.view and self.is_late and is_closed(self.address) else None


class BorrowedLink(Link):
    """To the Ray that the program has initialised, whose settings only this process has. So the relay is a thread."""

    def __init__(self, address: str) -> None:
        super().__init__(address)
        self._thread = threading.Thread(target=Relay(self._news).serve, args=[self._orders], daemon=True)
        self._thread.start()
        self._ask()

    def _await_leaving(self) -> None:
        self._thread.join(_LEAVING_SECONDS)


class ProcessLink(Link):
    """The relay leads a session, in which all that it starts can be found, also after their parents have died."""

    def __init__(self, destination: Destination) -> None:
        super().__init__(destination.address or "")
        self._waker = Waker()
        ours, theirs = Pipe()
        lifeline, self._lifeline = os.pipe()
        passed = theirs.fileno(), lifeline
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hfsbench.platform.workers.relay", *map(str, passed)],
            env=with_this_package(dict(os.environ)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=passed,
            start_new_session=True,
        )
        theirs.close()
        os.close(lifeline)
        self._orders.put((destination, sys.argv, [os.fspath(entry) for entry in sys.path]))
        wire(ours, self._orders, self._news, farewell=Ended("the process that was connected to it has ended"))

    def end(self) -> None:
        if self._process.returncode is None:
            kill_session(self._process.pid)
            self._process.wait()
            os.close(self._lifeline)
            self._orders.put(None)

    def _await_leaving(self) -> None:
        with contextlib.suppress(Empty):
            while not isinstance(self._news.get(timeout=_LEAVING_SECONDS), Ended):
                pass

    def _fault(self) -> str | None:
        members = in_session(self._process.pid)
        self._waker.wake(members)
        return self._fault_among(members) or super()._fault()

    def _fault_among(self, members: list[psutil.Process]) -> str | None:
        return None
