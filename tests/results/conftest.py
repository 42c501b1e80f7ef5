import pytest

from hfsbench import Instance, report
from tests.results.sweeps import HOSTILE, failed_row, run_row, stored


@pytest.fixture(scope="session")
def hostile_report(tmp_path_factory):
    """The page of a sweep in which every name is hostile. The later in HOSTILE, the worse the algorithm."""
    names = {"job_names": HOSTILE[:2], "stage_names": HOSTILE[2:4]}
    shops = [Instance([1, 2], [[40, 30], [20, 10 + at]], name=name, **names) for at, name in enumerate(HOSTILE)]
    shops.append(Instance([1], [[30], [30], [40]], name="plain"))
    rows = [run_row(shop, name, 110 + 4 * at) for shop in shops for at, name in enumerate(HOSTILE)]
    rows.append(failed_row(shops[0], "broken", error="ValueError: </script><img src=x onerror=alert(1)>"))
    return report(stored(tmp_path_factory.mktemp("hostile") / "deep" / "results", rows))
