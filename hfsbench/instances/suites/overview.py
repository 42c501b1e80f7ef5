"""What the suites hold, as plain rows."""

from typing import Any

from hfsbench.instances.suites import select, split
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.references import references_by_name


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


def instance_rows(spec: str, **filters: Any) -> list[dict[str, Any]]:
    entries = select(spec, **filters)
    references = references_by_name(split(spec)[0])
    return [
        {"instance": entry.name, "jobs": entry.jobs, "stages": entry.stages, "present": entry.present}
        | {key: getattr(references.get(entry.name), key, None) for key in ("lower", "upper", "source")}
        for entry in entries
    ]
