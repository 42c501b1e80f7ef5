"""Schedule files: writing them, and checking what one claims."""

import gzip
import json
import os
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, ScheduleError
from hfsbench.files import format_versions
from hfsbench.files.document import Document
from hfsbench.files.grid import grid_of
from hfsbench.files.json_text import looks_like_json, parse_json
from hfsbench.files.numerals import named_mark
from hfsbench.files.safe_cells import safe_cell
from hfsbench.files.text import about, replacing
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.certificates import claimed_schedule, sequences_of
from hfsbench.instances.schedules.checker import check as checked_value
from hfsbench.instances.schedules.schedule import FIELDS, Schedule
from hfsbench.instances.schedules.schedule_sheets import FIRST_SHEET, SHEET_ROWS, table_records, write_csv
from hfsbench.instances.schedules.schedule_workbook import write_xlsx
from hfsbench.instances.schedules.timeline import makespan_of, objective_of

_SUFFIXES = (".json", ".json.gz", ".csv", ".xlsx")
_BYTES_FOR_ANY_SHOP = 10_000_000
_BYTES_PER_OPERATION = 1_000


def check(instance: Instance, schedule: str | os.PathLike[str] | Mapping[str, Any] | list[dict[str, Any]]) -> float:
    """Check that a schedule from any source is feasible, and that any value or makespan that it states is true.

    Args:
        instance: The shop.
        schedule: A JSON, CSV or xlsx file as ``hfsbench solve`` writes it, a result's ``schedule`` or ``to_dict()``,
            or a certificate with the ``sequences`` of the machines.

    Returns:
        The schedule's value by the shop's objective, in the user's unit.

    Raises:
        ScheduleError: The schedule breaks a rule, which the message names.
        InputError: The schedule cannot be read.
    """
    return in_units(instance, objective_of(instance, checked_schedule(instance, schedule)))


def checked_schedule(instance: Instance, source: Any, *, decimal: str | None = None) -> Schedule:
    if not isinstance(instance, Instance):
        raise InputError(f"check takes an Instance, such as hfsbench.read gives, not {instance!r:.60}")
    if not isinstance(source, str | os.PathLike):
        return _verified(instance, source)
    with about(source):
        limit = _BYTES_FOR_ANY_SHOP + _BYTES_PER_OPERATION * instance.num_jobs * instance.num_stages
        document = Document(Path(source), decimal=named_mark(decimal)).load(limit=limit)
        if looks_like_json(document.text) or (document.text and document.path.suffix.lower() == ".json"):
            return _verified(instance, parse_json(document.text))
        return _verified(instance, table_records(instance, grid_of(document, usual_sheet=FIRST_SHEET)))


def _verified(instance: Instance, data: Any) -> Schedule:
    claims = {"operations": data} if isinstance(data, list) else data
    if not isinstance(claims, Mapping) or ("operations" in claims) == ("sequences" in claims):
        raise InputError("a schedule must have either 'operations' or 'sequences'")
    format_versions.SCHEDULE.check(claims)
    # Files for plain shops may use "value" for something of their own. One of another objective is no claim either.
    states_value = claims.get("objective", instance.objective if instance.features else None) == instance.objective
    for key in ("makespan", "value") if states_value else ("makespan",):
        if key in claims and (isinstance(claims[key], bool) or not hasattr(claims[key], "__float__")):
            raise InputError(f"{key} is {claims[key]!r:.40}, but must be a number")
    try:
        if "sequences" in claims:
            schedule = claimed_schedule(instance, claims["sequences"])
        else:
            schedule = _operations(instance, claims["operations"])
        true = _figures(instance, schedule)
    except ScheduleError as fault:
        if claims.get("instance_hash", instance.hash) == instance.hash:
            raise
        raise ScheduleError(f"{fault}. The schedule was made for another shop") from None
    if (stated := claims.get("makespan", true["makespan"])) != true["makespan"]:
        raise ScheduleError(f"the stated makespan is {stated}, but the last operation ends at {true['makespan']}")
    if states_value and (stated := claims.get("value", true["value"])) != true["value"]:
        raise ScheduleError(f"the stated {instance.objective} is {stated}, but the schedule has {true['value']}")
    if "operations" in claims:
        _check_names(instance, schedule, claims["operations"])
    return schedule


def _figures(instance: Instance, schedule: Schedule) -> dict[str, Any]:
    """What a file states of its schedule, once that is checked."""
    value = in_units(instance, checked_value(instance, schedule))
    makespan = in_units(instance, makespan_of(instance, schedule))
    return {"objective": instance.objective, "value": value, "makespan": makespan}


def _operations(instance: Instance, records: Any) -> Schedule:
    if not isinstance(records, list):
        raise InputError(f"operations must be a list, each with {', '.join(FIELDS)}")
    try:
        return Schedule.from_records(records, instance.scale)
    except ScheduleError as error:
        raise InputError(str(error)) from None


def _check_names(instance: Instance, schedule: Schedule, records: list[Mapping[str, Any]]) -> None:
    """Names must agree with their numbers, or an edit to a name alone would pass as feasible unchecked."""
    if not (instance.job_names or instance.stage_names or instance.machine_names):
        return
    for at, (record, true) in enumerate(zip(records, schedule.to_records(instance), strict=True)):
        for field in FIELDS[:3]:
            given, name = record.get(f"{field}_name"), true.get(f"{field}_name")
            if name and given and given != name and _gist(given) not in (_gist(name), _gist(safe_cell(name))):
                raise ScheduleError(f"operation {at} names {given!r:.40}, but {field} {true[field]} is {name!r:.40}")


def _gist(name: object) -> str:
    """The part of a name that survives any spreadsheet and code page."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", str(name)[:1000]).casefold() if c.isascii() and c.isalnum()
    ).lstrip("0")[:100]


def certificate(instance: Instance, schedule: Schedule) -> dict[str, Any]:
    """The order on each machine. Its value may be lower than the schedule's if that waits without need."""
    checked_value(instance, schedule)
    sequences = sequences_of(instance, schedule)
    figures = _figures(instance, claimed_schedule(instance, sequences))
    return {**format_versions.SCHEDULE.stamp, **figures, "sequences": sequences}


def schedule_suffix(instance: Instance, path: str | Path) -> str:
    """Refuses a name under which this shop's schedule cannot be written."""
    suffix = next((suffix for suffix in _SUFFIXES if str(path).lower().endswith(suffix)), None)
    if suffix is None:
        raise InputError(f"{path}: end a schedule's name in .json, .csv or .xlsx, or in .json.gz for a certificate")
    if suffix == ".xlsx" and (count := int((instance.times > 0).sum())) > SHEET_ROWS:
        raise InputError(f"{path}: a sheet holds {SHEET_ROWS:,} operations, and this shop has {count:,}. Write CSV")
    return suffix


def write_schedule(
    instance: Instance,
    schedule: Schedule,
    path: str | Path,
    *,
    result: Mapping[str, Any] | None = None,
    lower_bound: int | None = None,
) -> None:
    """In the format that the name ends in. JSON is the ``result`` of the run, if that is given.

    A workbook tells the ``lower_bound``, which is in ticks.
    """
    suffix = schedule_suffix(instance, path)
    figures = _figures(instance, schedule)
    with replacing(path) as scratch:
        if suffix == ".json":
            head = {**format_versions.SCHEDULE.stamp, "instance": instance.name, "instance_hash": instance.hash}
            data = result or head | figures | {"operations": schedule.to_records(instance)}
            scratch.write_text(json.dumps(data) + "\n", encoding="utf-8")
        elif suffix == ".json.gz":
            text = json.dumps(certificate(instance, schedule), separators=(",", ":"))
            scratch.write_bytes(gzip.compress(text.encode(), 6, mtime=0))
        elif suffix == ".csv":
            write_csv(instance, schedule, scratch)
        else:
            write_xlsx(instance, schedule, scratch, lower_bound)
