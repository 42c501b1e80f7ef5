from pathlib import Path

import pytest

from hfsbench import Instance

TOYS = Path(__file__).with_name("toys.py")


@pytest.fixture(scope="session")
def toy_study():
    """The keys of a study of one of the toys, on 12 shops with 8 more held out."""
    shops = [Instance([1], [[500 + number], [500]], name=f"shop-{number}") for number in range(20)]

    def keys(toy, **changes):
        study = {"algorithm": f"{TOYS}:{toy}", "train": shops[:12], "test": shops[12:], "budget": {"evaluations": 1}}
        return {key: value for key, value in (study | changes).items() if value is not None}

    return keys
