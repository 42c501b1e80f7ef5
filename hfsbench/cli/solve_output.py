"""What `solve` tells a person."""

from collections.abc import Sequence

from hfsbench.algorithms.core.result import Result, schedule_in
from hfsbench.cli.console import print_table, say
from hfsbench.instances.features import problem_in_words
from hfsbench.instances.instance import Instance, has_due_dates
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import objective_of
from hfsbench.instances.ticks import time_text
from hfsbench.results.analysis.rpd import rpd
from hfsbench.results.report.gantt_marks import figures_in_words, marks_of
from hfsbench.results.wording import counted

_MOST_OPERATIONS = 60
_MOST_STAGES = 10
_MARK_HEADINGS = {"setup": "Setup before", "blocked": "Blocked after", "late": "Late by"}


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
    read = f"Read {instance.name}{how}: {'; '.join([', '.join(facts), *notes[1:]])}."
    is_unused = has_due_dates(instance) and instance.objective != "tardiness"
    advice = " To meet the due dates instead, pass --objective tardiness." * is_unused
    return " ".join(f"{read} Minimising {problem_in_words(instance)}.{advice}".split())


def print_result(result: Result, *, saved: bool) -> None:
    instance, schedule = result.instance, schedule_in(result)
    operations = len(schedule.operations)
    if operations <= _MOST_OPERATIONS:
        print_schedule(instance, schedule)
    objective, *others = figures_in_words(instance, schedule)
    bound = round(result.lower_bound * instance.scale)
    verdict = "optimal" if result.optimal else _gap_text(objective_of(instance, schedule), bound)
    outcome = f"{objective.capitalize()}, lower bound {time_text(instance, bound)}: {verdict}."
    effort = f"{counted(result.evaluations, 'evaluation')} in {result.cpu_seconds:.2f} CPU seconds"
    lines = [f"Found by {result.algorithm} with seed {result.seed}: {effort}. The schedule passed the check."]
    if operations > _MOST_OPERATIONS and not saved:
        lines.append(f"For its {operations:,} operations, add --out FILE, --gantt FILE or --json.")
    if others or instance.features:
        lines.append(outcome + f" {', '.join(others).capitalize()}." * bool(others))
    else:
        lines.insert(0, outcome)  # Where scripts for release 0.1.0 look for it.
    say("\n".join(lines))


def _gap_text(value: int, bound: int) -> str:
    if not bound:
        return "not proven optimal"
    return f"gap {gap:.2f}%" if (gap := rpd(value, bound)) >= 0.01 else "gap under 0.01%"


def print_schedule(instance: Instance, schedule: Schedule) -> None:
    marks = marks_of(instance, schedule)
    columns = [getattr(marks, kind).tolist() for kind in marks.present]
    rows = [
        [*_named(instance, *operation), *(time_text(instance, ticks) if ticks else "" for ticks in own)]
        for operation, *own in sorted(
            zip(schedule.operations.tolist(), *columns, strict=True), key=lambda row: row[0][1:4]
        )
    ]
    say()
    print_table(
        ["Stage", "Machine", "Job", "Start", "End", *map(_MARK_HEADINGS.__getitem__, marks.present)], rows, left=3
    )
    say()


def _named(instance: Instance, job: int, stage: int, machine: int, start: int, end: int) -> list[object]:
    return [
        instance.stage_names[stage] if instance.stage_names else stage,
        instance.machine_names[stage][machine] if instance.machine_names else machine,
        instance.job_names[job] if instance.job_names else job,
        time_text(instance, start),
        time_text(instance, end),
    ]
