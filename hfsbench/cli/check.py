"""`hfsbench check`: is a schedule feasible?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from hfsbench._errors import ScheduleError
from hfsbench.cli.console import note, print_json, say
from hfsbench.cli.options import AsJson, ReadOptions, Source, reads_shop
from hfsbench.instances.instance import in_units
from hfsbench.instances.objectives import objective_noun


@reads_shop
def check(
    source: Source,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="JSON, CSV or xlsx as solve writes it, or a certificate.")
    ],
    as_json: AsJson = False,
    *,
    how: ReadOptions,
) -> None:
    """Check a schedule, with code that no solver shares. Exits with 0 if it is feasible, and with 1 if not."""
    from hfsbench.instances.reading import read
    from hfsbench.instances.schedules.origin import other_variant
    from hfsbench.instances.schedules.schedule_files import checked_schedule
    from hfsbench.instances.schedules.timeline import makespan_of, objective_of
    from hfsbench.instances.ticks import time_text

    instance = read(source, **how)
    if options := other_variant(instance, schedule):
        note(f"{schedule} was made for another variant of this shop. To check it as that, pass {_as_flags(options)}.")
    try:
        checked = checked_schedule(instance, schedule, decimal=how["decimal"])
    except ScheduleError as fault:
        if as_json:
            print_json({"feasible": False, "fault": str(fault)})
        raise ScheduleError(f"{schedule}: {fault}") from None
    value, makespan = objective_of(instance, checked), makespan_of(instance, checked)
    if as_json:
        figures = {"value": in_units(instance, value), "makespan": in_units(instance, makespan)}
        return print_json({"feasible": True, "objective": instance.objective, **figures})
    named = {objective_noun(instance): value, "makespan": makespan}
    listed = ", ".join(f"{noun} {time_text(instance, ticks)}" for noun, ticks in named.items())
    say(f"Feasible: {listed}, {len(checked.operations):,} operations.")


def _as_flags(options: dict[str, Any]) -> str:
    switches = {True: "--{}", False: "--no-{}"}
    return " ".join(switches.get(value, "--{} {}").format(key, value) for key, value in options.items())
