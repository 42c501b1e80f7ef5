import itertools
from collections import Counter

import numpy as np
import pytest

from hfsbench.papers.naderi_tuning import TABLE_7
from hfsbench.tuning.study.orthogonal_arrays import orthogonal_array
from hfsbench.tuning.taguchi.response import conditional_means, level_means, response_table, signal_to_noise

# The rows of the smallest array that is known for each, as in the catalogues of Taguchi and of Kuhfeld.
SMALLEST = [
    ({3: 1}, 3),
    ({2: 3}, 4),
    ({2: 7}, 8),
    ({4: 1, 2: 4}, 8),
    ({3: 4}, 9),
    ({2: 11}, 12),
    ({3: 1, 2: 4}, 12),
    ({6: 1, 2: 2}, 12),
    ({2: 15}, 16),
    ({4: 5}, 16),
    ({4: 2, 2: 9}, 16),
    ({8: 1, 2: 8}, 16),
    ({3: 5}, 18),
    ({6: 1, 3: 6}, 18),
    ({2: 1, 3: 7}, 18),
    ({2: 19}, 20),
    ({2: 23}, 24),
    ({5: 6}, 25),
    ({3: 13}, 27),
    ({2: 31}, 32),
    ({2: 1, 4: 9}, 32),
    ({2: 11, 3: 12}, 36),
    ({2: 43}, 44),
    ({7: 8}, 49),
    ({2: 1, 5: 11}, 50),
    ({2: 1, 3: 25}, 54),
    ({2: 59}, 60),
    ({2: 63}, 64),
    ({4: 21}, 64),
    ({8: 9}, 64),
]


def is_orthogonal(array, levels):
    for first, second in itertools.combinations(range(len(levels)), 2):
        pairs = Counter(zip(array[:, first], array[:, second], strict=True))
        if len(pairs) != levels[first] * levels[second] or len(set(pairs.values())) > 1:
            return False
    return all(set(column) == set(range(count)) for column, count in zip(array.T, levels, strict=True))


@pytest.mark.parametrize(("factors", "rows"), SMALLEST, ids=str)
def test_the_array_is_the_smallest_known_and_is_orthogonal(factors, rows):
    levels = list(Counter(factors).elements())
    array = orthogonal_array(levels)
    assert len(array) == rows
    assert is_orthogonal(array, levels)


def test_every_array_for_a_mix_of_levels_is_orthogonal():
    mixes = [mix for count in range(1, 7) for mix in itertools.combinations_with_replacement(range(2, 7), count)]
    arrays = {mix: array for mix in mixes if (array := orthogonal_array(mix[::-1])) is not None}
    assert len(arrays) > 80
    assert all(is_orthogonal(array, mix[::-1]) for mix, array in arrays.items())


def test_no_array_is_offered_where_none_fits():
    assert orthogonal_array([7, 5, 3]) is None


def test_the_ratios_of_table_7_give_its_deltas_ranks_and_best_levels():
    table = response_table(list(TABLE_7.values()))
    assert [each.delta for each in table] == pytest.approx([11.777, 3.5954, 6.7139, 5.7156, 4.2778, 2.1058], abs=1e-4)
    assert [each.rank for each in table] == [1, 5, 2, 3, 4, 6]
    assert [each.best_levels for each in table] == [[2], [1], [1], [1], [1], [1]]


def test_the_ratio_is_minus_ten_log_of_the_mean_square():
    assert signal_to_noise([np.array([10.0, 10.0]), np.array([0.0, 2**0.5])]) == pytest.approx([-20, 0])


def test_a_perfect_row_is_finite_and_best_and_a_failed_one_is_finite_and_worst():
    rows = [np.zeros(2), np.full(2, 1e-6), np.full(2, 10.0), np.array([0.0, np.nan])]
    assert signal_to_noise(rows) == pytest.approx([123, 120, -20, -23])


def test_a_design_of_perfect_rows_has_finite_ratios_and_no_effects():
    design = orthogonal_array([3, 3])
    table = response_table(level_means(design, signal_to_noise([np.zeros(4)] * 9)))
    assert [(each.delta, each.rank) for each in table] == [(0, 1), (0, 1)]


def test_level_means_separate_effects_that_add_up():
    design = orthogonal_array([6, 3, 3])
    table = response_table(level_means(design, design @ [1.0, -4.0, 0.0]))
    assert [(each.delta, each.best_levels) for each in table] == [(5, [5]), (8, [0]), (0, [0, 1, 2])]


def test_a_conditional_factor_is_judged_in_its_own_rows_and_leaks_into_no_other():
    design = orthogonal_array([3, 3, 3])
    matters = np.ones(design.shape, bool)
    matters[:, 1] = design[:, 0] == 2
    values = 5.0 * design[:, 0] + np.where(matters[:, 1], 30.0 * design[:, 1], 0) - 2.0 * design[:, 2]
    _, conditional, other = conditional_means(design, values, matters)
    assert (np.diff(conditional), np.diff(other)) == (pytest.approx([30, 30]), pytest.approx([-2, -2]))
    assert np.diff(level_means(design, values)[2]) != pytest.approx([-2, -2])
