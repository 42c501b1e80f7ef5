"""The search tree for the middle stage: can its jobs be placed so that the makespan meets a target?

The first stage releases jobs at its ECT ends, the heads. The third needs its own ECT ends, the tails, between the
jobs' departures and the target. Each job takes one head, one machine and one tail. Run backward, heads and tails
change roles, so everything here has a ``side``: 0 counts time from the start, and 1 back from the target.
A node places the job that starts first, on one side or on the one with fewer children.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.search import out_of_time, spend

FOUND, IMPOSSIBLE, UNDECIDED = range(3)
SIDE, MACHINE, START, TAKEN_AT, TAKEN, UNTRIED = range(6)
FORWARD, BACKWARD, EITHER_SIDE = range(3)
_CLOSED = 2**60
_MOST_DEADLINES = 64


class Tree(NamedTuple):
    """``edges[side]`` holds the heads or the tails, rising. Those still to be taken begin at ``first[side]``.

    By depth: ``free`` is when each machine is free on each side, ``children`` are the machines to be tried on each
    side, and ``path`` is the choice made, with what is needed to undo it.
    """

    times: np.ndarray
    edges: np.ndarray
    first: np.ndarray
    free: np.ndarray
    children: np.ndarray
    path: np.ndarray
    merits: np.ndarray


class Strategy(NamedTuple):
    """The side to place jobs on, and for how many of the far side's edges a child's spare room is summed."""

    side: int
    lookahead: int


def new_tree(times: np.ndarray, heads: np.ndarray, tails: np.ndarray) -> Tree:
    by_depth = (len(heads) + 1, 2, len(times))
    path = np.zeros((len(heads), UNTRIED + 1), np.int64)
    edges, first = np.stack([heads, tails]), np.zeros(2, np.int64)
    free, children = np.zeros(by_depth, np.int64), np.zeros(by_depth, np.int64)
    return Tree(times, edges, first, free, children, path, np.zeros(len(times)))


def found_choices(tree: Tree, target: int) -> np.ndarray:
    """After a success, the machine of each job in order of arrival."""
    side, machine, start = tree.path.T[:3]
    return machine[np.where(side, target - start - tree.times[machine], start).argsort(kind="stable")]


@jit
def explore(tree: Tree, target: int, most_nodes: int, strategy: Strategy, state: Any) -> tuple[int, int]:
    """Depth first. Returns the outcome and the nodes visited."""
    path = tree.path
    depth = nodes = 0
    while depth < len(path):
        if nodes >= most_nodes or out_of_time(state):
            return UNDECIDED, nodes
        nodes += 1
        spend(state, 20 * len(tree.times) ** 2)
        _branch(tree, depth, target, strategy)
        while path[depth, UNTRIED] == 0:
            if depth == 0:
                return IMPOSSIBLE, nodes
            depth -= 1
            _take_back(tree, depth)
        path[depth, UNTRIED] -= 1
        side = path[depth, SIDE]
        _place(tree, depth, side, tree.children[depth, side, path[depth, UNTRIED]], target)
        depth += 1
    return FOUND, nodes


@leaf
def _branch(tree: Tree, depth: int, target: int, strategy: Strategy) -> None:
    chosen, fewest = 0, _CLOSED
    for side in range(2):
        if fewest and (strategy.side == side or strategy.side == EITHER_SIDE):
            count = _list_children(tree, depth, side, target, strategy.lookahead)
            if count < fewest:
                chosen, fewest = side, count
    tree.path[depth, SIDE], tree.path[depth, UNTRIED] = chosen, fewest


@leaf
def _list_children(tree: Tree, depth: int, side: int, target: int, lookahead: int) -> int:
    """The machines worth trying for the side's first job. The last leaves most room, or else ends it soonest."""
    times, children, merits = tree.times, tree.children[depth, side], tree.merits
    soonest, count = _CLOSED, 0
    for machine in range(len(times)):
        soonest = min(soonest, _end(tree, depth, side, machine, target))
    for machine in range(len(times)):
        end = _end(tree, depth, side, machine, target)
        # Proposition 4: never wait for a machine until another one could have ended the job.
        if end - times[machine] >= soonest or end == _CLOSED or _has_twin(tree, depth, machine):
            continue
        _place(tree, depth, side, machine, target)
        if _has_room(tree, depth + 1, target):
            merits[machine] = _spare_room(tree, depth + 1, side, target, lookahead) - end / (target + 1)
            at = count
            while at and merits[children[at - 1]] >= merits[machine]:
                children[at] = children[at - 1]
                at -= 1
            children[at] = machine
            count += 1
        _take_back(tree, depth)
    return count


@leaf
def _start(tree: Tree, depth: int, side: int, machine: int) -> int:
    return max(tree.free[depth, side, machine], tree.edges[side, tree.first[side]])


@leaf
def _end(tree: Tree, depth: int, side: int, machine: int, target: int) -> int:
    end = _start(tree, depth, side, machine) + tree.times[machine]
    return end if end + _start(tree, depth, 1 - side, machine) <= target else _CLOSED


@leaf
def _has_twin(tree: Tree, depth: int, machine: int) -> bool:
    """Whether an earlier machine is just the same from here on."""
    other = machine - 1
    while other >= 0 and tree.times[other] == tree.times[machine]:
        same_head = _start(tree, depth, 0, other) == _start(tree, depth, 0, machine)
        if same_head and _start(tree, depth, 1, other) == _start(tree, depth, 1, machine):
            return True
        other -= 1
    return False


@leaf
def _place(tree: Tree, depth: int, side: int, machine: int, target: int) -> None:
    """The job takes its side's first edge, and the longest one that it leaves room for on the other side."""
    edges, first, free, path = tree.edges, tree.first, tree.free, tree.path
    left, start = len(path) - depth - 1, _start(tree, depth, side, machine)
    end = start + tree.times[machine]
    at = first[1 - side] + left
    taken = edges[1 - side, at]
    while end + taken > target:
        at -= 1
        taken, edges[1 - side, at] = edges[1 - side, at], taken
    path[depth, SIDE], path[depth, MACHINE], path[depth, START] = side, machine, start
    path[depth, TAKEN_AT], path[depth, TAKEN] = at, taken
    first[side] += 1
    # Jobs are placed by start, then by machine. A machine that was passed over has no reason to start
    # but a later arrival.
    same_time, later = _next_edge(tree, side, left, start), _next_edge(tree, side, left, start + 1)
    for other in range(len(tree.times)):
        ready = free[depth, side, other]
        if other < machine and ready <= start:
            ready = later
        elif ready < start:
            ready = same_time
        free[depth + 1, side, other], free[depth + 1, 1 - side, other] = ready, free[depth, 1 - side, other]
    free[depth + 1, side, machine] = end


@leaf
def _next_edge(tree: Tree, side: int, left: int, time: int) -> int:
    low = tree.first[side]
    high = beyond = low + left
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if tree.edges[side, middle] < time else (low, middle)
    return tree.edges[side, low] if low < beyond else _CLOSED


@leaf
def _take_back(tree: Tree, depth: int) -> None:
    edges, path, side = tree.edges, tree.path, tree.path[depth, SIDE]
    tree.first[side] -= 1
    for at in range(tree.first[1 - side] + len(path) - depth - 1, path[depth, TAKEN_AT], -1):
        edges[1 - side, at] = edges[1 - side, at - 1]
    edges[1 - side, path[depth, TAKEN_AT]] = path[depth, TAKEN]


@leaf
def _has_room(tree: Tree, depth: int, target: int) -> bool:
    """Proposition 2 on both sides: with all jobs released at once, ECT must meet every deadline."""
    left = len(tree.path) - depth
    if left and _capacity(tree, depth, 0, 0, target) < left:
        return False
    for side in range(2):
        due = 0
        for _ in range(_MOST_DEADLINES):
            if due >= left:
                break
            room = _capacity(tree, depth, side, tree.edges[1 - side, tree.first[1 - side] + left - 1 - due], target)
            if room <= due:
                return False
            # That much room settles the deadlines of as many jobs.
            due = room
    return True


@leaf
def _spare_room(tree: Tree, depth: int, side: int, target: int, lookahead: int) -> int:
    room = 0
    for at in range(min(lookahead, len(tree.path) - depth)):
        room += _capacity(tree, depth, side, tree.edges[1 - side, tree.first[1 - side] + at], target)
    return room


@leaf
def _capacity(tree: Tree, depth: int, side: int, edge: int, target: int) -> int:
    """How many more jobs the machines can end, and still leave room for an edge of the other side."""
    room = 0
    for machine in range(len(tree.times)):
        span = target - _start(tree, depth, side, machine) - max(edge, _start(tree, depth, 1 - side, machine))
        if span >= tree.times[machine]:
            room += span // tree.times[machine]
    return room
