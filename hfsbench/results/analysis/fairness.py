"""Caveats on users' algorithms: what their runs relied on, what escaped the count, and under which rules they ran."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.wording import counted, listed, visible

_RELIED_ON = {"imports": "used different versions of {}", "called": "called different revisions of {}"}
_BEFORE_THE_RULES = r"0\.[01]\."


def fairness_caveats(comparison: Comparison) -> Iterator[str]:
    if "imports" in comparison.rows:
        yield from (note for column in _RELIED_ON for note in _differences(comparison, column))
        yield from _uncounted(comparison)
        yield from _mixed_rules(comparison)


def _differences(comparison: Comparison, column: str) -> Iterator[str]:
    users: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for text, at in comparison.rows[[column, "column"]].dropna().drop_duplicates().itertuples(index=False):
        for name, version in json.loads(text).items():
            users[name][str(version)].add(comparison.names[at])
    for name, versions in sorted(users.items()):
        if len(versions) > 1:
            parts = (f"{visible(version)} for {listed(sorted(labels))}" for version, labels in sorted(versions.items()))
            yield f"The runs {_RELIED_ON[column].format(visible(name))}: {'; '.join(parts)}."


def _uncounted(comparison: Comparison) -> Iterator[str]:
    rows = comparison.rows
    for at, own in rows[rows["uncounted_children"].eq(True)].groupby("column"):
        favour = ", which may favour it" if own["budget_seconds"].isna().any() else ""
        yield (
            f"{visible(comparison.names[at])} started child processes in {counted(len(own), 'run')}. Their CPU time "
            f"counts, but their evaluations could not be counted{favour}."
        )


def _mixed_rules(comparison: Comparison) -> Iterator[str]:
    """Warn where an algorithm has rows from release 0.1.0 and later ones. Only the later ones have imports."""
    rows = comparison.rows
    old_releases = [each for each in rows["hfsbench_version"].dropna().unique() if re.match(_BEFORE_THE_RULES, each)]
    is_old = rows["hfsbench_version"].isin(old_releases)
    users = set(rows["column"][rows["imports"].notna() & ~is_old])
    for at, count in rows["column"][is_old].value_counts().sort_index().items():
        if at in users:
            yield (
                f"{visible(comparison.names[at])} mixes runs from before and after the rules of hfsbench 0.2. In its "
                f"{counted(count, 'older run')}, global random generators were not seeded, and calls of solve and "
                "makespans and child processes were free. Sweep into a new folder to have all under one set of rules."
            )
