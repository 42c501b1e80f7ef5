"""`hfsbench leaderboard`: a newcomer's place on a board."""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hfsbench._errors import InputError
from hfsbench.cli.console import note, print_json, print_table, say
from hfsbench.cli.options import AsJson, parsed_setting
from hfsbench.cli.rank import print_ranking
from hfsbench.cli.status import print_summary

if TYPE_CHECKING:
    from hfsbench.platform.boards.standing import Standing

_MOST_NEW_BESTS = 10


def leaderboard(
    board: Annotated[
        str | None, typer.Argument(help="A shipped board, or a TOML file. Without one, the boards are listed.")
    ] = None,
    add: Annotated[
        list[str] | None,
        typer.Option(metavar="ALGORITHM", help="A newcomer: FILE.py:FUNCTION, a name or a best.toml. Repeatable."),
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the one newcomer.")
    ] = None,
    label: Annotated[str | None, typer.Option(metavar="TEXT", help="The one newcomer's name on the board.")] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="Keeps the runs. By default, out/boards/NAME.")] = None,
    report: Annotated[bool, typer.Option("--report", help="Also write the HTML report.")] = False,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Runs at once. By default, one a core.")] = None,
    address: Annotated[str | None, typer.Option(metavar="RAY", help="A Ray cluster, as for run.")] = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Do failed runs again too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show where a new algorithm stands among the built-in ones."""
    if board is None:
        if add:
            raise InputError(f"name a board, as in `hfsbench leaderboard standard --add {add[0]}`")
        return _list_boards(as_json)
    from hfsbench.platform import boards

    standing = boards.leaderboard(
        board,
        add=_entries(add or [], settings or [], label),
        out=out,
        workers=workers,
        address=address,
        retry_failed=retry_failed,
    )
    entered = {"--add": add or [], "--set": settings or [], "--label": [label] if label else []}
    flags = [word for flag, values in entered.items() for value in values for word in (flag, value)]
    page = _write_report(standing, [board, *flags]) if report else None
    if as_json:
        print_json(standing.to_dict() | {"report": page})
    else:
        _print_standing(standing)
        if page:
            say(page)
    if standing.failed:
        note(f"{standing.failed:,} of the runs failed. --retry-failed does them again.")
        raise typer.Exit(1)


def _entries(added: list[str], settings: list[str], label: str | None) -> list[Any]:
    entries = [_table(text) if text.lstrip().startswith("{") else {"name": text} for text in added]
    further = dict(map(parsed_setting, settings)) | ({} if label is None else {"label": label})
    if further and len(entries) != 1:
        example = """--add '{ name = "ils", label = "ils-d4", d = 4 }'"""
        raise InputError(f"--set and --label go with one --add. For several, give each as a table: {example}")
    return [entry | further for entry in entries]


def _table(text: str) -> dict[str, Any]:
    _, table = parsed_setting(f"entry={text}")
    if not isinstance(table, dict):
        raise InputError(f"--add {text}: this is no TOML table, such as an experiment's algorithms are")
    return table


def _write_report(standing: "Standing", arguments: list[str]) -> str:
    from hfsbench.platform.boards.standing import contest_of
    from hfsbench.results.report.page import write_report

    page = contest_of(standing).folder / "report" / "report.html"
    command = shlex.join(["hfsbench", "leaderboard", *arguments, "--report"])
    write_report(standing.ranking, page, None, {"command": command})
    return str(page)


def _list_boards(as_json: bool) -> None:
    from hfsbench.algorithms.core.budget import Budget
    from hfsbench.platform.boards.definition import read_board_file, shipped_boards

    files = {name: read_board_file(path) for name, path in shipped_boards().items()}
    if as_json:
        return print_json({"boards": [{"board": name, **file.model_dump()} for name, file in files.items()]})
    rows = ((name, file.description, Budget.from_dict(file.budget), file.seeds) for name, file in files.items())
    print_table(("board", "instances", "budget", "seeds"), rows, left=3)


def _print_standing(standing: "Standing") -> None:
    from hfsbench.platform.boards.standing import contest_of
    from hfsbench.results.wording import counted, p_text

    board, _, summary = contest_of(standing)
    experiment = board.experiment
    protocol = f"{counted(len(experiment.instances), 'instance')}, {counted(len(experiment.seeds), 'seed')}"
    say(f"{board.name}: {protocol}, {experiment.budget} a run. {board.description}\n")
    print_ranking(standing.ranking, effort=True)
    for line in standing.notes:
        say(f"Note: {line}")
    _print_new_bests(standing, board.newcomers)
    if summary and summary.ok < summary.planned:
        say()
        print_summary(summary)
    for newcomer in standing.newcomers:
        if tests := newcomer["against"]:
            say()
            rows = ((t["rival"], t["outcome"], t["wins"], t["ties"], t["losses"], p_text(t["p_holm"])) for t in tests)
            print_table((f"{newcomer['algorithm']} against", "is", "wins", "ties", "losses", "Holm p"), rows, left=2)
    if board.newcomers:
        say(f"\n{standing}")


def _print_new_bests(standing: "Standing", newcomers: list[str]) -> None:
    if not standing.new_bests:
        return
    newcomers_first = sorted(standing.new_bests, key=lambda best: best["algorithm"] not in newcomers)
    shown = newcomers_first[:_MOST_NEW_BESTS]
    say(f"\nNew bests: {len(standing.new_bests):,} under the reference table. `hfsbench check` verifies each file.")
    columns = ("instance", "algorithm", "file", "value", "best_known")
    header = [*columns[:3], standing.ranking.objective, "reference"]
    print_table(header, ([best[column] for column in columns] for best in shown), left=3)
    if hidden := len(standing.new_bests) - len(shown):
        say(f"{hidden:,} more are in that folder, and in --json.")
    for source in dict.fromkeys(best["source"] for best in standing.new_bests):
        say(f"Reference values: {source}")
