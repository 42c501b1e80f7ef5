"""`hfsbench instances`: the suites, and their shops."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hfsbench._errors import InputError
from hfsbench.cli.console import note, print_json, print_table, say
from hfsbench.cli.generate import To, generate, say_written
from hfsbench.cli.options import AsJson, Flow, Objective, Permutation, ReadOptions, reads_shop
from hfsbench.cli.show_instance import show
from hfsbench.cli.template import template

_MOST_PROBLEMS_SHOWN = 5

instances = typer.Typer(rich_markup_mode=None)


@instances.callback(invoke_without_command=True)
def _suites(context: typer.Context, as_json: AsJson = False) -> None:
    """List the suites; show, fetch, convert and generate instances; write a workbook to fill in."""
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
    to: To = None,
    *,
    how: ReadOptions,
) -> None:
    """Write instances as JSON or in a text layout."""
    from hfsbench.instances.saving import save_all
    from hfsbench.instances.sources import resolve

    given = {name: value for name, value in how.items() if value is not None}
    if out.is_file() and out.resolve() == Path(source).resolve():
        raise InputError(f"{out}: this would replace the file that is read. Choose another name")
    say_written(save_all(resolve({"file": source, **given} if given else source, Path()), out, to), out)


instances.command()(generate)
instances.command()(template)
