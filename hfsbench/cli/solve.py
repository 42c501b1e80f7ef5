"""`hfsbench solve`: one run on one shop."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hfsbench._errors import InputError, ScheduleError
from hfsbench.cli.console import note, print_json, say
from hfsbench.cli.options import AsJson, ReadOptions, Source, parsed_setting, reads_shop

if TYPE_CHECKING:
    from hfsbench.algorithms.core.result import Result
    from hfsbench.instances.instance import Instance


@reads_shop
def solve(
    source: Source,
    algorithm: Annotated[
        str, typer.Option("--algorithm", metavar="NAME", help="One of `hfsbench algorithms`, or file.py:function.")
    ] = "auto",
    seconds: Annotated[float | None, typer.Option(metavar="S", help="Stop after this much CPU time.")] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many evaluations, for a repeatable result.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="K", help="The random seed.")] = 0,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the algorithm. Repeatable.")
    ] = None,
    workers: Annotated[int, typer.Option(metavar="N", min=1, help="Search on this many cores.")] = 1,
    as_json: AsJson = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the schedule: .json, .csv, .xlsx or .json.gz.")
    ] = None,
    gantt: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a Gantt chart: .svg, .png or .pdf.")] = None,
    *,
    how: ReadOptions,
) -> None:
    """Find a schedule for one shop."""
    from hfsbench.cli.solve_output import print_result, what_was_read
    from hfsbench.instances.reading import load

    parameters = dict(map(parsed_setting, settings or ()))
    reading = load(source, **how)
    instance = reading.only(source)
    _check_outputs(instance, [source, *(how["setups"] or ())], out, gantt)
    (note if as_json else say)(what_was_read(instance, reading.notes))
    options = {"seconds": seconds, "evaluations": evaluations, "seed": seed, "workers": workers}
    with output_diverted() if as_json else contextlib.nullcontext():
        result = _run(instance, algorithm, parameters, options)
    # Saved first, so that a closed pipe loses no file; printed in any case, so that a full disk loses no result.
    try:
        _save(result, out, gantt)
    finally:
        if as_json:
            print_json(result.to_dict())
        else:
            print_result(result, saved=out is not None)
    for path in filter(None, (out, gantt)):
        note(f"Saved {path}")


def _check_outputs(instance: "Instance", sources: list[str], out: Path | None, gantt: Path | None) -> None:
    names = (name for each in sources for name in (each, each.rpartition(":")[0], each.rpartition("=")[2]))
    inputs = list(filter(os.path.isfile, names))
    for path in filter(None, (out, gantt)):
        try:
            nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
        if nearest is path and any(map(path.samefile, inputs)):
            raise InputError(f"{path}: this is the shop's own file. Choose another name")
        if nearest.is_dir() == (nearest is path):
            raise InputError(f"{path}: cannot be written: {nearest} is {'a' if nearest is path else 'no'} folder")
        if not os.access(nearest, os.W_OK) or (nearest is path and not os.access(path.resolve().parent, os.W_OK)):
            raise InputError(f"{path}: cannot be written: permission denied")
    if out:
        from hfsbench.instances.schedules.schedule_files import schedule_suffix

        schedule_suffix(instance, out)
    if gantt:
        from hfsbench.results.report.gantt import gantt_format

        gantt_format(gantt)


@contextlib.contextmanager
def output_diverted() -> Iterator[None]:
    """Send to standard error whatever an algorithm prints, from Python, from C or from a child process."""
    import ctypes

    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _run(instance: "Instance", name: str, parameters: dict[str, Any], options: dict[str, Any]) -> "Result":
    from hfsbench.algorithms.solving.registry import find_algorithm
    from hfsbench.algorithms.solving.solve import solve as solve_shop

    algorithm = find_algorithm(name).configured(parameters)
    with told_failures(algorithm.label, is_ours=algorithm.builtin):
        return solve_shop(instance, algorithm, **options)


@contextlib.contextmanager
def told_failures(label: str, *, is_ours: bool = False) -> Iterator[None]:
    """An error in a user's algorithm becomes one line and the exit code 1."""
    try:
        yield
    except (InputError, ScheduleError):
        raise
    except (Exception, SystemExit) as error:
        if is_ours and not isinstance(error, MemoryError):
            raise
        note(f"Error: the algorithm {label} failed{_place(error)}: {type(error).__name__}: {error}")
        raise typer.Exit(1) from None


def _place(error: BaseException) -> str:
    """The last line of the user's own code that the error passed."""
    import traceback

    ours = (str(Path(__file__).parents[1]), sys.prefix + "/lib", sys.base_prefix + "/lib", "<")
    passed = getattr(error.__cause__, "frames", None) or traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in passed if not frame.filename.startswith(ours)]
    return f" at {Path(frames[-1].filename).name}, line {frames[-1].lineno}" if frames else ""


def _save(result: "Result", out: Path | None, gantt: Path | None) -> None:
    from hfsbench.algorithms.core.result import schedule_in

    if out:
        from hfsbench.instances.schedules.schedule_files import write_schedule

        whole = result.to_dict() if out.suffix.lower() == ".json" else None
        bound = round(result.lower_bound * result.instance.scale)
        write_schedule(result.instance, schedule_in(result), out, result=whole, lower_bound=bound)
    if gantt:
        from hfsbench.results.report.gantt import save_gantt

        save_gantt(result.instance, schedule_in(result), gantt, result.lower_bound)
