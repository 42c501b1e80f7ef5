"""The process of one run."""

import ctypes
import signal
import threading
import time
from multiprocessing.connection import Connection

from hfsbench._jit import compilation
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.plugins.python.spawning import reach_children
from hfsbench.algorithms.solving.apart.learning import Stock
from hfsbench.algorithms.solving.apart.messages import Answer, Request
from hfsbench.algorithms.solving.apart.shared_ledger import SharedLedger
from hfsbench.algorithms.solving.execute import perform, result_of
from hfsbench.algorithms.solving.fairness.generators import seeded
from hfsbench.algorithms.solving.fairness.users_ledger import RunOver
from hfsbench.algorithms.solving.shipping import unpack

BEAT_SECONDS = 0.1
END_SIGNAL = signal.SIGUSR2


def load(request: Request) -> Algorithm:
    """What a module draws as it loads is the same for every run."""
    with seeded(0):
        return unpack(request.packed)


def run_child(
    request: Request, algorithm: Algorithm | None, ledger: SharedLedger, stock: Stock, to: Connection
) -> None:
    def end(*_: object) -> None:
        if ledger.stopped_at is None:
            raise RunOver(ledger)

    signal.signal(END_SIGNAL, end)
    before = compilation.wall_seconds()
    threading.Thread(target=_beat, args=(ledger, before), daemon=True).start()
    reporter = request.reporter(algorithm)
    try:
        if algorithm is None:
            compilation.on_start(None)
            try:
                algorithm = load(request)
            finally:
                compilation.on_end(None)
        reach_children()
        try:
            perform(ledger.run, algorithm)
        finally:
            ledger.has_returned[0] = True
        report = reporter.finished(result_of(ledger.run, request.label))
    except BaseException as error:  # An algorithm may even call sys.exit.
        report = reporter.failed(error)
    stock.flush()
    ctypes.CDLL(None).fflush(None)
    to.send((Answer(report, compilation.wall_seconds() - before), stock.lessons()))


def _beat(ledger: SharedLedger, before: float) -> None:
    while not ledger.has_returned[0]:
        time.sleep(BEAT_SECONDS)
        paused = compilation.wall_seconds() - before
        if paused == ledger.paused[0]:
            ledger.look_if_waiting(BEAT_SECONDS)
        ledger.paused[0] = paused
