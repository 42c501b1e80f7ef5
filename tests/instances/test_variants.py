import json

import pytest

from hfsbench import InputError, Instance, read, suite, write
from hfsbench.instances.instance import variant
from hfsbench.instances.schedules.certificates import claimed_schedule
from hfsbench.instances.schedules.schedule_files import write_schedule
from hfsbench.platform.plans.experiment import load_experiment

SHOP = Instance([1, 1], [[1, 5], [1, 1], [1, 1]], name="line", due=[6, 6, 9], weights=[1, 2, 1])
IN_ORDER = [[[0, 1, 2]], [[0, 1, 2]]]


@pytest.fixture
def file(tmp_path):
    write(SHOP, tmp_path / "line.json")
    return tmp_path / "line.json"


def test_a_variant_has_its_own_hash_and_says_in_its_name_what_was_changed(file):
    shop = read(file, objective="tardiness", flow="no-wait", permutation=True)
    assert shop == variant(SHOP, objective="tardiness", flow="no-wait", permutation=True) != SHOP
    assert shop.name == "line+tardiness+no-wait+permutation"
    assert read("taillard:ta001", permutation=False).name == "ta001+non-permutation"


def test_options_that_change_nothing_keep_the_name(file):
    shop = read(file, objective="makespan", flow="buffered", permutation=False)
    assert (shop, shop.name) == (SHOP, "line")


def test_a_suite_and_a_shop_of_it_give_the_same_variant():
    assert suite("taillard:ta001", flow="blocking") == [read("taillard:ta001", flow="blocking")]
    assert suite("taillard:ta001", flow="blocking")[0].features == {"blocking"}


def test_an_experiment_holds_several_variants_of_one_shop(file):
    entries = [
        "taillard:ta001",
        {"suite": "taillard:ta001", "flow": "no-wait"},
        {"file": "taillard:ta001", "objective": "flowtime"},
        {"file": str(file), "objective": "tardiness"},
    ]
    names = [shop.name for shop in load_experiment({"instances": entries, "algorithms": "nehh"}).instances]
    assert names == ["ta001", "ta001+no-wait", "ta001+flowtime", "line+tardiness"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objective": "flow-time"}, "Did you mean 'flowtime'"),
        ({"objective": ["flowtime"]}, "unknown objective"),
        ({"flow": "nowait"}, "Did you mean 'no-wait'"),
        ({"permutation": "no"}, "true or false"),
        ({"objective": "tardiness"}, "ta001: .*no job has a due date"),
    ],
)
def test_a_variant_that_cannot_be_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        read("taillard:ta001", **options)


@pytest.mark.parametrize("command", ["solve", "bound", "model", "check", "instances show", "instances convert"])
def test_every_command_that_reads_a_shop_takes_the_options(cli, file, tmp_path, command):
    second = [tmp_path / "other.json"] if command in ("check", "instances convert") else []
    code, _, err = cli(*command.split(), file, *second, "--objective", "flowtime", "--permutation", "--flow", "blocked")
    assert (code, "Did you mean 'blocking'" in err) == (2, True)


def test_convert_writes_the_variant_of_a_suite(cli, tmp_path):
    assert cli("instances", "convert", "taillard:ta00[12]", tmp_path, "--flow", "no-wait").code == 0
    assert read(tmp_path / "ta002+no-wait.json") == read("taillard:ta002", flow="no-wait")


def test_check_gives_the_objective(cli, file, tmp_path):
    write_schedule(SHOP, claimed_schedule(SHOP, IN_ORDER), tmp_path / "plan.csv")
    checking = ("check", file, tmp_path / "plan.csv", "--objective", "tardiness")
    assert cli(*checking) == (0, "Feasible: total weighted tardiness 2, makespan 8, 6 operations.\n", "")
    told = json.loads(cli(*checking, "--json").out)
    assert told == {"feasible": True, "objective": "tardiness", "value": 2, "makespan": 8}


@pytest.mark.parametrize(
    ("name", "changes", "flags"),
    [
        ("plan.json", {"flow": "blocking", "permutation": True}, "--flow blocking --permutation"),
        ("plan.json", {"objective": "flowtime"}, "--objective flowtime"),
        ("plan.json.gz", {"objective": "tardiness"}, "--objective tardiness"),
    ],
)
def test_check_says_when_a_schedule_was_made_for_another_variant(cli, file, tmp_path, name, changes, flags):
    other = variant(SHOP, **changes)
    write_schedule(other, claimed_schedule(other, IN_ORDER), tmp_path / name)
    code, _, err = cli("check", file, tmp_path / name)
    assert (code, f"another variant of this shop. To check it as that, pass {flags}." in err) == (0, True)
    assert cli("check", file, tmp_path / name, *flags.split()).err == ""


def test_check_names_the_variant_of_a_schedule_that_breaks_this_ones_rules(cli, file, tmp_path):
    write_schedule(SHOP, claimed_schedule(SHOP, IN_ORDER), tmp_path / "plan.json")
    code, _, err = cli("check", file, tmp_path / "plan.json", "--flow", "no-wait")
    assert (code, "pass --flow buffered" in err) == (1, True)
