import pytest

from hfsbench import Instance, report
from hfsbench.results.store.schedules import packed
from tests.results.sweeps import HOSTILE, failed_row, rich_row, run_row, stored, with_every_mark


@pytest.fixture(scope="session")
def hostile_report(tmp_path_factory):
    """The page of a sweep in which every name is hostile. The later in HOSTILE, the worse the algorithm."""
    names = {"job_names": HOSTILE[:2], "stage_names": HOSTILE[2:4]}
    shops = [Instance([1, 2], [[40, 30], [20, 10 + at]], name=name, **names) for at, name in enumerate(HOSTILE)]
    shops.append(Instance([1], [[30], [30], [40]], name="plain"))
    rows = [run_row(shop, name, 110 + 4 * at) for shop in shops for at, name in enumerate(HOSTILE)]
    rows.append(failed_row(shops[0], "broken", error="ValueError: </script><img src=x onerror=alert(1)>"))
    return report(stored(tmp_path_factory.mktemp("hostile") / "deep" / "results", rows))


@pytest.fixture(scope="session")
def tardiness_report(tmp_path_factory):
    shop, schedule = with_every_mark()
    best = rich_row(shop, "a", 13, schedule=packed(schedule, shop), makespan=11.0, value=3.0, trace_makespan=[3.0])
    return report(stored(tmp_path_factory.mktemp("tardiness"), [best, rich_row(shop, "b", 20, [99])]))
