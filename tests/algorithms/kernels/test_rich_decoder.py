import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfsbench
from hfsbench import InputError, Instance, Run
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.kernels import steps
from hfsbench.algorithms.kernels.decoder import KEY_BITS, decoder_for
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.instances.objectives import value_of
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.timeline import makespan_of
from tests.algorithms.kernels.test_decoder import random_orders
from tests.shops import rich_shop

TIMES = [[4, 3], [2, 2], [3, 3]]


def assert_decoders_agree(shop, count=17):
    orders = random_orders(shop, count)
    schedules = [decode(shop, order) for order in orders]
    assert hfsbench.evaluate(shop, orders).tolist() == [check(shop, schedule) for schedule in schedules]
    assert hfsbench.makespans(shop, orders).tolist() == [makespan_of(shop, schedule) for schedule in schedules]


@pytest.mark.parametrize(
    ("keywords", "value"),
    [
        ({"objective": "flowtime"}, 7 + 4 + 10),
        ({"objective": "flowtime", "release": [0, 0, 5], "weights": [1, 1, 3]}, 7 + 4 + 3 * 6),
        ({"objective": "tardiness", "due": [5, None, 9], "weights": [1, 1, 3]}, 2 + 3 * 1),
        ({"flow": "blocking", "objective": "flowtime"}, 7 + 9 + 12),
        ({"flow": "no-wait"}, 12),
        ({"families": [0, 1, 0], "setups": [None, [[1, 2], [4, 0]]], "initial_setups": [None, [0, 1]]}, 15),
        (
            {
                "setups": [None, [[0, 0, 1], [1, 0, 0], [0, 0, 0]]],
                "initial_setups": [None, [0, 1, 0]],
                "anticipatory": False,
            },
            13,
        ),
    ],
)
def test_the_tiny_shop_decodes_as_worked_by_hand(keywords, value):
    assert hfsbench.evaluate(Instance([2, 1], TIMES, **keywords), [[0, 1, 2]]).tolist() == [value]


def test_a_job_that_skips_every_stage_is_complete_at_its_release():
    shop = Instance([1], [[2], [0]], release=[0, 9], due=[2, 4], objective="tardiness")
    assert (hfsbench.evaluate(shop, [[1, 0]])[0], hfsbench.makespans(shop, [[1, 0]])[0]) == (5, 9)


@settings(max_examples=400)
@given(
    seed=st.integers(0, 10**6),
    jobs=st.integers(1, 40),
    machines=st.lists(st.sampled_from([1, 3, 13]), min_size=1, max_size=5),
    longest=st.sampled_from([2, 99, 10**9 - 2]),
)
def test_the_vector_decoder_agrees_with_the_plain_one_under_every_rule(seed, jobs, machines, longest):
    assert_decoders_agree(rich_shop(seed, jobs=jobs, machines=machines, longest=longest))


@given(seed=st.integers(0, 10**6), length=st.integers(0, 12))
def test_a_partial_order_costs_what_its_own_jobs_cost(seed, length):
    shop = rich_shop(seed, jobs=12, machines=[3, 1, 3])
    orders = random_orders(shop, 5, seed)[:, :length]
    values = Run(shop, Budget(evaluations=99), 0, 0).evaluate(orders, partial=True)
    assert values.tolist() == [value_of(shop, plain_decode(shop, order)[2]) for order in orders]


@pytest.mark.parametrize("flow", ["buffered", "blocking"])
def test_the_widest_keys_decode_alike(flow, monkeypatch):
    monkeypatch.setattr(steps, "_key_bits", lambda *_: 128)
    setups = [np.arange(400).reshape(20, 20) * 10**6, None]
    data = {"families": None, "setups": setups, "initial_setups": None, "release": np.arange(20) * 10**11}
    shop = rich_shop(
        1, "identical", jobs=20, machines=[2, 2], flow=flow, objective="flowtime", anticipatory=True, **data
    )
    assert decoder_for(shop).program[KEY_BITS] == 128
    assert_decoders_agree(shop)


def test_a_sum_is_wider_than_the_keys_where_it_must_be():
    jobs, time, weight = 60, 10**5, 10**6
    shop = Instance([1], [[time]] * jobs, objective="flowtime", weights=[weight] * jobs)
    assert decoder_for(shop).program[KEY_BITS] == 32
    assert hfsbench.evaluate(shop, [np.arange(jobs)]).tolist() == [weight * time * jobs * (jobs + 1) // 2]


def test_a_shop_whose_sum_could_not_be_stored_exactly_is_refused():
    with pytest.raises(InputError, match=r"could reach .* smaller weights"):
        Instance([1], [[10**9]] * 100, objective="flowtime", weights=[10**6] * 100)
