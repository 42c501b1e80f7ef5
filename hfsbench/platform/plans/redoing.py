"""Explains why a sweep runs an algorithm again although its folder has rows under that label."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from hfsbench.algorithms.core.identity import revision_changes
from hfsbench.platform.plans.specs import Configuration
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.reader import sound_parts
from hfsbench.results.wording import counted, listed, visible

_OF_A_VERSION = ["algorithm", "version", "algorithm_name", "fingerprint", "revisions", "parameters", "budget"]


def why_redone(folder: Folder, nominal: Mapping[Configuration, float]) -> list[str]:
    """A sentence for each configuration with work to do, whose label has rows that the experiment cannot use."""
    current = {(each.label, each.version) for each in nominal}
    outdated = [each for each in _stored_versions(folder) if (each["algorithm"], each["version"]) not in current]
    sentences = []
    for configuration in filter(nominal.get, nominal):
        if own := [each for each in outdated if each["algorithm"] == configuration.label]:
            latest = max(reversed(own), key=lambda each: each["budget"] == configuration.columns["budget"])
            causes, kept = listed(_causes(latest, configuration)), sum(each["seed_count"] for each in own)
            sentences.append(
                f"{visible(configuration.label)} is run again, since {causes}. "
                f"The folder keeps its {counted(kept, 'earlier row')}."
            )
    return list(dict.fromkeys(sentences))


def _stored_versions(folder: Folder) -> list[dict[str, Any]]:
    """The versions that the folder holds, in the order in which they were stored."""
    grouped = (
        part.group_by(_OF_A_VERSION, use_threads=False).aggregate([("seed", "count")])
        for part in sound_parts(folder, [*_OF_A_VERSION, "seed"])
    )
    return [version for table in grouped for version in table.to_pylist()]


def _causes(before: dict[str, Any], configuration: Configuration) -> Iterator[str]:
    now = configuration.columns
    if before["algorithm_name"] != now["algorithm_name"]:
        yield f"that label stood for {before['algorithm_name']}"
        return
    if before["fingerprint"] != now["fingerprint"]:
        revisions = json.loads(before["revisions"] or "null")
        yield from revision_changes(revisions, configuration.algorithm.revisions) or ["its code changed"]
    yield from (f"its {key} changed" for key in ("parameters", "budget") if before[key] != now[key])
