"""The process that forks templates. It has loaded hfsbench and no user's code, so each template starts alike."""

import contextlib
import gc
import os
import select
import signal
import socket
import subprocess
import sys
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import NoReturn, Self

from hfsbench.algorithms.solving.surroundings import Surroundings, with_this_package


class Nursery:
    """It ends when this process does."""

    def __init__(self, orders: socket.socket, process: object) -> None:
        self._orders, self._process = orders, process

    @classmethod
    def started(cls) -> Self:
        """As a new program, whatever this process holds."""
        ours, theirs = socket.socketpair()
        with theirs:
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            environment = with_this_package(Surroundings.here(one_thread=False).environment)
            return cls(ours, subprocess.Popen(command, env=environment, pass_fds=[theirs.fileno()]))

    @classmethod
    def forked(cls) -> Self:
        """Sooner, for a process that has loaded nothing but hfsbench."""
        ours, theirs = socket.socketpair()

        def serve() -> None:
            ours.close()
            _serve(theirs)

        with theirs:
            return cls(ours, fork(serve))

    @property
    def is_alive(self) -> bool:
        ended = select.poll()
        ended.register(self._orders, select.POLLIN)
        return not ended.poll(0)

    def order(self, files: list[int]) -> None:
        """A template that talks on the first of these, and has the others for its output and its errors."""
        socket.send_fds(self._orders, [b"."], files)


def fork(work: Callable[[], object]) -> int:
    """The id of a process that does this, and never returns to the caller's code."""
    return os.fork() or _do_and_exit(work)


def _do_and_exit(work: Callable[[], object]) -> NoReturn:
    try:
        work()
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def _serve(orders: socket.socket) -> None:
    # Ctrl-C is the client's to act on, and nobody waits for a template.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    from hfsbench.algorithms.solving.apart.template import Template, warm_up

    def become_template(channel: int, output: int, errors: int) -> None:
        orders.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.set_inheritable(channel, False)
        for pipe, stream in ((output, 1), (errors, 2)):
            os.dup2(pipe, stream)
            os.close(pipe)
        Template(Connection(channel)).serve()

    warm_up()
    gc.freeze()
    with contextlib.suppress(ConnectionError):
        while files := socket.recv_fds(orders, 1, 3)[1]:
            fork(lambda: become_template(*files))
            for file in files:
                os.close(file)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
