"""`hfsbench show`: one stored run."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from hfsbench.cli.console import note, print_json, print_table, say
from hfsbench.cli.options import AsJson, ResultFolder

if TYPE_CHECKING:
    from hfsbench.instances.instance import Instance

_MOST_LISTED = 40
_SHOWN_APART = ("schedule", "output", "error", "trace_evaluations", "trace_seconds", "trace_makespan")


def show(
    folder: ResultFolder,
    run: Annotated[str, typer.Argument(metavar="[ID]", help="The first letters of a run's id.")] = "",
    algorithm: Annotated[str | None, typer.Option(metavar="LABEL", help="Only runs with this label.")] = None,
    instance: Annotated[str | None, typer.Option(metavar="NAME", help="Only runs on this shop.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="K", help="Only runs with this seed.")] = None,
    repeat: Annotated[bool, typer.Option("--repeat", help="Make the run again here, and compare.")] = False,
    code: Annotated[
        str | None, typer.Option(metavar="FILE.py:FUNCTION", help="For --repeat: where the algorithm is now.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show a run's row, what it printed and its schedule. Where several runs fit, list them."""
    from hfsbench._errors import InputError
    from hfsbench.cli.solve_output import print_schedule
    from hfsbench.platform.stored_run import matching_runs, whole_row
    from hfsbench.results.store.reader import stored_instance
    from hfsbench.results.store.schedules import schedule_of

    found = matching_runs(folder, run, algorithm=algorithm, instance=instance, seed=seed)
    if len(found) > 1:
        if repeat:
            raise InputError(f"--repeat takes one run, and {len(found):,} fit. Leave it out to see their ids")
        return print_json({"runs": found}) if as_json else _list(found)
    row = whole_row(folder, found[0]["run_id"])
    shop = stored_instance(folder, row["instance_hash"])
    schedule = schedule_of(row, shop) if row["status"] == "ok" else None
    if not as_json:
        _print_row(row)
        if schedule:
            print_schedule(shop, schedule)
    repeated = _repeat(row, shop, code) if repeat else None
    if as_json:
        row |= {"finished_at": str(row["finished_at"]), "operations": schedule and schedule.to_records(shop)}
        print_json({key: value for key, value in row.items() if key != "schedule"} | {"repeat_agrees": repeated})
    if repeated is False and row["budget_seconds"] is None:
        raise typer.Exit(1)


def _list(found: list[dict[str, Any]]) -> None:
    from hfsbench.results.analysis.budgets import spelled

    rows = [
        row
        | {"run_id": row["run_id"][:10], "budget": spelled(row["budget"])}
        | {key: _figure(row[key]) for key in ("makespan", "value")}
        for row in sorted(found, key=lambda row: row["status"] == "ok")[:_MOST_LISTED]
    ]
    needless = ("objective", "value") if all(row["objective"] == "makespan" for row in found) else ()
    columns = [name for name in found[0] if name not in needless]
    print_table(columns, ([row[name] for name in columns] for row in rows), left=3)
    shown = f", of which these are {_MOST_LISTED}, failures first" * (len(found) > _MOST_LISTED)
    say(f"\n{len(found):,} runs fit{shown}. Pick one by its id, or with --algorithm, --instance and --seed.")


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.15g}"


def _print_row(row: dict[str, Any]) -> None:
    for name, value in row.items():
        if value is not None and name not in _SHOWN_APART:
            say(f"{name:<19}{' '.join(str(value).split()):.500}")
    for title, text in (("Error", row["error"]), ("Output", row.get("output"))):
        if text:
            say(f"\n{title}:\n{text.rstrip()}")


def _repeat(row: dict[str, Any], shop: "Instance", code: str | None) -> bool:
    from hfsbench.cli.solve import output_diverted, told_failures
    from hfsbench.instances.objectives import objective_noun
    from hfsbench.platform.stored_run import agrees, repeat

    with output_diverted(), told_failures(row["algorithm"]):
        result = repeat(row, shop, code)
    found = f"the {objective_noun(shop)} {_figure(result.value)}"
    if same := agrees(row, result):
        note(f"Repeated: the same schedule, with {found}.")
    else:
        before = _figure(row["value"]) if row["status"] == "ok" else f"the status {row['status']}"
        why = " A budget of time does not repeat exactly." * (row["budget_seconds"] is not None)
        note(f"Repeated: another schedule, with {found}. The row has {before}.{why}")
    return same
