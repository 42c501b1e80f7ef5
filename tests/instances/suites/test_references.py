import pytest

import hfsbench
from hfsbench import Instance
from hfsbench.instances.reading import read_all
from hfsbench.instances.suites import references
from hfsbench.instances.suites.references import reference_for, references_by_name
from hfsbench.instances.suites.references.recorded import table
from tests.optional import digest, fetched, sample


def test_every_taillard_shop_has_its_reference_by_content():
    found = {shop.name: reference_for(shop.hash) for shop in hfsbench.suite("taillard")}
    assert found == references_by_name("taillard")
    assert (found["ta001"].lower, found["ta001"].upper) == (1278, 1278)
    assert "permutation" in found["ta001"].source


def test_a_permutation_shops_reference_is_not_given_to_the_shop_without_that_rule():
    shop = hfsbench.read("taillard:ta003")
    assert reference_for(Instance(shop.machines, shop.times, name="ta003")) is None


@pytest.mark.parametrize(("name", "count"), [("taillard", 120), ("ff2020", 480), ("pra1440", 1440)])
def test_no_recorded_lower_bound_is_above_its_upper_value(name, count):
    assert sum((each.lower or 0) <= each.upper for each in references_by_name(name).values()) == count


def test_a_solver_is_not_told_the_reference():
    told = []

    def curious(instance, run):
        told.append(run.lower_bound)
        run.evaluate(list(range(instance.num_jobs)))

    shop = hfsbench.read("taillard:ta021")
    hfsbench.solve(shop, curious, evaluations=1)
    assert told[0] < reference_for(shop).lower


@pytest.mark.parametrize(
    ("name", "of_the_source"),
    [
        ("taillard", "8cf42d3cd4ed983b"),
        ("ff2020", "c0430864186e852d"),
        ("pra1440", "e071a0dbf3565015"),
        ("sdst-taillard", "6b99da412351a7fc"),
        ("vrm-tardiness", "76f51f1fc99d76c6"),
        ("naderi2010-sdst", "48352bb3ac32b65d"),
    ],
)
def test_the_recorded_figures_are_the_sources(name, of_the_source):
    figures = {row["name"]: (row.get("lower"), row.get("upper"), row.get("sha256")) for row in table(name)}
    assert digest(figures) == of_the_source


@pytest.mark.parametrize("name", ["ff2020", "pra1440"])
def test_a_public_file_has_its_reference_wherever_it_lies(name):
    recorded = {row["name"] for row in table(name) if row["hash"]}
    shops = [hfsbench.read(file) for file in fetched(name, most=480)]
    found = {shop.name: reference_for(shop.hash if shop.name in recorded else shop) for shop in shops}
    assert found.items() <= references_by_name(name).items()


def test_a_shop_read_from_taillards_file_has_its_reference():
    assert reference_for(read_all(sample("tai20_5.txt"))[1]).upper == 1359


def test_a_pra1440_shop_whose_hash_is_not_recorded_is_found_from_its_numbers_alone(monkeypatch):
    by_checksum = {key: value for key, value in references._known().items() if len(key) == 64}
    monkeypatch.setattr(references, "_known", lambda: by_checksum)
    shops = [hfsbench.read(file) for file in fetched("pra1440", most=96)]
    expected = references_by_name("pra1440")
    assert [reference_for(Instance(shop.machines, shop.times)) for shop in shops] == [
        expected[shop.name] for shop in shops
    ]
    assert reference_for(shops[0].hash) is None
    assert reference_for(Instance(shops[0].machines, shops[0].times + 1)) is None
