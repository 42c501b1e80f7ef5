import numpy as np
import pytest
from scipy import stats

from hfsbench.results.analysis.significance import Bootstrap, anova, friedman, holm, paired_test, ranks_within_instances
from hfsbench.results.report.plots.critical_difference import cliques

# Darwin's differences in height between crossed and self-fertilised maize, in eighths of an inch.
DARWIN = np.array([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])


def test_wilcoxon_gives_the_textbook_figures_for_darwins_maize():
    test = paired_test(np.zeros(15), DARWIN)
    assert (test.wins, test.ties, test.losses) == (13, 0, 2)
    assert test.p == pytest.approx(0.04126, abs=1e-5)
    assert test.effect == pytest.approx((96 - 24) / 120)


def test_five_wins_among_many_ties_are_not_significant():
    test = paired_test(np.zeros(40), np.repeat([1, 0], [5, 35]))
    assert (test.wins, test.ties, test.p) == (5, 35, 2 / 32)


@pytest.mark.parametrize("size", [3, 7, 14, 80])
def test_wilcoxon_agrees_with_scipy_where_differences_are_equal(size):
    differences = np.random.default_rng(size).choice([-2, -1, 1, 2, 3], size)
    assert paired_test(differences, np.zeros(size)).p == pytest.approx(stats.wilcoxon(differences).pvalue)


def test_the_noise_of_averaging_is_a_tie():
    assert paired_test(np.full(20, 0.1 + 0.2), np.full(20, 0.3)).ties == 20


def test_holm_steps_down_and_keeps_the_order_of_the_p_values():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]


def test_friedman_corrects_for_ties():
    # Six instances in one order give 12 by hand. Without the correction, 24 more that tie would make it 2.4.
    test = friedman(ranks_within_instances(np.array([[1, 2, 3]] * 6 + [[0, 0, 0]] * 24)))
    assert (test.statistic, test.df) == (12, 2)
    assert test.p == pytest.approx(np.exp(-6))


def test_friedman_and_anova_agree_with_scipy():
    values = np.random.default_rng(1).integers(0, 4, (30, 5)).astype(float)
    assert friedman(ranks_within_instances(values)).p == pytest.approx(stats.friedmanchisquare(*values.T).pvalue)
    assert anova(values, blocked=False).p == pytest.approx(stats.f_oneway(*values.T).pvalue)


def test_anova_gives_the_figures_worked_by_hand():
    # Sums of squares: algorithms 18, instances 54, residual 4. Student's t is 2.447 for 6 df and 2.776 for 4.
    values = np.array([[2.0, 0, 4], [3, 5, 7], [7, 7, 10]])
    plain, blocked = anova(values, blocked=False), anova(values, blocked=True)
    assert (plain.f, plain.df, plain.df_error) == (pytest.approx(9 / (58 / 6)), 2, 6)
    assert plain.lsd == pytest.approx(2.447 * np.sqrt(2 * 58 / 6 / 3), rel=1e-3)
    assert (blocked.f, blocked.df_error, blocked.p) == (pytest.approx(9), 4, pytest.approx(1 / 5.5**2))
    assert blocked.lsd == pytest.approx(2.776 * np.sqrt(2 / 3), rel=1e-3)


@pytest.mark.parametrize("size", [400, 20_000])
def test_bootstrap_intervals_have_the_width_that_theory_gives(size):
    values = stats.norm.ppf((np.arange(size) + 0.5) / size)
    bootstrap, half = Bootstrap(size), 1.96 / np.sqrt(size)
    assert bootstrap.of_mean(values) == pytest.approx((-half, half), rel=0.1)
    assert bootstrap.of_median(values) == pytest.approx((-half * 1.2533, half * 1.2533), rel=0.1)


def test_a_bar_of_the_diagram_never_joins_two_algorithms_that_differ():
    assert cliques([0, 1, 2, 3], [{2, 3}, {3}, {3}, set()]) == [[0, 1], [1, 2]]
    assert cliques([0, 1, 2], [set(), {2}, set()]) == [[0, 1]]
