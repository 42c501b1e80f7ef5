"""Every format that users store, with the newest version that this release reads and writes.

A new version needs a tested migration from the old ones. A new optional key or column needs no new version.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hfsbench._errors import InputError

KEY = "format_version"


class Format(NamedTuple):
    version: int

    @property
    def stamp(self) -> dict[str, Any]:
        """What a file of this format begins with."""
        return {KEY: self.version}

    def check(self, data: Any, where: object = "") -> None:
        """Refuse what a later release wrote."""
        version = data.get(KEY, 1) if isinstance(data, Mapping) else 1
        place = f"{where}: " if where else ""
        if type(version) is not int or version < 1:
            raise InputError(f"{place}{KEY} is {version!r:.40}, but must be a whole number of at least 1")
        if version > self.version:
            raise InputError(
                f"{place}{KEY} {version} is newer than this release reads ({self.version}). Install a newer hfsbench"
            )


INSTANCE = Format(1)
# Also certificates, and what `solve --json` prints.
SCHEDULE = Format(1)
# The TOML files of experiments, boards and studies.
SETTINGS = Format(1)
# Version 2 holds shops that release 0.1.0 cannot read, and would rank by their makespans.
RESULT_FOLDER = Format(2)
# A result folder's plan.json. Version 2 has several budgets.
PLAN = Format(2)
# Version 2 has another search, which release 0.1.0 would resume as its own. A study of version 1 keeps its search.
STUDY_FOLDER = Format(2)
RANKING = Format(1)
