from pathlib import Path

import pytest

import hfsbench
from hfsbench.instances.suites.references import reference_for
from tests.shops import PUBLIC_DATA, needs_public_data

CERTIFICATES = Path(__file__).parents[1] / "benchmarks" / "flagship" / "certificates"
SHOPS = {"ff2020-big": "ff2020/big", "ff2020-small": "ff2020/small", "pra1440": "pra1440/sample"}


@needs_public_data
@pytest.mark.parametrize("name", SHOPS)
def test_every_kept_schedule_is_feasible_and_beats_its_reference(name):
    files = sorted((CERTIFICATES / name).glob("*.json.gz"))
    assert files
    for file in files:
        shop = hfsbench.read(PUBLIC_DATA / SHOPS[name] / file.name.replace(".json.gz", ".txt"))
        reference = reference_for(shop)
        assert (reference.lower or 0) <= hfsbench.check(shop, file) < reference.upper
