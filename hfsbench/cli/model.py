"""`hfsbench model`: a shop's MILP."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import ReadOptions, Source, reads_shop

_NAMES = "milp-naderi-1 to milp-naderi-4, milp-mahdavi or milp-nahavandi."


@reads_shop
def model(
    source: Source,
    name: Annotated[str, typer.Option("--model", metavar="NAME", help=_NAMES)] = "milp-mahdavi",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write, ending in .mps or .lp.")] = None,
    *,
    how: ReadOptions,
) -> None:
    """Show the size of a shop's MILP, and write it as MPS or LP for CPLEX, Gurobi or another solver."""
    from hfsbench.algorithms.methods.milp.exporting import write_model
    from hfsbench.algorithms.methods.milp.formulations import find_formulation
    from hfsbench.instances.reading import read

    formulation = find_formulation(name)
    instance = read(source, **how)
    size = formulation.check(instance) if out is None else write_model(instance, name, out)
    say(f"{formulation.name} for {instance.name}: {size}.")
    if out is not None:
        say(f"Wrote {out}")
