"""Our own JSON, which holds every shop."""

import contextlib
import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files import format_versions
from hfsbench.files.document import Document
from hfsbench.instances.formats.json_keys import NAMES, TIMED, refuse_unknown_keys
from hfsbench.instances.formats.json_sizes import parse_within_limits
from hfsbench.instances.instance import Instance, further_data, in_units, time_tables
from hfsbench.instances.job_data import NEVER
from hfsbench.instances.limits import MAX_TIME, check_size
from hfsbench.instances.ticks import SKIPS, to_ticks

_WRITTEN = (int, float, str)
_ONE_LINE = json.JSONEncoder(ensure_ascii=False)


def parse(document: Document) -> list[Instance]:
    return [from_dict(parse_within_limits(document.text), document.name)]


def from_dict(data: Any, name: str = "shop") -> Instance:
    """A shop from the data of a JSON file. ``name`` is used if the data has none."""
    fields = _fields(data)
    times = fields["times"]
    if isinstance(times, list) and isinstance(fields["machines"], list) and fields["machines"]:
        check_size(len(times), len(fields["machines"]))
        fields["machines"] = [int(n) if type(n) is float and n.is_integer() else n for n in fields["machines"]]
        if all(type(row) is list for row in times):
            fields |= _in_ticks(fields)
    return Instance(name=fields.pop("name", name), **fields)


def _fields(data: Any) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise InputError('a shop is an object such as {"machines": [2, 1], "times": [[4, 3], [2, 2]]}')
    format_versions.INSTANCE.check(data)
    if "operations" in data and "makespan" in data:
        raise InputError("this is a schedule, and a shop is needed")
    refuse_unknown_keys(data)
    fields = {key: value for key, value in data.items() if value is not None and key != "format_version"}
    for key in ("machines", "times"):
        if key not in fields:
            raise InputError(f"the key {key!r} is missing")
    for key, fits, wanted in (
        ("name", isinstance(fields.get("name", ""), str), "a text"),
        ("permutation", isinstance(fields.get("permutation", False), bool), "true or false"),
        ("clock", fields.get("clock", "h:mm") in ("h:mm", "h:mm:ss"), '"h:mm" or "h:mm:ss"'),
        ("scale", type(scale := fields.get("scale", 1)) is int and scale <= MAX_TIME, f"from 1 to {MAX_TIME:,}"),
    ):
        if not fits:
            raise InputError(f"{key} is {fields[key]!r:.40}, but must be {wanted}")
    for key in ("name", *NAMES):
        try:
            json.dumps(fields.get(key), ensure_ascii=False, default=str).encode()
        except UnicodeError:
            raise InputError(f"{key} holds half of a character (a lone surrogate)") from None
    return fields


def _leaves(nested: list[Any]) -> list[Any]:
    """All that is in lists within lists."""
    while list in (kinds := set(map(type, nested))):
        rows = nested if kinds == {list} else (each if type(each) is list else [each] for each in nested)
        nested = list(chain.from_iterable(rows))
    return nested


def _places(nested: Any, place: str) -> Iterator[tuple[str, Any]]:
    if type(nested) is not list:
        yield place, nested
        return
    for at, each in enumerate(nested):
        yield from _places(each, f"{place}[{at}]")


def _in_ticks(fields: dict[str, Any]) -> dict[str, Any]:
    """All times as whole numbers, and their unit. `Instance` names any other fault."""
    timed = {key: fields[key] for key in TIMED if type(fields.get(key)) is list}
    kinds = set(map(type, _leaves([entries for key, entries in timed.items() if key != "times"])))
    if kinds.isdisjoint({float, str}) and set(map(type, chain.from_iterable(timed["times"]))) == {int}:
        with contextlib.suppress(OverflowError, ValueError):
            return {"times": np.array(timed["times"], np.int64)}
    leaves = _leaves(list(timed.values()))
    kinds = set(map(type, leaves))
    if kinds.isdisjoint({float, str}):
        return {}
    texts = {leaf: str(leaf).strip() for leaf in dict.fromkeys(leaf for leaf in leaves if type(leaf) in _WRITTEN)}

    def place(text: str) -> str:
        found = chain.from_iterable(_places(entries, key) for key, entries in timed.items())
        return next(where for where, leaf in found if type(leaf) in _WRITTEN and texts[leaf] == text)

    try:
        ticks = to_ticks(texts.values(), None if str in kinds and "," in "".join(texts.values()) else ".", place)
    except InputError as error:
        if not str(error).startswith("due["):
            raise
        # A due date of 0 is the tightest there is, so the advice for times would mislead.
        raise InputError(str(error).replace("0 for a skip", "null for no due date")) from None
    unit = {key: value for key, value in ticks.unit.items() if value not in (1, None)}
    if (unit and "scale" in fields) or (ticks.clock and "clock" in fields):
        raise InputError("with scale or clock, the times must be whole numbers")
    of = {leaf: ticks.of[text] for leaf, text in texts.items()}

    def converted(entry: Any) -> Any:
        if type(entry) is list:
            return [of[each] if type(each) in _WRITTEN else converted(each) for each in entry]
        return entry

    found = {key: converted(entries) for key, entries in timed.items()}
    if "due" in found:
        # A blank means no due date, where among times it means 0.
        found["due"] = [
            None if type(given) is str and given.strip() in SKIPS else date
            for given, date in zip(timed["due"], found["due"], strict=True)
        ]
    return found | unit


def to_dict(instance: Instance) -> dict[str, Any]:
    """Plain data, which `from_dict` turns into an equal shop with the same names."""
    data: dict[str, Any] = format_versions.INSTANCE.stamp | {"name": instance.name}
    data["machines"] = list(instance.machines)
    if instance.permutation:
        data["permutation"] = True
    data |= {key: list(names) for key in NAMES[:2] if (names := getattr(instance, key))}
    if instance.machine_names:
        data["machine_names"] = list(map(list, instance.machine_names))
    if instance.clock:
        data["clock"] = instance.clock
    further, decimal = further_data(instance), _reads_back_as_decimals(instance)
    if instance.scale > 1 and not decimal:
        data["scale"] = instance.scale
    data |= {key: _listed(value, instance.scale if decimal and key in TIMED else 1) for key, value in further.items()}
    columns = [_column(in_units(instance, table) if decimal else table) for table in time_tables(instance)]
    return data | {"times": list(map(list, zip(*columns, strict=True)))}


def _reads_back_as_decimals(instance: Instance) -> bool:
    """Decimals are easier to read than ticks, and serve if they lead back to this very scale."""
    if instance.scale == 1 or str(instance.scale).rstrip("0") != "1":
        return False
    dates = [instance.release, instance.due[instance.due < NEVER]]
    setups = [table for table in instance.setups + instance.initial_setups if table is not None]
    needs_the_scale = any((table % 10).any() for table in (*time_tables(instance), *dates, *setups))
    # A date may be past the limit of a time, to which decimals are held.
    return needs_the_scale and all(each.max(initial=0) <= MAX_TIME for each in dates)


def _listed(value: Any, scale: int) -> Any:
    if isinstance(value, tuple):
        return [_listed(each, scale) for each in value]
    if not isinstance(value, np.ndarray):
        return value
    numbers = (value if scale == 1 else value / scale).tolist()
    if value.max() < NEVER:
        return numbers
    return [None if is_never else number for number, is_never in zip(numbers, value == NEVER, strict=True)]


def _column(table: np.ndarray) -> list[Any]:
    if table.shape[1] == 1:
        return table[:, 0].tolist()
    return [[time or None for time in row] if any(row) else 0 for row in table.tolist()]


def to_json(instance: Instance) -> str:
    """The shop as JSON, with a line for each job's times and for each row of setups."""
    levels = {"times": 1, "setups": 3, "initial_setups": 1}
    members = (f'  "{key}": ' + _laid_out(value, levels.get(key, 0), "  ") for key, value in to_dict(instance).items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def _laid_out(value: Any, levels: int, indent: str) -> str:
    """Up to ``levels`` deep, a list that holds lists has a line for each entry."""
    if not levels or type(value) is not list or list not in map(type, value):
        return _ONE_LINE.encode(value)
    inner = indent + "  "
    return "[\n" + ",\n".join(inner + _laid_out(each, levels - 1, inner) for each in value) + f"\n{indent}]"
