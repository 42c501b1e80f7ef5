"""The rule of a permutation shop: one literal orders each pair of jobs on every machine that they share."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import chain, combinations, pairwise
from typing import Any

from hfsbench.algorithms.methods.cp_sat.draft import Draft, Operation
from hfsbench.algorithms.methods.cp_sat.size import is_line


def add_one_order(draft: Draft) -> Iterator[None]:
    instance, jobs, known = draft.instance, range(draft.instance.num_jobs), _known_places(draft)
    # Where some pairs never meet, times alone would allow a cycle of precedences.
    places = [] if is_line(instance) else [draft.integer(0, len(jobs) - 1, known[job]) for job in jobs]
    for job, other in combinations(jobs, 2):
        leads = draft.boolean(known[job] < known[other])
        for first, second, literal in ((job, other, leads), (other, job, ~leads)):
            if places:
                draft.model.add(places[first] < places[second]).only_enforce_if(literal)
            for stage in range(instance.num_stages):
                _precede(draft, draft.operations.get((first, stage)), draft.operations.get((second, stage)), literal)
        yield


def _precede(draft: Draft, first: Operation | None, second: Operation | None, literal: Any) -> None:
    if first is None or second is None:
        return
    meetings = [[here, second.on[at]] for at, here in first.on.items() if at in second.on] if first.on else [[]]
    for meeting in meetings:
        draft.model.add(first.leaves <= second.start).only_enforce_if([literal, *meeting])


def _known_places(draft: Draft) -> dict[int, int]:
    """Each job's place in one order that every machine of the known schedule follows."""
    graph: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(draft.instance.num_jobs), ()))
    for sequence in chain.from_iterable(draft.known_sequences):
        for before, after in pairwise(sequence):
            graph.add(after, before)
    return {job: place for place, job in enumerate(graph.static_order())}
