"""Every suite, and what it holds. Listing a suite makes no instance where the sizes are known beforehand."""

import importlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators import naderi
from hfsbench.instances.suites.generators.taillard import taillard_shop
from hfsbench.instances.suites.public import public_files
from hfsbench.instances.suites.references.recorded import table


class Entry(NamedTuple):
    """``present`` is false for a public file that has not been fetched."""

    name: str
    jobs: int
    stages: int
    load: Callable[[], Instance]
    group: str = ""
    present: bool = True


class Suite(NamedTuple):
    summary: str
    entries: Callable[[], Iterable[Entry]]


def _naderi(recipes: Callable[[], Iterable[naderi.Recipe]]) -> Iterator[Entry]:
    for recipe in recipes():
        yield Entry(recipe.name, recipe.jobs, recipe.stages, partial(naderi.naderi_shop, recipe))


def _taillard() -> Iterator[Entry]:
    for row in table("taillard"):
        jobs, stages, seed = (int(row[key]) for key in ("jobs", "stages", "seed"))
        yield Entry(row["name"], jobs, stages, partial(taillard_shop, jobs, stages, seed, name=row["name"]))


def _public(name: str) -> Iterator[Entry]:
    for file in public_files(name):
        yield Entry(file.name, file.jobs, file.stages, file.load, file.group, file.path.is_file())


@cache
def _paper(module: str) -> list[Entry]:
    shops = importlib.import_module(f"hfsbench.instances.suites.generators.{module}").suite()
    return [
        Entry(shop.name, shop.num_jobs, shop.num_stages, partial(shops.__getitem__, at))
        for at, shop in enumerate(shops)
    ]


SUITES = {
    "naderi-small": Suite("Naderi et al. (2014): identical machines, skips", partial(_naderi, naderi.small_set)),
    "naderi-tuning": Suite("Naderi et al. (2014): the set for tuning", partial(_naderi, naderi.tuning_set)),
    "naderi-large": Suite("Naderi et al. (2014): the set for comparing", partial(_naderi, naderi.large_set)),
    "taillard": Suite("Taillard (1993): permutation flow shops", _taillard),
    "ff2020": Suite("Fernandez-Viagas and Framinan (2020): identical machines", partial(_public, "ff2020")),
    "pra1440": Suite("Naderi, Ruiz and Roshanaei (2023): identical machines", partial(_public, "pra1440")),
    "bedhief": Suite("Ouled Bedhief and Dridi: 1-1-2 with dedicated machines", partial(_paper, "bedhief")),
    "dessouky": Suite("Dessouky et al. (1998): identical jobs, uniform machines", partial(_paper, "dessouky")),
    "mahdavi": Suite("Mahdavi et al.: unrelated machines", partial(_paper, "mahdavi")),
    "nahavandi": Suite("Nahavandi and Asadi Gangraj (2014): unrelated machines", partial(_paper, "nahavandi")),
}
