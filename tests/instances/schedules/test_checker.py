from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfsbench import Instance, ScheduleError
from hfsbench.algorithms.core.decoding import decode
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule
from tests.shops import KINDS, random_shop

SHOP = Instance([2, 1], [[[4, None], 3], [2, 2], [3, 0]])
FEASIBLE = [(0, 0, 0, 0, 4), (0, 1, 0, 4, 7), (1, 0, 1, 0, 2), (1, 1, 0, 2, 4), (2, 0, 1, 2, 5)]


def schedule(rows):
    return Schedule(np.array(rows, np.int64).reshape(-1, 5))


def test_a_feasible_schedule_gives_its_makespan():
    assert check(SHOP, schedule(FEASIBLE)) == 7


@pytest.mark.parametrize(
    ("replaced", "rows", "fault"),
    [
        (0, [], "job 0 is missing its operation at stage 0"),
        (4, [FEASIBLE[4]] * 2, "job 2 has 2 operations"),
        (4, [FEASIBLE[4], (2, 1, 0, 7, 7)], "job 2 skips stage 1"),
        (4, [(3, 0, 1, 2, 5)], "no job 3"),
        (4, [(2, -1, 0, 2, 5)], "no stage -1"),
        (4, [(2, 0, 2, 2, 5)], "machine 2, which stage 0 lacks"),
        (0, [(0, 0, 1, 0, 4)], "machine 1 of stage 0 cannot take job 0"),
        (4, [(2, 0, 1, 2, 4)], "takes 3"),
        (4, [(2, 0, 1, -3, 0)], "before it is ready at 0"),
        (3, [(1, 1, 0, 1, 3)], "before it is ready at 2"),
        (4, [(2, 0, 1, 1, 4)], "jobs 1 and 2 overlap on machine 1"),
    ],
)
def test_each_fault_is_named(replaced, rows, fault):
    with pytest.raises(ScheduleError, match=fault):
        check(SHOP, schedule([*FEASIBLE[:replaced], *rows, *FEASIBLE[replaced + 1 :]]))


def test_overtaking_is_refused_only_in_a_permutation_shop():
    overtaking = schedule([(0, 0, 0, 0, 1), (1, 0, 0, 1, 2), (1, 1, 0, 2, 3), (0, 1, 0, 3, 4)])
    assert check(Instance([1, 1], [[1, 1], [1, 1]]), overtaking) == 4
    with pytest.raises(ScheduleError, match="jobs 0, 1 change their order"):
        check(Instance([1, 1], [[1, 1], [1, 1]], permutation=True), overtaking)


def is_feasible(shop, rows):
    """By the definition, pair by pair."""
    fits = all(s >= 0 and e - s == shop.machine_times(stage)[job, k] > 0 for job, stage, k, s, e in rows)
    in_turn = all(a[4] <= b[3] for a, b in combinations(rows, 2) if a[0] == b[0])
    apart = all(a[4] <= b[3] or b[4] <= a[3] for a, b in combinations(rows, 2) if a[1:3] == b[1:3])
    return fits and in_turn and apart


@given(kind=st.sampled_from(KINDS[:6]), seed=st.integers(0, 10**6), delay=st.integers(-3, 3))
def test_the_checker_agrees_with_the_definition_on_disturbed_schedules(kind, seed, delay):
    shop, rng = random_shop(kind, seed, jobs=4), np.random.default_rng(seed)
    rows = decode(shop, np.arange(4)).operations
    moved = rows[rng.integers(len(rows))]
    moved[2], moved[3:] = rng.integers(shop.machines[moved[1]]), moved[3:] + delay
    if is_feasible(shop, rows.tolist()):
        assert check(shop, Schedule(rng.permutation(rows))) == rows[:, 4].max()
    else:
        with pytest.raises(ScheduleError):
            check(shop, Schedule(rows))
