"""What a folder is meant to hold, so that readers can tell missing runs, and current rows from outdated ones."""

import json
from dataclasses import dataclass, field, replace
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

    With several budgets, ``budgets`` has the versions under each, by its JSON, and ``versions`` are the first's.
    """

    instances: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    seeds: dict[str, list[int]] = field(default_factory=dict)
    experiment: str | None = None
    budgets: dict[str, dict[str, str]] = field(default_factory=dict)

    def versions_of(self, label: str) -> list[str]:
        """A label's version under each budget."""
        return [versions[label] for versions in self.budgets.values() or [self.versions] if label in versions]

    def runs_of(self, label: str) -> int:
        return len(self.instances) * len(self.seeds[label]) * len(self.versions_of(label))

    def under(self, budget: str) -> "StoredPlan":
        return replace(self, versions=self.budgets[budget], budgets={})

    def joined(self, later: "StoredPlan") -> "StoredPlan":
        seeds = self.seeds | {label: sorted({*self.seeds.get(label, ()), *later.seeds[label]}) for label in later.seeds}
        text = later.experiment if self.experiment == later.experiment or not self.versions else None
        budgets = self.budgets | {key: self.budgets.get(key, {}) | each for key, each in later.budgets.items()}
        versions = next(iter(budgets.values()), self.versions | later.versions)
        return StoredPlan(later.instances | self.instances, versions, seeds, text, budgets)

    def relabelled(self, label: str, new: str | None) -> "StoredPlan":
        """With that label renamed, or without it."""

        def changed(by_label: dict[str, Any]) -> dict[str, Any]:
            return {name: value for key, value in by_label.items() if (name := new if key == label else key)}

        budgets = {key: changed(versions) for key, versions in self.budgets.items()}
        return replace(self, versions=changed(self.versions), seeds=changed(self.seeds), budgets=budgets)


def read_plan(location: Location) -> StoredPlan | None:
    """The folder's plan, or None where runs were asked for one by one, as in tuning."""
    folder = opened(location)
    if not folder.has("plan.json"):
        return None
    content: dict[str, Any] = {"budgets": {}} | read_versioned(folder, "plan.json", format_versions.PLAN)
    try:
        return StoredPlan(**{key: content[key] for key in StoredPlan.__dataclass_fields__})
    except KeyError as error:
        raise InputError(f"{folder}: plan.json lacks {error}. Run the sweep again to restore it.") from None


def write_plan(folder: Folder, plan: StoredPlan) -> None:
    # An earlier release can go on with a folder that has one budget.
    stamp = format_versions.PLAN.stamp if plan.budgets else {format_versions.KEY: 1}
    folder.write("plan.json", json.dumps(stamp | vars(plan)).encode())
