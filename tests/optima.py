"""Optima of tiny shops by trying everything. It shares no code with the bounds or the models."""

from itertools import permutations, product


def brute_force(instance):
    """Stage by stage, keep every set of ready times that no other betters."""
    jobs = range(instance.num_jobs)
    if instance.permutation:
        return min(_shortest(instance, [order]) for order in permutations(jobs))
    return _shortest(instance, list(permutations(jobs)))


def _shortest(instance, orders):
    states = [(0,) * instance.num_jobs]
    for stage in range(instance.num_stages):
        times = instance.machine_times(stage).tolist()
        choices = [[machine for machine, time in enumerate(row) if time] or [None] for row in times]
        plans = {
            tuple(sorted(((on[job], job) for job in order if on[job] is not None), key=lambda pair: pair[0]))
            for on in product(*choices)
            for order in orders
        }
        states = _undominated({_after(ready, plan, times) for ready in states for plan in plans})
    return min(map(max, states))


def _after(ready, plan, times):
    ready, free = list(ready), {}
    for machine, job in plan:
        ready[job] = free[machine] = max(ready[job], free.get(machine, 0)) + times[job][machine]
    return tuple(ready)


def _undominated(states):
    kept = []
    for state in sorted(states):
        if not any(all(map(int.__le__, other, state)) for other in kept):
            kept.append(state)
    return kept
