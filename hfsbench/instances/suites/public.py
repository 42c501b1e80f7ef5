"""The sets whose files are other people's: where each file comes from, and where the user's copy is kept."""

from pathlib import Path
from typing import NamedTuple

from hfsbench._cache import cache_folder
from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.file_layouts import LAYOUTS, checksum
from hfsbench.instances.suites.references.recorded import table

_GITHUB = "https://raw.githubusercontent.com"
_PYJOBSHOP = f"{_GITHUB}/PyJobShop/Experiments/754bb11172686cad63094e339f63e9b48242d5a6/data/instances"
ADDRESSES = {
    "ff2020": f"{_GITHUB}/wangyuting9836/HFSP_MOAIG/eeb7e1fda4135e79c6d6d2e48b15b3b15967b388/benchmark",
    "pra1440": f"{_PYJOBSHOP}/HFSP",
    "sdst-taillard": f"{_PYJOBSHOP}/SDST-PFSP",
    "vrm-tardiness": f"{_PYJOBSHOP}/TT-PFSP",
    "naderi2010-sdst": f"{_GITHUB}/henrikig/rust-ga/88972fc3ff33b1cf8bef1d1fb8387793b342a6e9/instances/ruiz/json",
}


class PublicFile(NamedTuple):
    """``alias`` is the instance's name in the paper, where its file has another."""

    suite: str
    name: str
    group: str
    jobs: int
    stages: int
    sha256: str
    alias: str

    @property
    def url(self) -> str:
        folder = f"{self.group.capitalize()}_Size_Instances/" if self.suite == "ff2020" else ""
        return f"{ADDRESSES[self.suite]}/{folder}{self.path.name}"

    @property
    def path(self) -> Path:
        return cache_folder() / "suites" / self.suite / (self.name + LAYOUTS[self.suite].suffix)

    def content(self) -> bytes | None:
        """The user's copy, unless it is missing or damaged."""
        try:
            content = self.path.read_bytes()
        except OSError:
            return None
        return content if checksum(content) == self.sha256 else None

    def load(self) -> Instance:
        if (content := self.content()) is None:
            state = "is damaged" if self.path.exists() else "has not been fetched"
            raise InputError(f"{self.suite}:{self.name} {state}. {how_to_fetch(self.suite)}")
        return LAYOUTS[self.suite].shop_in(content.decode(), self.name)


def how_to_fetch(suite: str) -> str:
    return f"Run `hfsbench instances fetch {suite}`, with `--from FOLDER` if you have the files."


def public_files(suite: str) -> list[PublicFile]:
    return [_file(suite, {"group": "", "alias": ""} | row) for row in table(suite)]


def _file(suite: str, row: dict[str, str]) -> PublicFile:
    size = int(row["jobs"]), int(row["stages"])
    return PublicFile(suite, row["name"], row["group"], *size, row["sha256"], row["alias"])
