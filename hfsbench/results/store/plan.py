"""What a folder is meant to hold, so that readers can tell missing runs, and current rows from outdated ones."""

import json
from dataclasses import dataclass, field
from typing import Any

from hfsbench._errors import InputError
from hfsbench.files import format_versions
from hfsbench.results.store.folder import Folder, Location
from hfsbench.results.store.reader import opened, read_versioned


@dataclass(frozen=True)
class StoredPlan:
    """Every label runs on every instance, once with each of its seeds.

    ``instances`` maps hashes to names, ``versions`` labels to their current ``version``, and ``seeds`` labels
    to their seeds. ``experiment`` is the text of the experiment's file, if it had one.
    """

    instances: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    seeds: dict[str, list[int]] = field(default_factory=dict)
    experiment: str | None = None

    def runs_of(self, label: str) -> int:
        return len(self.instances) * len(self.seeds[label])

    def joined(self, later: "StoredPlan") -> "StoredPlan":
        seeds = self.seeds | {label: sorted({*self.seeds.get(label, ()), *later.seeds[label]}) for label in later.seeds}
        text = later.experiment if self.experiment == later.experiment or not self.versions else None
        return StoredPlan(later.instances | self.instances, self.versions | later.versions, seeds, text)


def read_plan(location: Location) -> StoredPlan | None:
    """None where runs were asked for one by one, as in tuning."""
    folder = opened(location)
    if not folder.has("plan.json"):
        return None
    content: dict[str, Any] = read_versioned(folder, "plan.json")
    try:
        return StoredPlan(**{key: content[key] for key in StoredPlan.__dataclass_fields__})
    except KeyError as error:
        raise InputError(f"{folder}: plan.json lacks {error}. Run the sweep again to restore it.") from None


def write_plan(folder: Folder, plan: StoredPlan) -> None:
    folder.write("plan.json", json.dumps(format_versions.RESULT_FOLDER.stamp | vars(plan)).encode())
