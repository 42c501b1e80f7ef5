"""What `solve` tells a person."""

from collections.abc import Sequence

from hfsbench.algorithms.core.result import Result, schedule_in
from hfsbench.cli.console import print_table, say
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.ticks import time_text
from hfsbench.results.analysis.rpd import rpd
from hfsbench.results.wording import counted

_MOST_OPERATIONS = 60
_MOST_STAGES = 10


def what_was_read(instance: Instance, notes: Sequence[str]) -> str:
    """One line, in which a planner would notice a misreading."""
    stages = [str(count) for count in instance.machines[:_MOST_STAGES]]
    if instance.stage_names:
        stages = [f"{name:.30} ×{count}" for name, count in zip(instance.stage_names, stages, strict=False)]
    listed = ", ".join(stages + ["..."] * (instance.num_stages > _MOST_STAGES))
    facts = [counted(instance.num_jobs, "job"), counted(instance.num_stages, "stage")]
    facts += [f"{instance.kind} machines ({listed})"]
    if skips := int((instance.times == 0).sum()):
        facts.append(counted(skips, "skip"))
    if instance.permutation:
        facts.append("one job order on all stages")
    if instance.clock or instance.scale > 1:
        facts.append(f"times in {instance.clock or f'steps of {time_text(instance, 1)}'}")
    how = f" as {notes[0]}" if notes else ""
    return " ".join(f"Read {instance.name}{how}: {'; '.join([', '.join(facts), *notes[1:]])}.".split())


def print_result(result: Result, *, saved: bool) -> None:
    instance, operations = result.instance, schedule_in(result).operations
    if len(operations) <= _MOST_OPERATIONS:
        print_schedule(instance, schedule_in(result))
    makespan, bound = schedule_in(result).makespan, round(result.lower_bound * instance.scale)
    gap = rpd(makespan, bound)
    verdict = "optimal" if result.optimal else f"gap {gap:.2f}%" if gap >= 0.01 else "gap under 0.01%"
    say(f"Makespan {time_text(instance, makespan)}, lower bound {time_text(instance, bound)}: {verdict}.")
    effort = f"{counted(result.evaluations, 'evaluation')} in {result.cpu_seconds:.2f} CPU seconds"
    say(f"Found by {result.algorithm} with seed {result.seed}: {effort}. The schedule passed the check.")
    if len(operations) > _MOST_OPERATIONS and not saved:
        say(f"For its {len(operations):,} operations, add --out FILE, --gantt FILE or --json.")


def print_schedule(instance: Instance, schedule: Schedule) -> None:
    rows = sorted(schedule.operations.tolist(), key=lambda row: row[1:4])
    say()
    print_table(["Stage", "Machine", "Job", "Start", "End"], [_named(instance, *row) for row in rows], left=3)
    say()


def _named(instance: Instance, job: int, stage: int, machine: int, start: int, end: int) -> list[object]:
    return [
        instance.stage_names[stage] if instance.stage_names else stage,
        instance.machine_names[stage][machine] if instance.machine_names else machine,
        instance.job_names[job] if instance.job_names else job,
        time_text(instance, start),
        time_text(instance, end),
    ]
