import gzip
import json

import pytest

from benchmarks.best_known import CERTIFICATES, certificates_in, checked_rows, suite_of
from hfsbench.instances.suites import public
from hfsbench.instances.suites.references import reference_for
from hfsbench.instances.suites.references.recorded import table
from tests.optional import fetched

FOLDERS = sorted(CERTIFICATES.iterdir())


def test_the_certified_values_are_those_that_the_certificates_state():
    stated = {}
    for folder in FOLDERS:
        for name, file in certificates_in(folder).items():
            claims = json.loads(gzip.decompress(file.read_bytes()))
            stated[suite_of(folder), name] = claims.get("value", claims["makespan"])
    assert stated == {(row["suite"], row["name"]): int(row["upper"]) for row in table("certified")} != {}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_every_kept_schedule_is_feasible_and_no_best_known_value_is_worse(folder):
    if (suite := suite_of(folder)) in public.ADDRESSES:
        fetched(suite, [name.partition("+")[0] for name in certificates_in(folder)])
    checked = list(checked_rows(folder))
    assert checked
    for row, shop in checked:
        assert row in table("certified")
        assert reference_for(shop).upper <= int(row["upper"]) <= reference_for(shop).original
