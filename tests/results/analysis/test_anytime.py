import pytest

from hfsbench import rank
from hfsbench.results.analysis.ranking import findings_of
from tests.results.sweeps import figures, one_machine, run_row, stored, table

SHOP = one_machine(100)


def curve_points(ranking, effort, algorithm):
    """At 0.1%, 1%, 10% and 100% of the horizon."""
    findings = findings_of(ranking)
    return findings.anytime[effort].curves[findings.comparison.names.index(algorithm), ::20].tolist()


def test_a_curve_is_the_mean_rpd_of_the_best_so_far(tmp_path):
    traces = [(1, 0.001, 140), (10, 0.5, 120), (11, 0.6, 100)], [(1, 0.001, 160), (1000, 0.9, 100)]
    ranking = rank(stored(tmp_path, [run_row(SHOP, "a", 100, seed, trace) for seed, trace in enumerate(traces)]))
    assert curve_points(ranking, 0, "a") == pytest.approx([50, 40, 30, 0])
    assert curve_points(ranking, 1, "a") == pytest.approx([50, 50, 50, 0])


@pytest.mark.parametrize("key", ["area_by_evaluations", "area_by_cpu_seconds"])
def test_the_area_rewards_the_faster_of_two_equal_finishers(key, tmp_path):
    fast, slow = [(1, 0.001, 130), (10, 0.01, 100)], [(1, 0.001, 130), (100, 0.1, 100)]
    ranking = rank(stored(tmp_path, [run_row(SHOP, "fast", 100, trace=fast), run_row(SHOP, "slow", 100, trace=slow)]))
    assert figures(ranking, key) == pytest.approx({"fast": 10, "slow": 20}, abs=0.3)


def test_a_late_first_schedule_counts_as_the_worst_first_schedule_until_then(tmp_path):
    rows = [run_row(SHOP, "late", 100, trace=[(500, 0.5, 100)]), run_row(SHOP, "early", 150)]
    assert curve_points(rank(stored(tmp_path, rows)), 0, "late") == pytest.approx([50, 50, 50, 0])


def test_an_improvement_after_the_time_budget_is_not_on_the_curve(tmp_path):
    row = run_row(SHOP, "a", 100, trace=[(1, 0.001, 120), (9, 1.5, 100)], budget_seconds=1.0, cpu_seconds=1.5)
    assert curve_points(rank(stored(tmp_path, [row])), 1, "a") == pytest.approx([20] * 4)


def test_results_without_traces_have_no_area():
    assert figures(rank(table(a=[5])), "area_by_evaluations") == {"a": None}
