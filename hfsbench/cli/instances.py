"""hfsbench instances"""

from pathlib import Path
from typing import Annotated, Any

import typer

from hfsbench._errors import InputError
from hfsbench.cli.console import note, print_json, print_table, say
from hfsbench.cli.options import AsJson, Flow, Objective, Permutation, ReadOptions, reads_shop
from hfsbench.cli.show_instance import show

_MOST_PROBLEMS_SHOWN = 5
_To = Annotated[
    str | None,
    typer.Option("--to", metavar="FORMAT", help="json, stage-rows or job-rows. By default, .json or .txt decides."),
]

instances = typer.Typer(rich_markup_mode=None)


@instances.callback(invoke_without_command=True)
def _suites(context: typer.Context, as_json: AsJson = False) -> None:
    """List the suites; show, fetch, convert and generate instances."""
    if context.invoked_subcommand:
        return
    from hfsbench.instances.suites.overview import suite_rows

    rows = suite_rows()
    if as_json:
        return print_json({"suites": rows})
    cells = [(row["suite"], row["summary"], _span(row["jobs"]), _span(row["stages"]), _count(row)) for row in rows]
    print_table(("suite", "source", "jobs", "stages", "instances"), cells, left=2)
    say("\n`hfsbench instances list SUITE` lists one. `hfsbench instances fetch SUITE` gets a public one.")


def _span(sizes: list[int]) -> str:
    return f"{sizes[0]}-{sizes[-1]}" if len(sizes) > 1 else str(sizes[0])


def _count(row: dict[str, Any]) -> str:
    return str(row["instances"]) if row["present"] == row["instances"] else f"{row['present']} of {row['instances']}"


@instances.command("list")
def list_instances(
    context: typer.Context,
    suite: Annotated[str | None, typer.Argument(help="A suite, or a part such as ff2020:big.")] = None,
    jobs: Annotated[list[int] | None, typer.Option(help="Keep this many jobs. May be repeated.")] = None,
    stages: Annotated[list[int] | None, typer.Option(help="Keep this many stages. May be repeated.")] = None,
    per_size: Annotated[int | None, typer.Option(help="Keep the first few of each size.")] = None,
    objective: Objective = None,
    flow: Flow = None,
    permutation: Permutation = None,
    as_json: AsJson = False,
) -> None:
    """List a suite's instances, with their reference values."""
    from hfsbench.instances.suites.overview import instance_rows

    variant = {"objective": objective, "flow": flow, "permutation": permutation}
    if suite is None:
        if jobs or stages or any(value is not None for value in (per_size, *variant.values())):
            raise InputError("name the suite to filter, as in `hfsbench instances list taillard --jobs 20`")
        return _suites(context, as_json)
    rows = instance_rows(suite, variant, jobs=jobs, stages=stages, per_size=per_size)
    if as_json:
        return print_json({"instances": rows})
    sources = dict.fromkeys(each["source"] for row in rows for each in (*row["earlier"], row) if each["source"])
    columns = ["instance", "alias", "jobs", "stages", "lower", "upper"]
    columns += ["published"] if any(row["published"] != row["upper"] for row in rows) else []
    columns = [column for column in columns if any(row[column] is not None for row in rows)]
    cells = (["-" if row[column] is None else row[column] for column in columns] for row in rows)
    print_table(columns, cells, left=1 + ("alias" in columns))
    for source in sources:
        say(f"\nReference values: {source}")
    if absent := sum(not row["present"] for row in rows):
        say(f"\n{absent:,} of these have not been fetched: see `hfsbench instances fetch --help`.")


instances.command()(show)


@instances.command()
def fetch(
    suite: Annotated[str, typer.Argument(help="A public suite, such as sdst-taillard, or a part: ff2020:big.")],
    folder: Annotated[
        Path | None, typer.Option("--from", metavar="FOLDER", help="Copy from this folder, and use no network.")
    ] = None,
) -> None:
    """Download a public suite into the cache. The same command again resumes."""
    from rich.console import Console
    from rich.progress import Progress

    from hfsbench.instances.suites import fetching

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Fetching", total=None)
        fetched = fetching.fetch(
            suite, folder, lambda so_far: progress.update(bar, total=so_far.wanted, completed=so_far.present)
        )
    say(f"{suite}: {fetched.present:,} of {fetched.wanted:,} files are in {fetched.folder} ({fetched.added:,} new).")
    if fetched.problems:
        for problem in fetched.problems[:_MOST_PROBLEMS_SHOWN]:
            note(problem)
        note(f"Files still missing: {fetched.wanted - fetched.present:,}. The same command fetches only those.")
        raise typer.Exit(1)


@instances.command()
@reads_shop
def convert(
    source: Annotated[str, typer.Argument(metavar="INSTANCE", help="A file, file:name, a suite or suite:name.")],
    out: Annotated[Path, typer.Argument(help="The file to write, or a folder for a file per instance.")],
    to: _To = None,
    *,
    how: ReadOptions,
) -> None:
    """Write instances as JSON or in a text layout."""
    from hfsbench.instances.saving import save_all
    from hfsbench.instances.sources import resolve

    given = {name: value for name, value in how.items() if value is not None}
    if out.is_file() and out.resolve() == Path(source).resolve():
        raise InputError(f"{out}: this would replace the file that is read. Choose another name")
    _say_written(save_all(resolve({"file": source, **given} if given else source, Path()), out, to), out)


@instances.command()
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
    seed: Annotated[int, typer.Option(min=0, metavar="K", help="The seed of the first instance.")] = 1,
    count: Annotated[int, typer.Option(min=1, max=100_000, help="How many instances, on seeds in a row.")] = 1,
    to: _To = None,
) -> None:
    """Draw random instances. The same options give the same instances on any machine."""
    from hfsbench.instances.saving import is_folder, save_all
    from hfsbench.instances.suites.generators import by_options

    sizes = {"jobs": jobs, "stages": stages, "machines": machines, "times": times}
    features = {"skip": skip, "permutation": permutation or None, "problem_class": problem_class}
    shops = [by_options.generate(kind, each, **sizes, **features) for each in range(seed, seed + count)]
    for each, shop in enumerate(shops, seed):
        shop.name = f"{kind}-{shop.num_jobs}x{shop.num_stages}-{each}" if is_folder(out) else out.stem
    _say_written(save_all(shops, out, to), out)


def _say_written(files: list[Path], out: Path) -> None:
    say(f"Wrote {files[0]}" if len(files) == 1 else f"Wrote {len(files):,} files to {out}")
