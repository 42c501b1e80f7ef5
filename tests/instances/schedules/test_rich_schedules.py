"""The checker, certificates and schedule files on shops with features."""

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, ScheduleError
from hfsbench.instances.instance import variant
from hfsbench.instances.schedules.certificates import claimed_schedule
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.schedule_files import certificate, write_schedule
from tests.optima import earliest_operations, keeps_the_rules, value_by_the_rules
from tests.shops import KINDS, rich_cases, rich_shop

SHOP = Instance([2, 1], [[4, 3], [2, 2], [3, 0]])
# Job 0 waits from 4 to 5 for stage 1, while job 2 follows it on its machine.
SCHEDULE = Schedule(np.array([(0, 0, 0, 0, 4), (0, 1, 0, 5, 8), (1, 0, 1, 0, 2), (1, 1, 0, 2, 4), (2, 0, 0, 4, 7)]))


def setups(before, after, ticks):
    matrix = np.zeros((3, 3), int)
    matrix[before, after] = ticks
    return matrix


@pytest.mark.parametrize(
    ("keywords", "fault"),
    [
        ({"release": [0, 0, 5]}, "job 2 starts stage 0 at 4, before its release at 5"),
        ({"flow": "no-wait"}, "no-wait shop, but job 0 waits for stage 1 from 4 to 5"),
        ({"flow": "blocking"}, "job 2 starts on machine 0 of stage 0 at 4, but job 0 is blocking it until 5"),
        ({"setups": [None, setups(1, 0, 2)]}, "its setup after job 1 takes 2 and cannot begin before 4$"),
        ({"setups": [[setups(0, 2, 1), setups(0, 2, 0)], None]}, "machine 0 of stage 0 .* setup after job 0 takes 1"),
        ({"setups": [[[1, 0], [0, 0]], None], "families": [0, 1, 0]}, "setup after job 0 takes 1"),
        ({"initial_setups": [None, [0, 3, 0]]}, "its initial setup takes 3 and cannot begin before 0$"),
        ({"initial_setups": [None, [0, 1, 0]], "anticipatory": False}, "before 2, since it needs the job"),
    ],
)
def test_each_broken_rule_is_named(keywords, fault):
    with pytest.raises(ScheduleError, match=fault):
        check(variant(SHOP, **keywords), SCHEDULE)


@pytest.mark.parametrize(
    ("keywords", "value"),
    [
        ({"release": [0, 0, 4]}, 8),
        ({"setups": [None, setups(1, 0, 1) + setups(0, 1, 9)]}, 8),
        ({"setups": [[setups(0, 2, 0), setups(0, 2, 9)], None]}, 8),
        ({"initial_setups": [[0, 0, 9], [9, 2, 9]]}, 8),
        ({"setups": [None, setups(2, 0, 9) + setups(1, 2, 9)]}, 8),
        ({"objective": "flowtime", "release": [0, 0, 3], "weights": [2, 0, 1]}, 20),
        ({"objective": "tardiness", "due": [6, None, 9], "weights": [3, 1, 1]}, 6),
    ],
)
def test_a_schedule_that_just_keeps_the_rules_gives_the_objective(keywords, value):
    assert check(variant(SHOP, **keywords), SCHEDULE) == value


def test_a_setup_waits_until_the_blocking_job_has_left():
    later = Schedule(np.array([*SCHEDULE.operations[:4], (2, 0, 0, 5, 8)]))
    shop = variant(SHOP, setups=[setups(0, 2, 1), None])
    assert check(shop, later) == check(variant(SHOP, flow="blocking"), later) == 8
    with pytest.raises(ScheduleError, match="takes 1 and cannot begin before 5"):
        check(variant(shop, flow="blocking"), later)


def test_a_job_that_skips_every_stage_is_complete_at_its_release():
    shop, only = Instance([1], [[2], [0]], release=[0, 7], due=[9, 4]), Schedule(np.array([(0, 0, 0, 0, 2)]))
    assert [check(variant(shop, objective=name), only) for name in ("makespan", "flowtime", "tardiness")] == [7, 2, 3]


def test_each_stored_optimum_is_the_value_of_its_schedule_and_of_its_certificate():
    for shop, optimum, operations in rich_cases():
        brief = certificate(shop, Schedule.from_records(operations))
        assert hfsbench.check(shop, {"operations": operations}) == hfsbench.check(shop, brief) == optimum, shop.name


def random_sequences(shop, rng):
    """Orders that differ a little from stage to stage, so that some wait for each other and some do not."""
    sequences, keys = [[[] for _ in range(count)] for count in shop.machines], rng.random(shop.num_jobs)
    for stage, machines in enumerate(sequences):
        for job in (keys + rng.random(shop.num_jobs) / 3).argsort().tolist():
            if len(able := np.flatnonzero(shop.machine_times(stage)[job])):
                machines[rng.choice(able)].append(job)
    return sequences


def drawn(seeds):
    for seed in seeds:
        shop, rng = rich_shop(seed, KINDS[seed % 6], jobs=5, longest=6), np.random.default_rng(seed)
        sequences = random_sequences(shop, rng)
        yield shop, sequences, earliest_operations(shop, sequences), rng


def test_sequences_give_the_earliest_starts_or_the_jobs_that_wait_for_each_other():
    refused = 0
    for shop, sequences, earliest, _ in drawn(range(200)):
        if earliest is None:
            refused += 1
            with pytest.raises(ScheduleError, match=f"no {shop.flow} schedule .* wait for each other"):
                claimed_schedule(shop, sequences)
        else:
            assert sorted(map(tuple, claimed_schedule(shop, sequences).operations.tolist())) == sorted(earliest)
    assert refused > 5


def test_the_checker_agrees_with_the_definition_on_disturbed_schedules():
    verdicts = []
    for shop, _, earliest, rng in drawn(range(150)):
        for _ in range(4 if earliest else 0):
            rows = rng.permutation(np.array(earliest))
            rows[rows[:, 0] == rows[0, 0] if rng.random() < 0.5 else 0, 3:] += rng.integers(-2, 4)
            verdicts.append(keeps_the_rules(shop, rows.tolist()))
            if verdicts[-1]:
                assert check(shop, Schedule(rows)) == value_by_the_rules(shop, rows.tolist()), shop.name
            else:
                with pytest.raises(ScheduleError):
                    check(shop, Schedule(rows))
    assert 0.2 < np.mean(verdicts) < 0.8


@pytest.mark.parametrize("flow", ["blocking", "no-wait"])
@pytest.mark.parametrize(
    ("first_stage", "fault"),
    [([[0], [1]], "missing"), ([[0, 2, 2], [1]], "2 operations"), ([[2], [0, 1]], "cannot take job 0")],
)
def test_faulty_sequences_are_named_as_in_a_buffered_shop(flow, first_stage, fault):
    shop = Instance([2, 1], [[[4, None], 3], [2, 2], [3, 0]], flow=flow)
    with pytest.raises(ScheduleError, match=fault):
        hfsbench.check(shop, {"sequences": [first_stage, [[0, 1]]]})


@pytest.mark.parametrize("suffix", [".json", ".json.gz", ".csv", ".xlsx"])
def test_a_written_schedule_checks_to_its_value(suffix, tmp_path):
    for shop, optimum, operations in rich_cases()[:8]:
        write_schedule(shop, Schedule.from_records(operations), tmp_path / f"best{suffix}")
        assert hfsbench.check(shop, tmp_path / f"best{suffix}") == optimum


def test_a_stated_value_must_be_true_unless_it_is_of_another_objective():
    shop, claim = variant(SHOP, objective="flowtime"), {"operations": SCHEDULE.to_records(SHOP), "value": 18}
    for stated in (claim, claim | {"objective": "flowtime"}):
        with pytest.raises(ScheduleError, match="stated flowtime is 18, but the schedule has 19"):
            hfsbench.check(shop, stated)
    assert hfsbench.check(shop, claim | {"objective": "tardiness"}) == 19
    assert hfsbench.check(SHOP, claim) == 8
