"""`hfsbench instances show`: what was read from one shop."""

from typing import TYPE_CHECKING, Any

from hfsbench.cli.console import print_json, say
from hfsbench.cli.options import AsJson, ReadOptions, Source, reads_shop

if TYPE_CHECKING:
    from hfsbench.instances.instance import Instance


@reads_shop
def show(source: Source, as_json: AsJson = False, *, how: ReadOptions) -> None:
    """Describe one instance. A table is printed back with the role of each row and column, even if it is refused."""
    from hfsbench.cli.table_roles import print_roles, roles_of
    from hfsbench.instances.reading import load

    tables: list[Any] = []
    reading = load(source, watch=tables.append if as_json else print_roles, **how)
    facts = _facts(reading.only(source))
    if as_json:
        return print_json(facts | ({"table": roles_of(tables[0])} if tables else {}))
    if reading.notes:
        facts = {"read_as": "; ".join(reading.notes)} | facts
    reference = facts.pop("reference") or {}
    lines = [*facts.items(), *((f"reference {key}", reference.get(key)) for key in ("lower", "upper", "source"))]
    lines += [("earlier value", f"{each['upper']}. {each['source']}") for each in reference.get("earlier", ())]
    for name, value in lines:
        if value is not None:
            text = ("yes" if value else "no") if isinstance(value, bool) else " ".join(str(value).split())
            say(f"{name.replace('_', ' '):<17} {text}")


def _facts(instance: "Instance") -> dict[str, Any]:
    from hfsbench.instances.bounds import lower_bound
    from hfsbench.instances.suites.overview import reference_facts
    from hfsbench.instances.suites.references import reference_for

    reference = reference_for(instance)
    return {
        "instance": instance.name,
        "instance_hash": instance.hash,
        "jobs": instance.num_jobs,
        "stages": instance.num_stages,
        "machines": list(instance.machines),
        "kind": instance.kind,
        "has_skips": instance.has_skips,
        "permutation": instance.permutation,
        "objective": instance.objective,
        "flow": instance.flow,
        **_job_facts(instance),
        **_setup_facts(instance),
        "lower_bound": lower_bound(instance),
        "reference": reference and reference_facts(reference),
    }


def _job_facts(instance: "Instance") -> dict[str, str | None]:
    """None for what the shop lacks."""
    from hfsbench.instances.job_data import NEVER

    dated = instance.due[instance.due < NEVER]
    share = "" if len(dated) == instance.num_jobs else f", for {len(dated):,} of {instance.num_jobs:,} jobs"
    lightest, heaviest = instance.weights.min(), instance.weights.max()
    return {
        "release_dates": _span(instance, [instance.release]) if instance.release.any() else None,
        "due_dates": _span(instance, [dated]) + share if len(dated) else None,
        "weights": None if lightest == heaviest == 1 else f"{lightest} to {heaviest}",
    }


def _setup_facts(instance: "Instance") -> dict[str, Any]:
    facts = {"families": None if instance.families is None else len(set(instance.families.tolist()))}
    spans = {}
    for key in ("setups", "initial_setups"):
        tables = [table for table in getattr(instance, key) if table is not None]
        where = f"at {len(tables)} of {instance.num_stages} stages"
        by_machine = ", by machine" if any(table.ndim == 3 for table in tables) else ""
        spans[key] = f"{_span(instance, tables)}, {where}{by_machine}" if tables else None
    return facts | spans | {"anticipatory": instance.anticipatory if "setups" in instance.features else None}


def _span(instance: "Instance", tables: list[Any]) -> str:
    from hfsbench.instances.ticks import time_text

    ends = min(int(table.min()) for table in tables), max(int(table.max()) for table in tables)
    return " to ".join(time_text(instance, ticks) for ticks in ends)
