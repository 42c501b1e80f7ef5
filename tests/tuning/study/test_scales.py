import numpy as np
import pytest

from hfsbench import InputError, Instance
from hfsbench.tuning.study.bench import Measured
from hfsbench.tuning.study.scales import scale_among, training_scale
from hfsbench.tuning.study.study_file import load_study

TARDY = Instance([1], [[10], [30]], objective="tardiness", due=[5, 50], name="tardy")


def measured(values, first_values=None):
    """One seed on each instance."""
    return Measured({}, np.array([values], float).T, np.array([first_values or values], float).T, 0, 0.0, None)


def test_one_run_on_each_instance_gives_a_scale_that_tells_later_trials_apart():
    scale = training_scale([TARDY] * 3, [measured([0, 100, 0], [0, 300, 50])])
    assert scale.deviations(np.array([10.0, 50, 100])).tolist() == [50, -25, 200]


def test_the_check_has_the_index_of_a_ranking_and_a_failure_stays_one():
    runs = [measured([0, 0]), measured([8, 0]), measured([2, np.nan])]
    found = [scale_among([TARDY] * 2, runs).deviations(each.values).ravel() for each in runs]
    np.testing.assert_array_equal(found, [[0, 0], [100, 0], [25, np.nan]])


def test_a_study_of_two_objectives_is_refused(tiny):
    with pytest.raises(InputError, match=r"one objective.*makespan \(as in tiny\) and tardiness \(as in tardy\)"):
        load_study({"algorithm": "ils", "train": [TARDY], "test": [tiny], "budget": {"evaluations": 9}})
