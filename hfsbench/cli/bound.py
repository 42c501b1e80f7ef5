"""`hfsbench bound`: a shop's lower bounds."""

from functools import partial
from typing import Annotated

import typer

from hfsbench.cli.console import print_json, print_table, say
from hfsbench.cli.options import AsJson, ReadOptions, Source, reads_shop
from hfsbench.instances.instance import in_units

_CP_SAT_EFFORT = 0.3


@reads_shop
def bound(
    source: Source,
    cp_sat: Annotated[bool, typer.Option("--cp-sat", help="Also solve single stages, for a few seconds.")] = False,
    as_json: AsJson = False,
    *,
    how: ReadOptions,
) -> None:
    """List the lower bounds on a shop's objective."""
    from hfsbench.instances.bounds import printed_formulas, valid_bounds
    from hfsbench.instances.features import problem_in_words
    from hfsbench.instances.reading import read
    from hfsbench.instances.ticks import time_text

    instance = read(source, **how)
    valid, printed = valid_bounds(instance), printed_formulas(instance)
    if cp_sat:
        from hfsbench.algorithms.methods.cp_sat.stage_bound import one_stage_bound
        from hfsbench.algorithms.methods.general_solvers import first_schedule

        valid["one-stage-cp-sat"] = one_stage_bound(instance, _CP_SAT_EFFORT, first_schedule(instance).makespan)
    best, units = max(valid.values(), default=0), partial(in_units, instance)
    if as_json:
        groups = {"bounds": valid, "not_bounds": printed}
        listed = {key: {name: units(ticks) for name, ticks in group.items()} for key, group in groups.items()}
        print_json({"instance": instance.name, "objective": instance.objective, "lower_bound": units(best), **listed})
        return
    claim = f"the {problem_in_words(instance)} is at least" if instance.features else "no schedule is shorter than"
    say(f"{instance.name}: {claim} {time_text(instance, best)}")
    if valid:
        say("")
        print_table(["Lower bound", "Value"], [[name, time_text(instance, ticks)] for name, ticks in valid.items()])
    if printed:
        say("\nPublished as bounds, but they can exceed the optimum and are never used:\n")
        print_table(["Not a bound", "Value"], [[name, time_text(instance, ticks)] for name, ticks in printed.items()])
