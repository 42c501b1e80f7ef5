"""Call a solver in a forked process.

HiGHS cannot be interrupted, may overrun its time limit on a large model, and prints some lines whatever its
settings. A process can be ended at any moment, and has its own standard output.
"""

import os
import signal
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn, TypeVar

from hfsbench.algorithms.methods.solver_failures import SolverError

T = TypeVar("T")


def call_in_child(function: Callable[[], T], cpu_limit: float | None) -> tuple[T | None, float]:
    """The result, or None if the CPU seconds ran out first; and the CPU seconds used."""
    ours, theirs = Pipe()
    with warnings.catch_warnings():
        # The warning is about other threads' locks. The child runs only the solver, which shares none with them.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        ours.close()
        _serve(function, cpu_limit, theirs)
    answer = None
    try:
        theirs.close()
        with suppress(EOFError, ConnectionResetError):
            # Ctrl-C may land on another thread, and would then not end a plain wait.
            while not ours.poll(0.1):
                pass
            answer = ours.recv()
    finally:
        os.kill(child, signal.SIGKILL)
        ours.close()
        _, status, usage = os.wait4(child, 0)
    code = os.waitstatus_to_exitcode(status)
    if answer is None and code != -signal.SIGPROF:
        raise SolverError(f"the solver's process ended with code {code}; it may have run out of memory")
    result, error = answer or (None, None)
    if error:
        raise SolverError(f"the solver failed: {error}")
    return result, usage.ru_utime + usage.ru_stime


def _serve(function: Callable[[], object], cpu_limit: float | None, parent: Connection) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, cpu_limit or 0)
        silence = os.open(os.devnull, os.O_WRONLY)
        for stream in (1, 2):
            os.dup2(silence, stream)
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
        try:
            parent.send((function(), None))
        except Exception as error:
            parent.send((None, repr(error)))
    finally:
        os._exit(0)


def _end_with(parent: Connection) -> None:
    """The parent never writes, so its end of the pipe stirs only when it dies."""
    parent.poll(None)
    os._exit(1)
