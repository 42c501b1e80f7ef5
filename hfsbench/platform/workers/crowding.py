"""How many runs may share a node, once it has run out of memory."""

import math
from collections import Counter
from collections.abc import Collection

from hfsbench.platform.workers.crew import Member


def company_after_shortage(member: Member, running: Collection[Member]) -> int:
    """The runs that may be on a node when this one is next: at most half as many, and it alone if it took the most."""
    neighbours = [other for other in {member, *running} if other.node == member.node]
    total = sum(other.added_memory for other in neighbours)
    as_large = total / member.added_memory if member.added_memory else math.inf
    return max(1, int(min(member.company / 2, len(neighbours) / 2, as_large)))


class Admission:
    """Which batches may start beside those that are ``running``."""

    def __init__(self, running: Collection[Member]) -> None:
        self.runs = Counter(member.node for member in running)
        self._room: dict[str, float] = {}
        for member in running:
            self._make_room_for(member)

    def has_room(self, node: str) -> bool:
        return self.runs[node] < self._room.get(node, math.inf)

    def admits(self, member: Member) -> bool:
        """If not, its node takes nothing else either, and so empties."""
        self._make_room_for(member)
        if admitted := self.has_room(member.node):
            self.runs[member.node] += 1
        else:
            self._room[member.node] = 0
        return admitted

    def _make_room_for(self, member: Member) -> None:
        self._room[member.node] = min(self._room.get(member.node, math.inf), member.company)
