import json
import shutil

import pandas as pd
import pytest

import hfsbench
from hfsbench import Instance
from hfsbench.instances.instance import variant
from hfsbench.instances.suites import references, select
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.public import public_files
from hfsbench.instances.suites.references import ConflictError, needs_instance, reference_for, references_by_name
from hfsbench.instances.suites.references.credits import CERTIFIED
from hfsbench.instances.suites.references.recorded import table
from hfsbench.platform.boards.definition import SHIPPED
from tests.optional import digest, fetched

SIZES = {"sdst-taillard": 440, "vrm-tardiness": 540, "naderi2010-sdst": 960}
VARIANTS = {"flowtime": {"objective": "flowtime"}, "no_wait": {"flow": "no-wait"}, "blocking": {"flow": "blocking"}}


def others_like(shop):
    """Shops with the same times that are another problem."""
    jobs, stages = shop.num_jobs, shop.num_stages
    changes = [
        {"permutation": not shop.permutation},
        {"objective": "makespan" if shop.objective == "tardiness" else "flowtime"},
        {"flow": "blocking"},
        {"release": [1] * jobs},
        {"weights": [2] * jobs},
        {"initial_setups": [[1] * jobs] * stages},
        {"anticipatory": False},
        {"scale": 10},
    ]
    doubled = Instance([2] * stages, shop.times, permutation=shop.permutation, setups=shop.setups, due=shop.due)
    return [variant(shop, **change) for change in changes] + [variant(doubled, objective=shop.objective)]


@pytest.fixture
def by_checksum_only(monkeypatch):
    """As for the files whose hash is not recorded."""
    known = {key: value for key, value in references._known().items() if len(key) == 64}
    monkeypatch.setattr(references, "_known", lambda: known)


@pytest.mark.parametrize(
    ("options", "upper"),
    [({"objective": "flowtime"}, 14033), ({"flow": "no-wait"}, 1486), ({"flow": "blocking"}, 1374)],
)
def test_each_variant_of_a_taillard_shop_has_its_own_value_and_not_the_plain_bound(options, upper):
    found = reference_for(hfsbench.read("taillard:ta001", **options))
    assert (found.lower, found.original) == (None, upper)
    assert reference_for(hfsbench.read("taillard:ta001", **options, permutation=False)) is None


def test_a_variant_without_a_table_has_no_reference():
    assert reference_for(hfsbench.read("taillard:ta001", objective="flowtime", flow="no-wait")) is None


@pytest.mark.parametrize(
    ("column", "of_the_source"),
    [("flowtime", "22d96e1952093f15"), ("no_wait", "bd26dc8d14bcc605"), ("blocking", "8fe3a65ff5ba4295")],
)
def test_the_variants_of_taillards_set_have_the_values_of_their_source(column, of_the_source):
    found = [reference_for(shop).original for shop in hfsbench.suite("taillard", **VARIANTS[column])]
    assert digest(found) == of_the_source


@pytest.mark.parametrize("name", SIZES)
def test_each_richer_set_lists_all_of_its_files(name):
    assert len(table(name)) == SIZES[name]


@pytest.mark.parametrize("name", SIZES)
def test_the_real_files_become_a_suite_of_the_shops_that_are_read_by_path(cli, name, tmp_path):
    files = {file.stem: shutil.copy(file, tmp_path) for file in fetched(name, most=25)}
    assert cli("instances", "fetch", name, "--from", tmp_path).code == 0
    recorded = {row["name"] for row in [*table(name), *table("certified")] if row.get("hash")}
    entries = [entry for entry in select(name) if entry.present]
    assert len(entries) == len(files)
    for entry in entries:
        shop, known = entry.load(), references_by_name(name).get(entry.name)
        assert shop == hfsbench.read(files[entry.name])
        assert (shop.name, shop.num_jobs, shop.num_stages) == (entry.name, entry.jobs, entry.stages)
        assert reference_for(shop.hash if entry.name in recorded else shop) == known
        assert known or name == "naderi2010-sdst"
    for key in ("objective", "permutation", "anticipatory"):
        assert getattr(shop, key) == getattr(Instance([1], [[1]], **SUITES[name].rules), key)


@pytest.mark.parametrize("name", ["sdst-taillard", "vrm-tardiness"])
def test_a_file_whose_hash_is_not_recorded_is_found_from_its_numbers(name, by_checksum_only):
    for file in fetched(name, most=24):
        shop = hfsbench.read(file)
        assert needs_instance(shop.num_jobs, shop.num_stages)
        assert reference_for(shop) == references_by_name(name)[file.stem]


@pytest.mark.parametrize("name", ["sdst-taillard", "vrm-tardiness", "pra1440"])
def test_no_variant_is_given_the_reference_of_its_file(name, by_checksum_only):
    shop = hfsbench.read(*fetched(name, ["1"]))
    assert reference_for(shop)
    assert not any(map(reference_for, others_like(shop)))


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("ff2020", "/benchmark/Small_Size_Instances/instancia_10_5_1.txt"),
        ("sdst-taillard", "/data/instances/SDST-PFSP/1.txt"),
        ("vrm-tardiness", "/data/instances/TT-PFSP/1.txt"),
        ("naderi2010-sdst", "/instances/ruiz/json/n20m2-01.json"),
    ],
)
def test_each_file_has_its_address(name, ending):
    assert public_files(name)[0].url.endswith(ending)


def test_an_instance_is_also_picked_by_its_group_or_its_name_in_the_paper():
    assert len(select("sdst-taillard:sdst50")) == 110
    assert [entry.name for entry in select("sdst-taillard:SDST50_ta011")] == ["131"]
    assert len(select("vrm-tardiness:I_0,2_*")) == 180


def test_a_list_shows_a_value_of_0_and_only_the_values_of_its_variant(cli):
    assert ["121", "I_0,2_1_50_10_1", "50", "10", "0"] in map(
        str.split, cli("instances", "list", "vrm-tardiness:121").out.splitlines()
    )

    def listed(*arguments):
        (row,) = json.loads(cli("instances", "list", *arguments, "--json").out)["instances"]
        return row["instance"], row["lower"], row["published"]

    assert listed("taillard:ta001", "--flow", "no-wait", "--permutation") == ("ta001+no-wait", None, 1486)
    assert listed("vrm-tardiness:1", "--objective", "tardiness") == ("1", None, 1871)
    assert listed("vrm-tardiness:1", "--objective", "makespan") == ("1+makespan", None, None)
    assert "no job has a due date" in cli("instances", "list", "taillard", "--objective", "tardiness").err


def test_a_better_value_replaces_a_published_one_which_stays_available():
    found = references_by_name("ff2020")["instancia_80_20_1"]
    assert (found.lower, found.original, found.published, found.source) == (2238, 2393, 2370, CERTIFIED)
    assert found.upper < found.published


def test_the_newer_table_of_ff2020_is_taken_in():
    known = references_by_name("ff2020")
    newer = {name: each.published for name, each in known.items() if each.published < each.original}
    assert (len(newer), digest(newer)) == (95, "bd521ffd540ae023")


def test_the_rivals_of_the_ff2020_board_keep_their_places_under_the_newer_values():
    runs = pd.read_parquet(SHIPPED / "ff2020.parquet")

    def places(which):
        known = runs["instance_hash"].map(lambda shop: getattr(reference_for(shop), which))
        return list((runs["makespan"] / known).groupby(runs["algorithm"]).mean().sort_values().index)

    assert places("upper") == places("original")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"name": "ta001", "upper": "1277", "hash": ""}, "1277 is under its lower bound of 1278"),
        ({"name": "ta001+no-wait", "upper": "1400", "hash": table("taillard")[0]["hash"]}, "recorded as one shop"),
    ],
)
def test_figures_that_conflict_are_an_error(monkeypatch, row, message):
    added = [{"suite": "taillard"} | row]
    monkeypatch.setattr(references, "table", lambda name: added if name == "certified" else table(name))
    with pytest.raises(ConflictError, match=message):
        references._merged.__wrapped__()
