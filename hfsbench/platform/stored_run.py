"""One run of a result folder: finding its row, and making it again."""

import json
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.core.identity import revision_changes
from hfsbench.algorithms.core.result import Result, schedule_in
from hfsbench.algorithms.solving.registry import algorithm_from_entry
from hfsbench.algorithms.solving.solve import solve
from hfsbench.instances.instance import Instance
from hfsbench.platform.plans.specs import configuration_of
from hfsbench.platform.workers.rows import Row
from hfsbench.results.store.folder import Location
from hfsbench.results.store.reader import opened, read_table, sound_parts
from hfsbench.results.store.schedules import schedule_of
from hfsbench.results.wording import listed

OUTLINE = ["run_id", "algorithm", "instance", "seed", "budget", "status", "makespan", "objective", "value"]


def matching_runs(location: Location, id_start: str = "", **wanted: Any) -> list[Row]:
    """The `OUTLINE` of the runs whose id starts so, and whose columns have the values that are not None."""
    rows = read_table(location, OUTLINE)
    rows = rows.filter(pc.starts_with(rows["run_id"], id_start.lower()))
    if not len(rows):
        raise InputError(
            f"{opened(location)}: there is no run" + (f" whose id starts with {id_start!r}" * bool(id_start))
        )
    for column, value in wanted.items():
        if value is not None:
            if value not in (present := rows[column].unique().to_pylist()):
                raise unknown(column, value, map(str, present), str(opened(location)))
            rows = rows.filter(pc.equal(rows[column], value))
    return list(rows.to_pylist())


def whole_row(location: Location, run_id: str) -> Row:
    for part in sound_parts(opened(location)):
        if len(found := part.filter(pc.equal(part["run_id"], run_id))):
            return dict(found.to_pylist()[0])
    raise InputError(f"{opened(location)}: the run {run_id} is gone")


def repeat(row: Row, instance: Instance, code: str | None = None) -> Result:
    """Make the run again in this process, and store nothing. ``code`` says where a user's algorithm is now."""
    budget = Budget(**json.loads(row["budget"]))
    return solve(instance, _same_algorithm(row, budget, code), **budget.to_dict(), seed=row["seed"])


def agrees(row: Row, result: Result) -> bool:
    if row["status"] != "ok":
        return False
    return sorted(schedule_of(row, result.instance).operations.tolist()) == sorted(
        schedule_in(result).operations.tolist()
    )


def _same_algorithm(row: Row, budget: Budget, code: str | None) -> Algorithm:
    found = _found_again(row, code)
    if found.fingerprint != row["fingerprint"]:
        causes = revision_changes(json.loads(row["revisions"] or "null"), found.revisions) or ["its code has changed"]
        raise InputError(f"the run of {row['algorithm']} cannot be repeated, since {listed(causes)}")
    stored = json.loads(row["parameters"])
    # A default is left alone, since JSON does not keep a tuple or an object.
    required = {name: stored[name] for name, each in found.parameters.items() if each.required and name in stored}
    defaults = json.loads(configuration_of(found.configured(required), budget).columns["parameters"])
    settings = {name: value for name, value in stored.items() if name not in defaults or defaults[name] != value}
    if objects := [name for name, value in settings.items() if str(value).startswith("<") and str(value).endswith(">")]:
        raise InputError(f"the run cannot be repeated, since a row does not hold the object given as {objects[0]}")
    return found.configured(required | settings, row["algorithm"])


def _found_again(row: Row, code: str | None) -> Algorithm:
    if code:
        return algorithm_from_entry(code)
    if origin := json.loads(row["origin"] or "null"):
        folder = Path(origin.pop("folder"))
        try:
            return algorithm_from_entry(origin, folder)
        except InputError as error:
            raise InputError(f"{str(error).rstrip('.')}. If it has moved, say where it is with --code") from None
    if row["algorithm_name"] in BUILTIN:
        return algorithm_from_entry(row["algorithm_name"])
    raise InputError(
        f"the row does not say where the code of {row['algorithm']} is. Name it with --code FILE.py:FUNCTION"
    )
