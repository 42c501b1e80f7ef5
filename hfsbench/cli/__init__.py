"""The command line, with a module for each command.

The commands only parse and print. Each imports what it needs inside its function, so that --help is quick.
"""

import atexit
import gc
import importlib
import sys
import traceback
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from hfsbench._errors import InputError, ScheduleError
from hfsbench._version import __version__
from hfsbench.algorithms.methods.solver_failures import SolverError
from hfsbench.cli.console import note, say
from hfsbench.cli.streams import readable_output

# Each is a module here, with a function or a group of commands of the same name.
_COMMANDS = (
    "demo",
    "solve",
    "bound",
    "check",
    "run",
    "status",
    "show",
    "rename",
    "drop",
    "merge",
    "rank",
    "report",
    "export",
    "leaderboard",
    "tune",
    "reproduce",
    "model",
    "instances",
    "algorithms",
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"hfsbench {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve hybrid flow shops, and benchmark the algorithms that do."""


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            with readable_output():
                return super().invoke(ctx)
        except EOFError as error:
            # Typer would take it for Ctrl-D at a prompt, of which we have none, and say only "Aborted!".
            *_, place = traceback.extract_tb(error.__traceback__)
            cause = f"{str(error) or 'no more data'} ({place.filename}, line {place.lineno})"
            raise InputError(f"a file or a connection ended too early: {cause}") from error


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in _COMMANDS:
        command = getattr(importlib.import_module(f"hfsbench.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # Numba and pandas load a million objects that stay. Searching those for cycles, again and again and once more
    # at the exit, would be much of a short command.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        build_app()(args=arguments, prog_name="hfsbench")
    except InputError as error:
        note(f"Error: {error}")
        sys.exit(2)
    except SolverError as error:
        note(f"Error: {error}")
        sys.exit(1)
    except ScheduleError as error:
        note(f"Invalid: {error}")
        sys.exit(1)
