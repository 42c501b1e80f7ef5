"""`hfsbench check`: is a schedule feasible?"""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench._errors import ScheduleError
from hfsbench.cli.console import print_json, say
from hfsbench.cli.options import AsJson, DecimalMark, Encoding, Format, Machines, Sheet, Source
from hfsbench.instances.instance import in_units


def check(
    source: Source,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="JSON, CSV or xlsx as solve writes it, or a certificate.")
    ],
    as_json: AsJson = False,
    format: Format = None,
    machines: Machines = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Check a schedule, with code that no solver shares. Exits with 0 if it is feasible, and with 1 if not."""
    from hfsbench.instances.reading import read
    from hfsbench.instances.schedules.schedule_files import checked_schedule
    from hfsbench.instances.ticks import time_text

    instance = read(source, format=format, machines=machines, sheet=sheet, decimal=decimal, encoding=encoding)
    try:
        checked = checked_schedule(instance, schedule, decimal=decimal)
    except ScheduleError as fault:
        if as_json:
            print_json({"feasible": False, "fault": str(fault)})
        raise ScheduleError(f"{schedule}: {fault}") from None
    if as_json:
        print_json({"feasible": True, "makespan": in_units(instance, checked.makespan)})
    else:
        say(f"Feasible: makespan {time_text(instance, checked.makespan)}, {len(checked.operations):,} operations.")
