import csv

import pytest

import hfsbench
from hfsbench import Instance
from hfsbench.instances.reading import read_all
from hfsbench.instances.suites import references
from hfsbench.instances.suites.references import reference_for, references_by_name
from hfsbench.instances.suites.references.recorded import table
from tests.shops import PUBLIC_DATA, needs_public_data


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


@needs_public_data
@pytest.mark.parametrize("name", ["taillard", "ff2020", "pra1440"])
def test_the_recorded_figures_are_the_sources(name):
    with (PUBLIC_DATA / name / "reference.csv").open() as file:
        given = {row["instance"]: (row["lower"], row["upper"], row.get("sha256")) for row in csv.DictReader(file)}
    assert {row["name"]: (row["lower"], row["upper"], row.get("sha256")) for row in table(name)} == given


@needs_public_data
@pytest.mark.parametrize("name", ["ff2020", "pra1440"])
def test_a_public_file_has_its_reference_wherever_it_lies(name):
    files = sorted((PUBLIC_DATA / name).glob("*/*.txt"))
    assert {file.stem: reference_for(hfsbench.read(file).hash) for file in files}.items() <= (
        references_by_name(name).items()
    )
    assert len(files) >= 96


@needs_public_data
def test_a_shop_read_from_taillards_file_has_its_reference():
    assert reference_for(read_all(PUBLIC_DATA / "taillard" / "tai20_5.txt")[1]).upper == 1359


@needs_public_data
def test_a_pra1440_shop_whose_hash_is_not_recorded_is_found_from_its_numbers_alone(monkeypatch):
    by_checksum = {key: value for key, value in references._known().items() if len(key) == 64}
    monkeypatch.setattr(references, "_known", lambda: by_checksum)
    shops = [hfsbench.read(file) for file in (PUBLIC_DATA / "pra1440" / "sample").iterdir()]
    expected = references_by_name("pra1440")
    assert [reference_for(Instance(shop.machines, shop.times)) for shop in shops] == [
        expected[shop.name] for shop in shops
    ]
    assert reference_for(shops[0].hash) is None
    assert reference_for(Instance(shops[0].machines, shops[0].times + 1)) is None
