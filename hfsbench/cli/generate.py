"""`hfsbench instances generate`: random shops."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import Flow, Objective

To = Annotated[
    str | None,
    typer.Option("--to", metavar="FORMAT", help="json, stage-rows or job-rows. By default, .json or .txt decides."),
]


def generate(
    kind: Annotated[
        str,
        typer.Argument(
            help="identical, uniform, unrelated or dedicated; or a paper's generator: "
            "naderi, taillard, bedhief, dessouky, mahdavi or nahavandi."
        ),
    ],
    out: Annotated[Path, typer.Argument(help="The file to write, or a folder for a file per instance.")],
    jobs: Annotated[int | None, typer.Option(min=1, metavar="N", help="The number of jobs.")] = None,
    stages: Annotated[int | None, typer.Option(min=1, metavar="M", help="The number of stages.")] = None,
    machines: Annotated[
        str | None, typer.Option(metavar="3|2-4|2,3,1", help="Per stage: a count, a range to draw from, or each count.")
    ] = None,
    times: Annotated[str | None, typer.Option(metavar="1-99", help="The range of processing times.")] = None,
    skip: Annotated[float | None, typer.Option(help="The probability that a job skips a stage.")] = None,
    permutation: Annotated[bool, typer.Option("--permutation", help="Demand one job order on all stages.")] = False,
    problem_class: Annotated[int | None, typer.Option("--class", help="The class of bedhief, 1 to 4.")] = None,
    objective: Objective = None,
    flow: Flow = None,
    setups: Annotated[str | None, typer.Option(metavar="1-50", help="The range of setups between jobs.")] = None,
    initial_setups: Annotated[
        str | None, typer.Option(metavar="1-50", help="The range of setups before a machine's first job.")
    ] = None,
    families: Annotated[int | None, typer.Option(metavar="F", help="Draw setups between this many families.")] = None,
    setups_by_machine: Annotated[
        bool, typer.Option("--setups-by-machine", help="Draw a matrix for each machine, not one for each stage.")
    ] = False,
    anticipatory: Annotated[
        bool | None,
        typer.Option("--anticipatory/--no-anticipatory", help="Whether a setup may start before its job is there."),
    ] = None,
    release: Annotated[
        float | None, typer.Option(metavar="0.5", help="Spread release dates over this share of the makespan.")
    ] = None,
    tightness: Annotated[
        float | None, typer.Option(metavar="0.4", help="Draw due dates, from 0 (loose) to 1 (nearly all jobs late).")
    ] = None,
    due_range: Annotated[
        float | None, typer.Option(metavar="0.6", help="Spread due dates over this share of the makespan.")
    ] = None,
    weights: Annotated[str | None, typer.Option(metavar="1-5", help="The range of the jobs' weights.")] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="K", help="The seed of the first instance.")] = 1,
    count: Annotated[int, typer.Option(min=1, max=100_000, help="How many instances, on seeds in a row.")] = 1,
    to: To = None,
) -> None:
    """Draw random instances. The same options give the same instances on any machine."""
    from hfsbench.instances.saving import is_folder, save_all
    from hfsbench.instances.suites.generators import by_options

    options: dict[str, Any] = {"jobs": jobs, "stages": stages, "machines": machines, "times": times, "skip": skip}
    options |= {"permutation": permutation or None, "problem_class": problem_class}
    options |= {"objective": objective, "flow": flow, "setups": setups, "initial_setups": initial_setups}
    options |= {"families": families, "setups_by_machine": setups_by_machine, "anticipatory": anticipatory}
    options |= {"release": release, "tightness": tightness, "due_range": due_range, "weights": weights}
    shops = [by_options.generate(kind, each, **options) for each in range(seed, seed + count)]
    for each, shop in enumerate(shops, seed):
        shop.name = f"{kind}-{shop.num_jobs}x{shop.num_stages}-{each}" if is_folder(out) else out.stem
    say_written(save_all(shops, out, to), out)


def say_written(files: list[Path], out: Path) -> None:
    say(f"Wrote {files[0]}" if len(files) == 1 else f"Wrote {len(files):,} files to {out}")
