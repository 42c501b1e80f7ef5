import json

import pytest

import hfsbench
from hfsbench.files.names import file_stems
from hfsbench.instances.suites.generators.by_options import GENERATORS


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_suites_are_listed_with_how_much_of_each_is_here(cli):
    rows = {
        row["suite"]: (row["present"], row["instances"]) for row in json.loads(cli("instances", "--json").out)["suites"]
    }
    assert (rows["naderi-large"], rows["ff2020"]) == ((480, 480), (0, 480))


def test_a_suites_instances_are_listed_with_reference_values_and_their_source(cli):
    out = cli("instances", "list", "taillard", "--jobs", 20, "--stages", 5).out
    assert ["ta002", "20", "5", "1359", "1359"] in map(str.split, out.splitlines())
    assert "ta011" not in out
    assert "permutation schedules only" in out


def test_one_instance_is_described(cli):
    facts = json.loads(cli("instances", "show", "taillard:ta001", "--json").out)
    assert (facts["jobs"], facts["permutation"], facts["reference"]["upper"]) == (20, True, 1278)


@pytest.mark.parametrize("out", [["a.json"], ["a.txt"], ["a.txt", "--to", "job-rows"]])
def test_a_converted_shop_reads_back_equal(cli, out):
    assert cli("instances", "convert", "naderi-small:small-8x3-var", *out).code == 0
    assert hfsbench.read(out[0]) == hfsbench.read("naderi-small:small-8x3-var")


def test_a_suite_is_converted_to_a_file_per_shop(cli, tmp_path):
    cli("instances", "convert", "naderi-small", "small")
    assert {hfsbench.read(file) for file in (tmp_path / "small").iterdir()} == set(hfsbench.suite("naderi-small"))


def test_converting_never_replaces_the_source(cli, tiny):
    hfsbench.write(tiny, "a.json")
    assert cli("instances", "convert", "a.json", "./a.json", "--to", "job-rows").code == 2
    assert hfsbench.read("a.json").name == "tiny"


def test_a_shops_name_cannot_lead_out_of_the_folder_or_onto_another_file():
    assert file_stems(["../../x", "A", "a", "..", "a-2"]) == ["_.._x", "A", "a-2", "shop", "a-2-2"]


@pytest.mark.parametrize("kind", ["identical", "uniform", "unrelated", "dedicated"])
def test_each_kind_of_shop_can_be_generated(cli, kind):
    cli("instances", "generate", kind, "a.json", "--jobs", 30, "--machines", "2,1,3", "--skip", 0.3, "--permutation")
    shop = hfsbench.read("a.json")
    assert (shop.kind, shop.num_jobs, shop.machines) == (kind, 30, (2, 1, 3))
    assert shop.has_skips
    assert shop.permutation


@pytest.mark.parametrize("kind", GENERATORS)
def test_a_seed_gives_one_shop_and_another_seed_another(cli, kind, tmp_path):
    cli("instances", "generate", kind, "many", "--count", 2, "--seed", 4, "--jobs", 5)
    cli("instances", "generate", kind, "one.json", "--seed", 5, "--jobs", 5)
    many = {hfsbench.read(file) for file in (tmp_path / "many").iterdir()}
    assert len(many) == 2
    assert hfsbench.read("one.json") in many


def test_taillards_seed_gives_his_shop(cli):
    cli("instances", "generate", "taillard", "a.json", "--seed", 873654221)
    assert hfsbench.read("a.json") == hfsbench.read("taillard:ta001")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["identicle"], "Did you mean 'identical'"),
        (["taillard", "--skip", 0.1], "taillard takes no --skip"),
        (["identical", "--machines", "4-2"], "--machines takes"),
        (["identical", "--machines", "2,3", "--stages", 3], "--machines has 2 counts"),
        (["identical", "--times", "0-9"], "--times takes"),
        (["identical", "--skip", "nan"], "probability"),
        (["unrelated", "--jobs", 10**9], "past the limit"),
        (["unrelated", "--jobs", 10**6, "--machines", 1000], "past the limit"),
        (["dessouky", "--machines", "2,3"], "one number"),
        (["bedhief", "--class", 5], "Choose from: 1, 2, 3, 4"),
        (["identical", "--count", 2], "name a folder"),
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_written(cli, arguments, message, tmp_path):
    refused = cli("instances", "generate", arguments[0], "a.json", *arguments[1:])
    assert refused.code == 2
    assert message in refused.err
    assert not list(tmp_path.iterdir())
