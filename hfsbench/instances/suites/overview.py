"""What the suites hold, as plain rows."""

from collections.abc import Mapping
from typing import Any

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites import select, split
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.references import Reference, references_by_name
from hfsbench.instances.variants import named_variant


def suite_rows() -> list[dict[str, Any]]:
    rows = []
    for name, suite in SUITES.items():
        entries = list(suite.entries())
        rows.append(
            {
                "suite": name,
                "summary": suite.summary,
                "jobs": sorted({entry.jobs for entry in entries}),
                "stages": sorted({entry.stages for entry in entries}),
                "instances": len(entries),
                "present": sum(entry.present for entry in entries),
            }
        )
    return rows


def instance_rows(spec: str, variant: Mapping[str, Any], **filters: Any) -> list[dict[str, Any]]:
    """``variant`` has the options of `named_variant`. ``upper`` is the best known value, and ``source`` is its own."""
    entries, suite = select(spec, **filters), split(spec)[0]
    # A stand-in tells what the variant adds to a name, and whether it can exist, even if no file is fetched.
    added = named_variant(Instance([1], [[1]], name=suite, **SUITES[suite].rules), **variant).name.removeprefix(suite)
    references = references_by_name(suite, added)
    return [
        {"instance": entry.name + added, "alias": entry.alias or None, "jobs": entry.jobs, "stages": entry.stages}
        | {"present": entry.present}
        | reference_facts(references.get(entry.name + added))
        for entry in entries
    ]


def reference_facts(reference: Reference | None) -> dict[str, Any]:
    facts = {key: getattr(reference, key, None) for key in ("lower", "upper", "source", "published")}
    return facts | {"earlier": [value._asdict() for value in (reference.earlier if reference else ())]}
