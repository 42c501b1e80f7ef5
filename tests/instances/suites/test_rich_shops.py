import json

import numpy as np
import pytest

import hfsbench
from hfsbench.instances.suites.generators.by_options import GENERATORS, generate
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features

PLAIN = random_shop("identical", 3, jobs=30, machines=[2, 3])
EVERYTHING = (
    *("--objective", "tardiness", "--setups", "5-9", "--initial-setups", "1-3", "--families", 4, "--setups-by-machine"),
    *("--no-anticipatory", "--release", 0.5, "--tightness", 0.3, "--due-range", 0.2, "--weights", "2-5"),
)


@pytest.fixture
def drawn(cli, tmp_path):
    def draw(*options):
        return cli("instances", "generate", "identical", tmp_path / "a.json", *options)

    return draw


def test_the_command_draws_every_feature_and_the_same_shop_on_every_machine(drawn, cli, tmp_path):
    assert drawn("--jobs", 30, "--machines", "2,3", "--seed", 3, *EVERYTHING).code == 0
    shop = hfsbench.read(tmp_path / "a.json")
    assert np.array_equal(shop.times, PLAIN.times)
    assert [table.shape for table in shop.setups] == [(2, 4, 4), (3, 4, 4)]
    assert shop.hash == "2ad0e6950157d66adfb6de449a86eb4b"
    facts = json.loads(cli("instances", "show", tmp_path / "a.json", "--json").out)
    told = {
        "objective": "tardiness",
        "weights": "2 to 5",
        "families": 4,
        "setups": "0 to 9, at 2 of 2 stages, by machine",
        "initial_setups": "1 to 3, at 2 of 2 stages",
        "anticipatory": False,
        "release_dates": f"{shop.release.min()} to {shop.release.max()}",
        "due_dates": f"{shop.due.min()} to {shop.due.max()}",
    }
    assert told.items() <= facts.items()


def test_without_the_new_options_the_shop_is_the_plain_one():
    assert generate("identical", 3, jobs=30, machines="2,3", setups_by_machine=False) == PLAIN
    assert PLAIN.hash == "e62af6d58d04337a1700a9163e544776"


@pytest.mark.parametrize("kind", GENERATORS)
def test_every_generator_takes_the_features(kind):
    shop = generate(kind, 1, jobs=5, setups="1-9", flow="blocking", objective="tardiness")
    assert shop.features == {"setups", "blocking", "tardiness"}
    assert np.array_equal(shop.times, generate(kind, 1, jobs=5).times)


def test_one_feature_more_leaves_the_others_as_they_were_and_another_seed_does_not():
    first = with_features(PLAIN, 1, setups=(1, 50), release=0.5)
    more = with_features(PLAIN, 1, setups=(1, 50), release=0.5, weights=(1, 5), initial_setups=(1, 9), tightness=0.2)
    assert np.array_equal(first.setups, more.setups)
    assert np.array_equal(first.release, more.release)
    assert not np.array_equal(first.setups, with_features(PLAIN, 2, setups=(1, 50)).setups)


def test_tighter_due_dates_are_earlier_but_each_job_could_meet_its_own():
    loose, tight, tightest = (with_features(PLAIN, 1, tightness=each, due_range=0.2) for each in (0.1, 0.6, 1))
    assert loose.due.min() > tight.due.max()
    assert 0.35 < tight.due.mean() / (PLAIN.times.sum(axis=0) / PLAIN.machines).max() < 0.5
    released = with_features(PLAIN, 1, tightness=1, release=1)
    assert all((shop.due >= shop.release + shop.times.sum(axis=1)).all() for shop in (tightest, released))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--families", 3], "--families needs setups"),
        (["--setups", "9-1"], "--setups takes"),
        (["--setups", "1-9", "--families", 0], "--families takes"),
        (["--tightness", "nan"], "--tightness takes a number from 0 to 1"),
        (["--objective", "tardy"], "Did you mean 'tardiness'"),
        (["--setups", "1-9", "--no-anticipatory", "--flow", "no-wait"], "cannot be combined"),
        (["--setups", "1-9", "--jobs", 10**5], "setup times are past the limit"),
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_written(drawn, tmp_path, options, message):
    refused = drawn(*options)
    assert (refused.code, message in refused.err, list(tmp_path.iterdir())) == (2, True, [])
