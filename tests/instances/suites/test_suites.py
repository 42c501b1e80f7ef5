import hashlib
from collections import Counter

import numpy as np
import pytest

import hfsbench
from hfsbench import InputError, suite
from hfsbench.instances.suites import is_suite
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.public import ADDRESSES
from tests.optional import digest


@pytest.mark.parametrize(
    ("name", "count", "digest"),
    [
        ("naderi-small", 24, "2dc3ee9220d2f948"),
        ("naderi-tuning", 45, "3065ab34ea7f8714"),
        ("naderi-large", 480, "e7914253c0c599ef"),
        ("balanced", 72, "e81db4844ecfd63e"),
        ("balanced-setups", 72, "284adf57063bade5"),
        ("balanced-tardiness", 72, "dc9aa0f4b4142159"),
        ("taillard", 120, "c6e077fb80956446"),
    ],
)
def test_a_built_in_suite_never_changes(name, count, digest):
    shops = suite(name)
    assert len(shops) == count
    assert hashlib.sha256(" ".join(shop.name + shop.hash for shop in shops).encode()).hexdigest()[:16] == digest


def test_no_two_built_in_shops_share_a_name_or_their_content():
    shops = [shop for name in SUITES.keys() - ADDRESSES.keys() for shop in suite(name)]
    assert len({shop.name for shop in shops}) == len(set(shops)) == len(shops)


def test_the_large_set_has_the_papers_sizes_and_distributions():
    shops = suite("naderi-large")
    sizes = Counter((shop.num_jobs, shop.num_stages) for shop in shops)
    assert sizes == {(jobs, stages): 40 for jobs in (20, 50, 80, 120) for stages in (2, 4, 8)}
    assert {count for shop in suite("naderi-large:*two*") for count in shop.machines} == {2}
    assert {count for shop in suite("naderi-large:*var*") for count in shop.machines} == {1, 2, 3, 4}
    assert all(shop.times.any(axis=1).all() for shop in shops)
    for percent in (10, 40):
        times = np.concatenate([shop.times for shop in suite(f"naderi-large:*skip{percent}*", stages=8)])
        assert (times == 0).mean() == pytest.approx(percent / 100, abs=0.01)
        assert set(np.unique(times)) == set(range(100))


def test_the_small_set_has_times_from_2_to_15():
    assert {time for shop in suite("naderi-small") for time in shop.times.flat} == {0, *range(2, 16)}


def test_taillards_first_shop_starts_as_published():
    shop = hfsbench.read("taillard:ta001")
    assert shop.permutation
    assert shop.times[:4, 0].tolist() == [54, 83, 15, 71]


@pytest.mark.parametrize(("jobs", "stages", "of_his_file"), [(20, 5, "1a8ab330f5c7e3a5"), (50, 10, "452c343549010c51")])
def test_taillards_generator_gives_his_files(jobs, stages, of_his_file):
    assert digest([shop.times.T.tolist() for shop in suite("taillard", jobs=jobs, stages=stages)]) == of_his_file


@pytest.mark.parametrize(
    ("spec", "filters", "numbers"),
    [
        ("taillard:ta007", {}, [7]),
        (" Taillard : TA007", {}, [7]),
        ("taillard:ta00[1-3]", {}, [1, 2, 3]),
        ("taillard", {"jobs": 20, "stages": 10}, range(11, 21)),
        ("taillard", {"jobs": [20, 500], "stages": 20, "per_size": 2}, [21, 22, 111, 112]),
        ("taillard", {"jobs": range(150, 501), "per_size": 1}, [91, 101, 111]),
    ],
)
def test_a_suite_can_be_narrowed(spec, filters, numbers):
    assert [shop.name for shop in suite(spec, **filters)] == [f"ta{number:03}" for number in numbers]


@pytest.mark.parametrize(
    ("spec", "filters", "message"),
    [
        ("tailard", {}, "Did you mean 'taillard'"),
        ("taillard:ta01", {}, "Did you mean 'ta"),
        ("ff2020:bigg", {}, "Did you mean 'big'"),
        ("taillard", {"jobs": [20, 30]}, "no instance has 30 jobs. Choose from: 20, 50, 100, 200, 500"),
        ("taillard", {"jobs": 500, "stages": 5}, "no instance has 5 stages"),
        ("taillard", {"jobs": "20"}, "jobs must be a whole number"),
        ("taillard", {"per_size": 0}, "per_size must be"),
        ("ff2020:big", {}, "hfsbench instances fetch ff2020"),
    ],
)
def test_a_wrong_choice_is_refused_with_its_cause(spec, filters, message):
    with pytest.raises(InputError, match=message):
        suite(spec, **filters)


def test_a_whole_suite_is_not_taken_for_one_shop():
    with pytest.raises(InputError, match="has 9 instances: name one, as in taillard:ta001"):
        hfsbench.read("taillard:ta00?")


def test_a_path_is_no_suite():
    assert is_suite("taillard:ta001")
    assert not any(map(is_suite, ["./taillard", "taillard.txt:1", 3]))
