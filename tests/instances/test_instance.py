import numpy as np
import pytest

from hfsbench import InputError, Instance


@pytest.mark.parametrize(
    ("kind", "times"),
    [
        ("identical", [[3, [4, 4]], [5, 0]]),
        ("uniform", [[3, [4, 6]], [5, [2, 3]]]),
        ("unrelated", [[3, [4, 6]], [5, [3, 2]]]),
        ("unrelated", [[3, [4, None]], [5, [2, 2]]]),
        ("dedicated", [[3, [4, None]], [5, [None, 2]], [1, 0]]),
    ],
)
def test_the_kind_is_found_from_the_numbers(kind, times):
    assert Instance([1, 2], times).kind == kind


def test_times_are_the_fastest_and_zero_for_a_skip():
    assert Instance([1, 3], [[3, [None, 9, 4]], [0, 2], [7, 0]]).times.tolist() == [[3, 4], [0, 2], [7, 0]]


def test_identity_ignores_names_and_spelling():
    assert Instance([2], [[4], [5]], name="a").hash == Instance([2], [[[4, 4]], [5.0]], job_names=["x", "y"]).hash


def test_identity_follows_every_number_and_rule():
    times = [[4, 1], [5, 2]]
    shops = [
        Instance([2, 1], times),
        Instance([1, 2], times),
        Instance([2, 1], times[::-1]),
        Instance([2, 1], times, permutation=True),
        Instance([2, 1], times, scale=10),
    ]
    assert len({shop.hash for shop in shops}) == len(shops)


def test_an_instance_does_not_change_with_the_array_it_was_made_from():
    times = np.array([[4], [5]])
    shop = Instance([1], times)
    times[0] = 9
    assert shop.times.tolist() == [[4], [5]]


@pytest.mark.parametrize(
    ("machines", "times", "cause"),
    [
        ([0], [[1]], r"machines\[0\] is 0"),
        ([1], [], "at least one job"),
        ([1, 1], [[1]], r"times\[0\] must be a list of 2"),
        ([1], [[-1]], r"times\[0\]\[0\] is -1"),
        ([1], [[True]], r"times\[0\]\[0\] is True"),
        ([1], [[float("nan")]], "is nan"),
        ([1], [[10**9 + 1]], "1,000,000,000"),
        ([2], [[[1, 2, 3]]], "lists 3 times, but the stage has 2"),
        ([2], [[[None, None]]], "no machine can take"),
        ([2], [[[0, 2]]], "mixes 0"),
        ([1], [[0]], "nothing to schedule"),
    ],
)
def test_a_malformed_shop_is_refused_by_place_and_cause(machines, times, cause):
    with pytest.raises(InputError, match=cause):
        Instance(machines, times)
