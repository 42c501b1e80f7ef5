"""A run as compiled code sees it: the decoder, the budget, the best order and the trace.

A search fills the decoder's block, calls `decode`, and then `count`s the lanes that the sequential method
would have evaluated. So a seed and an evaluation budget give one result on every CPU.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.decoder import WORK_PER_JOB, Decoder, decode_block
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.system import handle_signals, process_time

NO_MAKESPAN = 2**63 - 1
_TRACE_ROWS = 2048
# Work is counted in rough nanoseconds. Reading the CPU clock is a system call, so it is done sparingly.
_WORK_PER_POLL = 400_000
_WORK_PER_BLOCK = 100
_POLLS_PER_SIGNAL_CHECK = 64

_STATE = np.dtype(
    [
        *((name, np.int64) for name in ("evaluations", "max_evaluations", "best", "bound", "improvements")),
        *((name, np.int64) for name in ("work", "polls", "has_order")),
        *((name, np.float64) for name in ("began", "elapsed", "seconds")),
        ("random", np.uint64),
    ],
    align=True,
)


class Search(NamedTuple):
    state: Any
    decoder: Decoder
    best_order: np.ndarray
    trace: np.ndarray


def new_state(seed: int, bound: int, evaluations: int | None, seconds: float) -> Any:
    state = np.zeros(1, _STATE)[0]
    state["best"], state["bound"], state["random"] = NO_MAKESPAN, bound, seed
    state["max_evaluations"], state["seconds"] = evaluations or NO_MAKESPAN, seconds
    return state


def new_trace() -> np.ndarray:
    return np.empty((_TRACE_ROWS, 3))


@helper
def poll(state: Any) -> None:
    state.work = 0
    state.elapsed = process_time() - state.began
    state.polls += 1
    if state.polls % _POLLS_PER_SIGNAL_CHECK == 0:
        handle_signals()


@leaf
def spend(state: Any, work: int) -> None:
    """Note about ``work`` nanoseconds of effort, so that the clock is read often enough."""
    state.work += work
    if state.work >= _WORK_PER_POLL:
        poll(state)


@leaf
def charge(state: Any, evaluations: int) -> bool:
    """Count a piece of work. False if the budget ends within it, so that its outcome must not be used."""
    within = evaluations <= state.max_evaluations - state.evaluations
    state.evaluations = state.evaluations + evaluations if within else state.max_evaluations
    return within


@leaf
def out_of_time(state: Any) -> bool:
    return state.elapsed >= state.seconds


@leaf
def done(state: Any) -> bool:
    """As `Run.done`."""
    if state.best <= state.bound or state.evaluations >= state.max_evaluations:
        return True
    return out_of_time(state) and state.best != NO_MAKESPAN


@leaf
def progress(state: Any) -> float:
    """The share of the budget that is spent."""
    return min(1.0, max(state.evaluations / state.max_evaluations, state.elapsed / state.seconds))


@leaf
def decode(search: Search, length: int) -> None:
    decode_block(search.decoder, length)
    spend(search.state, _WORK_PER_BLOCK + length * search.decoder.program[WORK_PER_JOB])


@helper
def trace_best(search: Search, makespan: int) -> None:
    """Record a new best makespan. Unless the caller then stores an order, it owes the run a schedule."""
    add_improvement(search.state, search.trace, makespan)


@jit
def add_improvement(state: Any, trace: np.ndarray, makespan: int) -> None:
    if state.improvements == len(trace):
        state.improvements //= 2
        for row in range(state.improvements):
            for column in range(3):
                trace[row, column] = trace[2 * row, column]
    row = state.improvements
    trace[row, 0], trace[row, 1], trace[row, 2] = state.evaluations, process_time() - state.began, makespan
    state.improvements += 1
    state.best, state.has_order = makespan, False


@helper
def _keep_lane(search: Search, lane: int) -> None:
    trace_best(search, search.decoder.makespans[lane])
    search.state.has_order = True
    for at in range(len(search.best_order)):
        search.best_order[at] = search.decoder.block[at, lane]


@leaf
def count(search: Search, lane: int) -> int:
    """The makespan of a decoded whole order. Unless the run is over, it counts, and is kept if it is best."""
    makespan = search.decoder.makespans[lane]
    if not done(search.state):
        search.state.evaluations += 1
        if makespan < search.state.best:
            _keep_lane(search, lane)
    return makespan


@helper
def load_orders(block: np.ndarray, orders: np.ndarray, first: int, seen_in: np.ndarray) -> int:
    """Put up to 16 orders in the block. Returns the first that is no permutation, or -1."""
    jobs = np.uint64(len(block))
    for lane in range(min(LANES, len(orders) - first)):
        row = first + lane
        for at in range(len(block)):
            job = np.uint64(orders[row, at])
            if job >= jobs or seen_in[job] == row + 1:
                return row
            seen_in[job] = row + 1
            block[at, lane] = job
    return -1


@jit
def evaluate_rows(search: Search, orders: np.ndarray, makespans: np.ndarray) -> int:
    """Evaluate and count a ``(k, n)`` batch. Returns the first row that is no permutation, or -1."""
    seen_in = np.zeros(orders.shape[1], np.int64)
    poll(search.state)
    for first in range(0, len(orders), LANES):
        bad = load_orders(search.decoder.block, orders, first, seen_in)
        if bad >= 0:
            return bad
        decode(search, orders.shape[1])
        for lane in range(min(LANES, len(orders) - first)):
            makespans[first + lane] = count(search, lane)
    return -1
