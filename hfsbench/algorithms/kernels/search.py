"""A run as compiled code sees it: the decoder, the budget, the best order and the trace.

A search fills the decoder's block, calls `decode`, and then `count`s the lanes that the sequential method
would have evaluated. So a seed and an evaluation budget give one result on every CPU.
"""

import os
from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf, rare
from hfsbench.algorithms.kernels.decoder import WORK_PER_JOB, Decoder, decode_block
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.system import handle_signals, process_time, wall_time
from hfsbench.algorithms.kernels.workspace import Workspace

NO_VALUE = 2**63 - 1
TRACE_SHAPE = 2048, 3
# The CPU clock is read at least this often, in seconds of wall time, by whoever asks whether the run is over.
LONGEST_UNWATCHED = 0.001
CORES = os.cpu_count() or 1
# Work is counted in rough nanoseconds. Reading the CPU clock is a system call, so it is done sparingly.
_WORK_PER_POLL = 400_000
_WORK_PER_BLOCK = 100
_POLLS_PER_SIGNAL_CHECK = 64

# ``starved`` says that the evaluations which were left did not pay for a step that was asked for.
STATE = np.dtype(
    [
        *((name, np.int64) for name in ("evaluations", "max_evaluations", "best", "bound", "improvements")),
        *((name, np.int64) for name in ("work", "polls", "has_order", "starved", "cores")),
        *((name, np.float64) for name in ("began", "elapsed", "seconds", "next_glance")),
        ("random", np.uint64),
    ],
    align=True,
)


class Search(NamedTuple):
    state: Any
    decoder: Decoder
    best_order: np.ndarray
    trace: np.ndarray
    workspace: Workspace

    def __deepcopy__(self, _: Any) -> "Search":
        return self


def start_state(state: Any, seed: int, bound: int, evaluations: int | None, seconds: float) -> None:
    """Fill in a record of zeros."""
    state["best"], state["bound"], state["random"], state["cores"] = NO_VALUE, bound, seed, CORES
    state["max_evaluations"], state["seconds"] = evaluations or NO_VALUE, seconds


@rare
def poll(state: Any) -> None:
    state.work = 0
    state.elapsed = process_time() - state.began
    state.polls += 1
    if state.polls % _POLLS_PER_SIGNAL_CHECK == 0:
        handle_signals()


@leaf
def glance(state: Any) -> None:
    """Read the CPU clock, unless all cores together cannot have used up the time since it was last read."""
    now = wall_time()
    if now >= state.next_glance:
        poll(state)
        left = state.seconds - state.elapsed
        state.next_glance = now + (min(left / state.cores, LONGEST_UNWATCHED) if left > 0 else LONGEST_UNWATCHED)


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
    return out_of_time(state) and state.best != NO_VALUE


@leaf
def progress(state: Any) -> float:
    """The share of the budget that is spent."""
    return min(1.0, max(state.evaluations / state.max_evaluations, state.elapsed / state.seconds))


@leaf
def decode(search: Search, length: int) -> None:
    decode_block(search.decoder, length)
    spend(search.state, _WORK_PER_BLOCK + length * search.decoder.program[WORK_PER_JOB])


@rare
def trace_best(search: Search, value: int) -> None:
    """Record a new best value. Unless the caller then stores an order, it owes the run a schedule."""
    add_improvement(search.state, search.trace, value)


@jit
def add_improvement(state: Any, trace: np.ndarray, value: int) -> None:
    if state.improvements == len(trace):
        state.improvements //= 2
        for row in range(state.improvements):
            for column in range(3):
                trace[row, column] = trace[2 * row, column]
    row = state.improvements
    trace[row, 0], trace[row, 1], trace[row, 2] = state.evaluations, process_time() - state.began, value
    state.improvements += 1
    state.best, state.has_order = value, False


@rare
def keep_lane(search: Search, lane: int) -> None:
    trace_best(search, search.decoder.values[lane])
    search.state.has_order = True
    for at in range(len(search.best_order)):
        search.best_order[at] = search.decoder.block[at, lane]


@leaf
def count(search: Search, lane: int) -> int:
    """The value of a decoded whole order. Unless the run is over, it counts, and is kept if it is best."""
    value = search.decoder.values[lane]
    if not done(search.state):
        search.state.evaluations += 1
        if value < search.state.best:
            keep_lane(search, lane)
    return value


@helper
def load_orders(block: np.ndarray, orders: np.ndarray, first: int, seen_in: np.ndarray) -> int:
    """Put up to 16 orders in the block. Returns the first that repeats a job or has an unknown one, or -1."""
    jobs = np.uint64(len(block))
    for lane in range(min(LANES, len(orders) - first)):
        row = first + lane
        for at in range(orders.shape[1]):
            job = np.uint64(orders[row, at])
            if job >= jobs or seen_in[job] == row + 1:
                return row
            seen_in[job] = row + 1
            block[at, lane] = job
    return -1
