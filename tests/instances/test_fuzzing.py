"""Any bytes give a shop or our own error, and what we write reads back equal."""

import contextlib
import io
import json
import random
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfsbench import InputError, Instance, ScheduleError, check, read, write
from hfsbench.files.settings import read_toml
from hfsbench.instances.instance import from_tables
from hfsbench.instances.reading import FORMATS, read_all
from tests.shops import DATA, KINDS, random_shop

SAMPLES = DATA.parent / "instances" / "data" / "shops"
ROUNDS = 150
SHOPS = {path.name: path.read_bytes() for path in sorted(SAMPLES.iterdir())} | {
    "taillard": b"number of jobs\n3 2 7 9 9\nprocessing times\n1 2 3\n4 5 6\n",
    "orlib": b"+++\ninstance a\n+++\n2 2\n0 7 1 8\n0 1 1 2\n",
    "vrf": b"2 2\n0 7 1 8\n0 1 1 2\n",
    "fjs": b"2 3\n1 1 1 9\n2 2 2 4 3 6 1 1 7\n",
    "job-rows": b"2\n2\n2 1\n1 2\n3 4\n",
    "stage-table": b"stage,machine,A,B\nMix,M1,4,\n,M2,6,2\nPack,M3,3,5\n",
    "decimals": b'{"machines": [2], "times": [[[0.1, null]], ["2"]], "job_names": ["a", "b"], "scale": null}',
}
SCHEDULES = [
    b'{"makespan": 4, "operations": [{"job": 0, "stage": 0, "machine": 0, "start": 0, "end": 4, "job_name": "a"}]}',
    b'{"format_version": 1, "makespan": 4, "sequences": [[[0], []]]}',
    b"job,stage,machine,start,end\n0,0,0,0,4\n",
]
PIECES = [
    *(bytes([byte]) for byte in b'\n\n\n,,,;\t "-.:[]{}019#\x00\xff'),
    *"machines total job stage machine time min 1e999 1e-9 null true 1:30 sep= ² ٣ [] {} 0.5".encode().split(),
    b"9" * 30,
]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[other : other + 20]])
        data[at : at + rng.choice([0, 0, 1, 1, 2, 8, 30, 1000])] = piece
    return bytes(data)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


def read_or_refuse(path, data, **options):
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        shops = read_all(path, **options)
        assert shops
        assert all(shop.times.any() for shop in shops)


@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES)).map(b"".join), st.sampled_from([None, *FORMATS]))
def test_any_bytes_give_a_shop_or_our_error(path, data, format):
    read_or_refuse(path, data, format=format)
    with contextlib.suppress(InputError):
        assert isinstance(read_toml(path), dict)


@pytest.mark.parametrize("name", SHOPS)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_file_gives_a_shop_or_our_error(path, name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        options = rng.choice([{}, {}, {"machines": "2,3,1"}, {"machines": "2,2"}, {"format": rng.choice([*FORMATS])}])
        read_or_refuse(path, mutated(SHOPS[name], rng), **options)


def test_a_workbook_with_damaged_xml_gives_a_shop_or_our_error(path):
    rng, whole = random.Random(0), zipfile.ZipFile(SAMPLES / "a-stages-in-rows.xlsx")
    for _ in range(ROUNDS):
        damaged, data = rng.choice([name for name in whole.namelist() if name.startswith("xl/")]), io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name in whole.namelist():
                archive.writestr(name, mutated(whole.read(name), rng) if name == damaged else whole.read(name))
        read_or_refuse(path, data.getvalue())


@pytest.mark.parametrize("schedule", SCHEDULES, ids=["json", "certificate", "csv"])
def test_a_damaged_schedule_is_feasible_or_gives_our_error(path, schedule):
    rng, shop = random.Random(0), Instance([2], [[4]], job_names=["a"])
    for _ in range(ROUNDS):
        path.write_bytes(mutated(schedule, rng))
        with contextlib.suppress(InputError, ScheduleError):
            assert check(shop, path) >= 4


@given(
    st.sampled_from(KINDS),
    st.integers(0, 1000),
    st.sampled_from([1, 10, 60, 1000, 10**9]),
    st.sampled_from([None, "h:mm", "h:mm:ss"]),
    st.sampled_from([1, 10, 10**7]),
    st.lists(st.text(max_size=6), min_size=2, max_size=2),
)
def test_json_reads_back_equal(path, kind, seed, scale, clock, factor, names):
    plain = random_shop(kind, seed, jobs=2, stages=2)
    options = {"name": names[0], "job_names": names, "stage_names": names, "scale": scale, "clock": clock}
    tables = [table * factor for table in plain._tables]
    shop = from_tables(plain.machines, tables, permutation=plain.permutation, **options)
    write(shop, path, format="json")
    again = read(path)
    assert again == shop
    assert json.dumps({key: getattr(again, key) for key in options}) == json.dumps(options)


@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 6), st.sampled_from(["stage-rows", "job-rows"]))
def test_the_text_layouts_read_back_equal(path, seed, jobs, stages, layout):
    shop = random_shop("skips", seed, jobs=jobs, stages=stages, longest=3)
    write(shop, path, format=layout)
    assert read(path) == shop
