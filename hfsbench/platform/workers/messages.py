"""What the driver and its relay tell each other, and the wire between them."""

import contextlib
import threading
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, Literal, NamedTuple

from hfsbench._errors import InputError


class ClusterError(InputError):
    """Ray cannot be reached, or cannot run what the driver has."""


class Destination(NamedTuple):
    """A cluster's ``address``, or else the ``home`` and ``cores`` of a Ray to start."""

    address: str | None = None
    home: str = ""
    cores: int = 0


class Order(NamedTuple):
    """A method of `Relay`, with its arguments."""

    name: str
    arguments: tuple[Any, ...] = ()


class Failure(NamedTuple):
    """Ray's memory monitor killed the worker, its node was lost, it froze, or it failed by itself."""

    kind: Literal["memory", "node", "frozen", "worker"]
    cause: str


class Answer(NamedTuple):
    call: int
    value: Any


class View(NamedTuple):
    """The cluster as its head sees it: the CPUs of each living node, and the node that the relay is on."""

    address: str
    cpus: dict[str, float]
    own_node: str


class Loaded(NamedTuple):
    """The relay has imported Ray, which on a cold network disk can take minutes."""


class Ended(NamedTuple):
    """The relay's last word. After a ``refusal``, another try would go the same way."""

    cause: str
    refusal: bool = False


def wire(connection: Connection, outbox: SimpleQueue[Any], inbox: SimpleQueue[Any], farewell: Any) -> None:
    """Carry messages in threads, so that nobody hangs on a frozen process.

    None in the outbox closes the connection, and ``farewell`` comes in when the other side is gone.
    """

    def receive() -> None:
        try:
            with contextlib.suppress(EOFError, OSError):
                while True:
                    inbox.put(connection.recv())
        finally:
            inbox.put(farewell)

    def send() -> None:
        with connection:
            with contextlib.suppress(OSError):
                while (message := outbox.get()) is not None:
                    connection.send(message)
            receiver.join()

    receiver = threading.Thread(target=receive, daemon=True)
    receiver.start()
    threading.Thread(target=send, daemon=True).start()
