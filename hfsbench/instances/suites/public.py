"""The sets whose files are other people's: where each file comes from, and where the user's copy is kept."""

import hashlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hfsbench._cache import cache_folder
from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.references.recorded import table

_GITHUB = "https://raw.githubusercontent.com"
ADDRESSES = {
    "ff2020": f"{_GITHUB}/wangyuting9836/HFSP_MOAIG/eeb7e1fda4135e79c6d6d2e48b15b3b15967b388/benchmark",
    "pra1440": f"{_GITHUB}/PyJobShop/Experiments/754bb11172686cad63094e339f63e9b48242d5a6/data/instances/HFSP",
}


class PublicFile(NamedTuple):
    suite: str
    name: str
    group: str
    jobs: int
    stages: int
    sha256: str

    @property
    def url(self) -> str:
        folder = f"{self.group.capitalize()}_Size_Instances/" if self.group else ""
        return f"{ADDRESSES[self.suite]}/{folder}{self.name}.txt"

    @property
    def path(self) -> Path:
        return cache_folder() / "suites" / self.suite / f"{self.name}.txt"

    def content(self) -> bytes | None:
        """The user's copy, unless it is missing or damaged."""
        try:
            content = self.path.read_bytes()
        except OSError:
            return None
        return content if hashlib.sha256(content).hexdigest() == self.sha256 else None

    def load(self) -> Instance:
        if (content := self.content()) is None:
            state = "is damaged" if self.path.exists() else "has not been fetched"
            raise InputError(f"{self.suite}:{self.name} {state}. {how_to_fetch(self.suite)}")
        # The checksum has fixed every byte, so there is nothing to detect or to refuse.
        machines, times = np.split(np.array(content.split()[2:], np.int64), [self.stages])
        by_stage = self.suite == "ff2020"
        return Instance(machines.tolist(), times.reshape(self.jobs, -1, order="F" if by_stage else "C"), name=self.name)


def how_to_fetch(suite: str) -> str:
    return f"Run `hfsbench instances fetch {suite}`, with `--from FOLDER` if you have the files."


def public_files(suite: str) -> list[PublicFile]:
    return [
        PublicFile(suite, row["name"], row.get("group", ""), int(row["jobs"]), int(row["stages"]), row["sha256"])
        for row in table(suite)
    ]
