"""Every suite, and what it holds. Listing a suite makes no instance where the sizes are known beforehand."""

import importlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators import balanced, naderi
from hfsbench.instances.suites.generators.taillard import taillard_shop
from hfsbench.instances.suites.public import public_files
from hfsbench.instances.suites.references.recorded import table


class Entry(NamedTuple):
    """``present`` is false for a public file that has not been fetched. ``alias`` is its name in the paper."""

    name: str
    jobs: int
    stages: int
    load: Callable[[], Instance]
    group: str = ""
    present: bool = True
    alias: str = ""


class Suite(NamedTuple):
    """``rules`` are the keywords of a one-job `Instance` that has the objective and the rules of the suite's shops."""

    summary: str
    entries: Callable[[], Iterable[Entry]]
    rules: Mapping[str, Any] = {}


def _naderi(recipes: Callable[[], Iterable[naderi.Recipe]]) -> Iterator[Entry]:
    for recipe in recipes():
        yield Entry(recipe.name, recipe.jobs, recipe.stages, partial(naderi.naderi_shop, recipe))


def _balanced(suite: str) -> Iterator[Entry]:
    for recipe in balanced.recipes(suite):
        yield Entry(recipe.name, recipe.jobs, recipe.stages, partial(balanced.balanced_shop, recipe))


def _taillard() -> Iterator[Entry]:
    for row in table("taillard"):
        jobs, stages, seed = (int(row[key]) for key in ("jobs", "stages", "seed"))
        yield Entry(row["name"], jobs, stages, partial(taillard_shop, jobs, stages, seed, name=row["name"]))


def _public(name: str) -> Iterator[Entry]:
    for file in public_files(name):
        yield Entry(file.name, file.jobs, file.stages, file.load, file.group, file.path.is_file(), file.alias)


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
    "balanced": Suite("The standard board's shops, with no bottleneck", partial(_balanced, "balanced")),
    "balanced-setups": Suite("The same, with setups", partial(_balanced, "balanced-setups")),
    "balanced-tardiness": Suite(
        "The same, with due dates", partial(_balanced, "balanced-tardiness"), {"objective": "tardiness", "due": [1]}
    ),
    "taillard": Suite("Taillard (1993): permutation flow shops", _taillard, {"permutation": True}),
    "ff2020": Suite("Fernandez-Viagas and Framinan (2020): identical machines", partial(_public, "ff2020")),
    "pra1440": Suite("Naderi, Ruiz and Roshanaei (2023): identical machines", partial(_public, "pra1440")),
    "sdst-taillard": Suite(
        "Ruiz et al. (2005): permutation flow shops, setups", partial(_public, "sdst-taillard"), {"permutation": True}
    ),
    "vrm-tardiness": Suite(
        "Vallada et al. (2008): permutation flow shops, tardiness",
        partial(_public, "vrm-tardiness"),
        {"permutation": True, "objective": "tardiness", "due": [1]},
    ),
    "naderi2010-sdst": Suite(
        "Naderi et al. (2010): identical machines, skips, setups",
        partial(_public, "naderi2010-sdst"),
        {"anticipatory": False},
    ),
    "bedhief": Suite("Ouled Bedhief and Dridi: 1-1-2 with dedicated machines", partial(_paper, "bedhief")),
    "dessouky": Suite("Dessouky et al. (1998): identical jobs, uniform machines", partial(_paper, "dessouky")),
    "mahdavi": Suite("Mahdavi et al.: unrelated machines", partial(_paper, "mahdavi")),
    "nahavandi": Suite("Nahavandi and Asadi Gangraj (2014): unrelated machines", partial(_paper, "nahavandi")),
}
