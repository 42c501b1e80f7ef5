"""Setups. One lies between direct neighbours only, so circuits say which job directly follows which.

A machine of its own has one circuit. The machines of a pooled stage are the routes of one, which spares the search
all schedules that differ only in the machines' numbers.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfsbench.algorithms.methods.cp_sat.draft import Draft
from hfsbench.algorithms.methods.cp_sat.size import is_pooled, shares_one_circuit
from hfsbench.instances.instance import has_setups, setup_times

# Where each machine's sequence begins and ends.
_IDLE = -1
# A literal for each pair of the job before and the job after.
Arcs = dict[tuple[int, int], Any]


def add_setups(draft: Draft, routes: dict[int, Arcs]) -> Iterator[None]:
    """``routes`` gets the arcs of each pooled stage, since only they tell which jobs share a machine."""
    instance, shared = draft.instance, Arcs()
    for stage, machines in enumerate(instance.machines):
        for machine in range(1 if is_pooled(instance, stage) else machines) if has_setups(instance, stage) else ():
            jobs = np.flatnonzero(instance.machine_times(stage)[:, machine]).tolist()
            arcs = shared if shares_one_circuit(instance) else {}
            if jobs and not arcs:
                yield from _add_circuit(draft, stage, machine, jobs, arcs)
            if is_pooled(instance, stage):
                routes[stage] = arcs
            yield from _add_waits(draft, stage, machine, jobs, arcs)


def machines_of(arcs: Arcs, values: list[int]) -> Iterator[tuple[int, int]]:
    """Each job with the number of its route."""
    taken = [pair for pair, literal in arcs.items() if values[literal.index]]
    successor = dict(taken)
    for machine, job in enumerate(after for before, after in taken if before == _IDLE):
        while job != _IDLE:
            yield job, machine
            job = successor[job]


def _add_circuit(draft: Draft, stage: int, machine: int, jobs: list[int], arcs: Arcs) -> Iterator[None]:
    model, pooled, sequences = draft.model, is_pooled(draft.instance, stage), draft.known_sequences[stage]
    known = {pair for own in (sequences if pooled else [sequences[machine]]) for pair in pairwise([_IDLE, *own, _IDLE])}
    nodes = {job: node for node, job in enumerate([_IDLE, *jobs])}
    circuit = []
    for before in nodes:
        for after in nodes:
            if before != after:
                arcs[before, after] = draft.boolean((before, after) in known)
                circuit.append((nodes[before], nodes[after], arcs[before, after]))
        yield
    if not pooled:
        # A loop leaves a node out: a job that is on another machine, or the start of a machine that has no job.
        unused, here = (
            draft.boolean((_IDLE, _IDLE) in known),
            [draft.operations[job, stage].on[machine] for job in jobs],
        )
        model.add_bool_and([~literal for literal in here]).only_enforce_if(unused)
        model.add_circuit([*circuit, (0, 0, unused), *((at, at, ~literal) for at, literal in enumerate(here, 1))])
    elif len(sequences) == 1:
        model.add_circuit(circuit)
    else:
        model.add_multiple_circuit(circuit)
        model.add(sum(arcs[_IDLE, job] for job in jobs) <= len(sequences))


def _add_waits(draft: Draft, stage: int, machine: int, jobs: list[int], arcs: Arcs) -> Iterator[None]:
    model, instance = draft.model, draft.instance
    for job in jobs:
        operation, others = draft.operations[job, stage], [other for other in (_IDLE, *jobs) if other != job]
        setups = setup_times(instance, stage, machine, others, job).tolist()
        follows = [arcs[other, job] for other in others]
        for other, setup, literal in zip(others, setups, follows, strict=True):
            vacated = 0 if other == _IDLE else draft.operations[other, stage].leaves
            model.add(operation.start >= vacated + setup).only_enforce_if(literal)
        if not instance.anticipatory:
            model.add(operation.start >= operation.ready + cp_model.LinearExpr.weighted_sum(follows, setups))
        yield
