"""Asking for a run apart, and passing on what it prints."""

import codecs
import contextlib
import os
import select
import socket
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from hfsbench.algorithms.solving.apart.messages import Answer, Death, Pulse, Ready, Request, Step
from hfsbench.algorithms.solving.apart.nursery import Nursery
from hfsbench.algorithms.solving.shipping import recipe_in
from hfsbench.algorithms.solving.surroundings import ending

_MOST_TEMPLATES = 16


class ProcessDied(RuntimeError):
    def __init__(self, code: int | None) -> None:
        super().__init__(ending(code))
        self.code = code


class Client:
    """Keeps a template for each of the algorithms that were used last. Threads may share it."""

    def __init__(self, start: Callable[[], Nursery]) -> None:
        self._start = start
        self._nursery: Nursery | None = None
        self._idle: dict[bytes, _Template] = {}
        self._unforkable: set[bytes] = set()
        self._lock = threading.Lock()

    def run(self, request: Request, tell: Callable[[Ready | Pulse], None] = lambda _: None) -> Answer:
        """``tell`` hears when the run is ready to start, and how it goes. Raises `ProcessDied`."""
        recipe = recipe_in(request.packed)
        template = self._take(recipe)
        try:
            outcome = template.ask(request._replace(preload=recipe not in self._unforkable), tell)
        except BaseException:
            template.close()
            raise
        if outcome is Step.UNFORKABLE:
            template.close()
            self._unforkable.add(recipe)
            return self.run(request, tell)
        self._put_back(recipe, template)
        if isinstance(outcome, Death):
            raise ProcessDied(outcome.code)
        return outcome

    def forget(self) -> None:
        """Every algorithm is loaded anew at its next run."""
        with self._lock:
            self._unforkable.clear()
            while self._idle:
                self._idle.popitem()[1].close()

    def _take(self, recipe: bytes) -> "_Template":
        with self._lock:
            if template := self._idle.pop(recipe, None):
                if template.is_alive:
                    return template
                template.close()
            if self._nursery is None or not self._nursery.is_alive:
                self._nursery = self._start()
            return _Template(self._nursery)

    def _put_back(self, recipe: bytes, template: "_Template") -> None:
        with self._lock:
            if self._idle.setdefault(recipe, template) is not template:
                template.close()
            if len(self._idle) > _MOST_TEMPLATES:
                self._idle.pop(next(iter(self._idle))).close()


class _Template:
    def __init__(self, nursery: Nursery) -> None:
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(True)
        self._channel = Connection(os.dup(self._socket.fileno()))
        (output, their_output), (errors, their_errors) = os.pipe(), os.pipe()
        self._streams = {output: "stdout", errors: "stderr"}
        self._texts = {pipe: codecs.getincrementaldecoder("utf-8")("replace") for pipe in self._streams}
        self._news = select.poll()
        for source in (output, errors, self._channel.fileno()):
            self._news.register(source, select.POLLIN)
        with theirs:
            nursery.order([theirs.fileno(), their_output, their_errors])
        os.close(their_output)
        os.close(their_errors)

    @property
    def is_alive(self) -> bool:
        """While idle it says nothing, so anything to read is its end."""
        return not self._channel.poll()

    def ask(self, request: Request, tell: Callable[[Ready | Pulse], None]) -> Any:
        try:
            self._channel.send(request)
            while isinstance(message := self._receive(), Ready | Pulse):
                tell(message)
                if isinstance(message, Ready):
                    self._channel.send(Step.GO)
        except (EOFError, ConnectionError):
            raise ProcessDied(None) from None
        return message

    def close(self) -> None:
        """The template then ends itself and its run."""
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
        self._channel.close()
        for pipe in self._streams:
            os.close(pipe)

    def _receive(self) -> Any:
        """The next message, after the output that came before it. One read empties a pipe."""
        while True:
            ready = dict(self._news.poll())
            for pipe in self._streams.keys() & ready.keys():
                self._pass_on(pipe)
            if self._channel.fileno() in ready:
                return self._channel.recv()

    def _pass_on(self, pipe: int) -> None:
        stream, text = getattr(sys, self._streams[pipe]), self._texts[pipe].decode(os.read(pipe, 2**20))
        if stream is not None:
            encoding = getattr(stream, "encoding", None) or "utf-8"
            stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
            stream.flush()
