"""Optima of tiny shops by trying everything. It shares no code with the checker, the bounds or the models."""

from functools import cache
from itertools import pairwise, permutations, product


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


@cache
def rich_brute_force(shop):
    """With every feature: try all sequences of all machines, and delay operations until no rule is broken."""
    orders = list(permutations(range(shop.num_jobs)))
    stages = range(shop.num_stages)
    groups = [[order] for order in orders] if shop.permutation else [orders]
    plans = {plan for group in groups for plan in product(*(_sequences(shop, stage, group) for stage in stages))}
    schedules = (earliest_operations(shop, plan) for plan in plans)
    return min(value_by_the_rules(shop, operations) for operations in schedules if operations is not None)


def _sequences(shop, stage, orders):
    choices = [[at for at, time in enumerate(row) if time] or [None] for row in shop.machine_times(stage).tolist()]
    return {
        tuple(tuple(job for job in order if on[job] == machine) for machine in range(shop.machines[stage]))
        for on in product(*choices)
        for order in orders
    }


def earliest_operations(shop, sequences):
    """Rows of job, stage, machine, start and end; or None if the jobs wait for each other for ever."""
    machine_of = {
        (job, stage): machine
        for stage, machines in enumerate(sequences)
        for machine, jobs in enumerate(machines)
        for job in jobs
    }
    length = {(job, stage): int(shop.machine_times(stage)[job, at]) for (job, stage), at in machine_of.items()}
    rules, start = list(_rules(shop, sequences, length)), dict.fromkeys([None, *length], 0)
    for _ in range(len(start) + 1):
        before = dict(start)
        for later, earlier, lag in rules:
            start[later] = max(start[later], start[earlier] + lag)
        if start == before:
            return [(*place, machine_of[place], start[place], start[place] + length[place]) for place in length]
    return None


def _rules(shop, sequences, length):
    """Each says that an operation starts at least so long after another does, or after time 0 for None."""
    routes = [sorted(place for place in length if place[0] == job) for job in range(shop.num_jobs)]
    onward = dict(pair for route in routes for pair in pairwise(route))
    back = {later: earlier for earlier, later in onward.items()}
    for stage, machines in enumerate(sequences):
        for machine, jobs in enumerate(machines):
            for previous, job in pairwise([None, *jobs]):
                here, ahead, setup = (job, stage), (previous, stage), _setup(shop, stage, machine, previous, job)
                arrival = length[back[here]] if here in back else int(shop.release[job])
                yield here, back.get(here), arrival + (0 if shop.anticipatory else setup)
                if shop.flow == "no-wait" and here in back:
                    yield back[here], here, -arrival
                if previous is None:
                    yield here, None, setup
                elif shop.flow == "blocking" and ahead in onward:
                    yield here, onward[ahead], setup
                else:
                    yield here, ahead, length[ahead] + setup


def _setup(shop, stage, machine, previous, job):
    family = range(shop.num_jobs) if shop.families is None else shop.families
    if previous is None:
        return 0 if shop.initial_setups[stage] is None else int(shop.initial_setups[stage][family[job]])
    if (matrix := shop.setups[stage]) is None:
        return 0
    return int((matrix[machine] if matrix.ndim == 3 else matrix)[family[previous]][family[job]])


def keeps_the_rules(shop, operations):
    """For rows that are complete and have the right lengths. It leaves out the rule of a permutation shop."""
    rows = sorted(operations, key=lambda row: row[3])
    sequences = [
        [[row[0] for row in rows if tuple(row[1:3]) == (stage, machine)] for machine in range(count)]
        for stage, count in enumerate(shop.machines)
    ]
    start = {None: 0} | {(job, stage): began for job, stage, _, began, _ in rows}
    length = {(job, stage): end - began for job, stage, _, began, end in rows}
    return all(start[later] >= start[earlier] + lag for later, earlier, lag in _rules(shop, sequences, length))


def value_by_the_rules(shop, operations):
    ends = shop.release.tolist()
    for job, *_, end in operations:
        ends[job] = max(ends[job], end)
    if shop.objective == "makespan":
        return max(ends)
    dates = {"flowtime": shop.release, "tardiness": shop.due}[shop.objective].tolist()
    return sum(
        weight * max(0, end - date) for weight, end, date in zip(shop.weights.tolist(), ends, dates, strict=True)
    )
