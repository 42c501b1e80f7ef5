"""The studies behind the tuned presets, and shops for them: drawn like Naderi's large set, but none of them in it."""

import shutil
from pathlib import Path

import hfsbench
from hfsbench.instances.suites.generators.naderi import large_set, naderi_shop

_REPLICATES = {"train": ("01",), "test": ("01", "02")}


def prepare(out: Path) -> None:
    """Copy the study files into a folder, with 48 training shops and 96 held-out ones."""
    for part, replicates in _REPLICATES.items():
        (out / part).mkdir(parents=True, exist_ok=True)
        for recipe in large_set():
            if recipe.name.endswith(replicates):
                # The name is the seed.
                shop = naderi_shop(recipe._replace(name=recipe.name.replace("large", part)))
                hfsbench.write(shop, out / part / f"{shop.name}.json")
    for study in Path(__file__).parent.glob("*.toml"):
        shutil.copy(study, out)
