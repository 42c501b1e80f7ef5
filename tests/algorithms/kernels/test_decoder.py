import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

import hfsbench
from hfsbench import InputError, Instance
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.kernels import steps
from hfsbench.algorithms.kernels.decoder import KEY_BITS, decode_block, decoder_for
from hfsbench.algorithms.kernels.moves import fill_moves
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.kernels.sorting import sort_lanes
from hfsbench.instances.instance import reversed_shop
from hfsbench.instances.schedules.checker import check
from tests.shops import KINDS, random_shop


def random_orders(shop, count, seed=0):
    return np.random.default_rng(seed).permuted(np.tile(np.arange(shop.num_jobs), (count, 1)), axis=1)


def assert_decoders_agree(shop, count=17):
    orders = random_orders(shop, count)
    assert hfsbench.makespans(shop, orders).tolist() == [check(shop, decode(shop, order)) for order in orders]


def test_the_tiny_shop_decodes_as_worked_by_hand(tiny):
    assert hfsbench.makespans(tiny, [[0, 1, 2], [0, 2, 1]]).tolist() == [10, 11]


def test_jobs_that_have_not_started_follow_the_given_order():
    shop = Instance([1, 1, 1], [[0, 5, 1], [0, 1, 5]])
    assert hfsbench.makespans(shop, [[0, 1], [1, 0]]).tolist() == [11, 7]


@given(
    kind=st.sampled_from(KINDS),
    seed=st.integers(0, 10**6),
    jobs=st.integers(1, 40),
    machines=st.lists(st.sampled_from([1, 2, 3, 13, 40]), min_size=1, max_size=5),
    longest=st.sampled_from([2, 99, 10**9 - 2]),
    count=st.integers(0, 35),
)
def test_the_vector_decoder_agrees_with_the_plain_one(kind, seed, jobs, machines, longest, count):
    assert_decoders_agree(random_shop(kind, seed, jobs, machines=machines, longest=longest), count)


@pytest.mark.parametrize("kind", ["identical", "skips", "unrelated"])
def test_every_machine_count_has_a_right_kernel(kind):
    assert_decoders_agree(random_shop(kind, 1, 60, machines=[*range(1, 14), 256, 2]))


@pytest.mark.parametrize("jobs", [96, 127, 128, 129, 256, 257])
@pytest.mark.parametrize("longest", [255, 256])
def test_shops_at_the_edges_of_the_byte_tables_decode_alike(jobs, longest):
    times = np.random.default_rng(jobs).integers(1, longest, (jobs, 2))
    times[-1] = longest
    assert_decoders_agree(Instance([2, 3], times))


@pytest.mark.parametrize(("jobs", "time", "bits"), [(8, 2**24 - 1, 32), (8, 2**24, 64), (70_000, 10**9, 128)])
def test_the_key_width_grows_before_a_key_can_overflow(jobs, time, bits):
    shop = Instance([1, 1], np.full((jobs, 2), time))
    assert decoder_for(shop).program[KEY_BITS] == bits
    assert hfsbench.makespans(shop, [np.arange(jobs)]).tolist() == [(jobs + 1) * time]


@pytest.mark.parametrize(("time", "bits"), [(2**29 - 2, 32), (2**29 - 1, 64)])
def test_the_latest_end_on_the_last_machine_is_not_taken_for_a_barred_one(time, bits):
    shop = Instance([4], [[[None, None, None, time]]])
    assert decoder_for(shop).program[KEY_BITS] == bits
    assert hfsbench.makespans(shop, [[0]]).tolist() == [time]


@pytest.mark.parametrize("permutation", [False, True])
def test_two_jobs_find_the_last_of_many_machines(permutation):
    shop = Instance([9, 5], [[[9] * 8 + [2], 1], [[9] * 8 + [3], 4]], permutation=permutation)
    assert hfsbench.makespans(shop, [[0, 1], [1, 0]]).tolist() == [9, 7]


@pytest.mark.parametrize("kind", ["skips", "unrelated"])
def test_the_widest_keys_decode_alike(kind, monkeypatch):
    monkeypatch.setattr(steps, "_key_bits", lambda *_: 128)
    shop = random_shop(kind, 128, 30, machines=[2, 2, 2], longest=10**9)
    assert decoder_for(shop).program[KEY_BITS] == 128
    assert_decoders_agree(shop)


@njit
def decode_prefix(decoder, length):
    decode_block(decoder, length)


@given(kind=st.sampled_from(KINDS), seed=st.integers(0, 999), length=st.integers(0, 12), backward=st.booleans())
def test_partial_orders_and_the_reversed_shop_decode_alike(kind, seed, length, backward):
    shop = random_shop(kind, seed, jobs=12)
    decoder, orders = decoder_for(shop, backward=backward), random_orders(shop, 16, seed)
    decoder.block[:] = orders.T
    decode_prefix(decoder, length)
    decoded = reversed_shop(shop) if backward else shop
    assert decoder.values.tolist() == [plain_decode(decoded, order[:length])[2].max() for order in orders]


@given(kind=st.sampled_from(KINDS), seed=st.integers(0, 999))
def test_a_backward_schedule_mirrors_to_a_feasible_one(kind, seed):
    shop = random_shop(kind, seed)
    backward = decode(reversed_shop(shop), np.arange(shop.num_jobs))
    assert check(shop, backward.mirrored(shop.num_stages)) == backward.makespan


def test_the_network_sorts_every_length():
    sort = njit(lambda rows, length: sort_lanes(rows, length))
    for length in range(140):
        rows = np.random.default_rng(length).integers(-50, 50, (length + 1, 16))
        expected = np.vstack([np.sort(rows[:-1], axis=0), rows[-1]])
        sort(rows, length)
        assert (rows == expected).all()


def test_each_lane_gets_its_own_move():
    fill = njit(lambda block, order, moves: fill_moves(block, order, len(order), moves))
    rng = np.random.default_rng(0)
    for _ in range(50):
        order, block = rng.permutation(7).astype(np.int32), np.zeros((7, 16), np.int32)
        moves = rng.integers(0, [[7], [7], [2], [1], [1]], (5, 16), np.int32)
        fill(block, order, moves)
        for lane, (origin, target, swaps) in enumerate(moves[:3].T):
            expected = order.tolist()
            if swaps:
                expected[origin], expected[target] = expected[target], expected[origin]
            else:
                expected.insert(target, expected.pop(origin))
            assert block[:, lane].tolist() == expected


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ([[0, 1, 1]], "job 1 is repeated"),
        ([[0, 1, 2], [0, 1, 3]], "order 1 .* no job 3"),
        ([[0, 1, -1]], "no job -1"),
        ([[0, 1, 2**32 + 2]], "no job 4294967298"),
        ([[0, 1]], "shape"),
        ([[0, 1, 2], [0]], "differ in length"),
        ([[0.0, 1.0, 2.0]], "integers"),
    ],
)
def test_an_order_that_is_no_permutation_is_refused(tiny, orders, cause):
    with pytest.raises(InputError, match=cause):
        hfsbench.makespans(tiny, orders)


def test_any_integer_layout_is_taken():
    shop = random_shop("identical", 0)
    orders = random_orders(shop, 40)
    expected = hfsbench.makespans(shop, orders)
    assert (hfsbench.makespans(shop, np.asfortranarray(orders, np.uint8)[::-2]) == expected[::-2]).all()
