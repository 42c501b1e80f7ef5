import pytest

from hfsbench import rank
from hfsbench.results.analysis.anytime import SHARES
from hfsbench.results.analysis.ranking import findings_of
from tests.results.sweeps import failed_row, figures, one_machine, rich_row, run_row, stored, table

SHOP = one_machine(100)
TIMED = {"budget": '{"seconds": 1.0}', "budget_seconds": 1.0}
AT = [SHARES.tolist().index(share) for share in (0.001, 0.01, 0.1, 1)]


def curve_points(ranking, effort, algorithm):
    """At 0.1%, 1%, 10% and 100% of the horizon."""
    findings = findings_of(ranking)
    return findings.anytime[effort].curves[findings.comparison.names.index(algorithm), AT].tolist()


def test_a_curve_is_the_mean_rpd_of_the_best_so_far(tmp_path):
    traces = [(1, 0.001, 140), (10, 0.5, 120), (11, 0.6, 100)], [(1, 0.001, 160), (1000, 0.9, 100)]
    ranking = rank(stored(tmp_path, [run_row(SHOP, "a", 100, seed, trace) for seed, trace in enumerate(traces)]))
    assert curve_points(ranking, 0, "a") == pytest.approx([50, 40, 30, 0])
    assert curve_points(ranking, 1, "a") == pytest.approx([50, 50, 50, 0])
    assert findings_of(ranking).anytime[0].reached[0][0, AT].tolist() == [0, 0, 0.5, 1]


@pytest.mark.parametrize(
    ("kind", "other", "budget"), [("evaluations", "cpu_seconds", {}), ("cpu_seconds", "evaluations", TIMED)]
)
def test_the_area_is_over_the_budget_and_not_its_first_moments(kind, other, budget, tmp_path):
    traces = {"hasty": [(1, 0.001, 105)], "fast": [(1, 0.001, 190), (90, 0.09, 100)]}
    traces |= {"slow": [(1, 0.001, 122), (700, 0.7, 100)], "built": [(400, 0.4, 101)], "late": [(550, 0.55, 100)]}
    ranking = rank(
        stored(tmp_path, [run_row(SHOP, name, own[-1][2], trace=own, **budget) for name, own in traces.items()])
    )
    areas = {"fast": 0, "built": 1, "hasty": 5, "slow": 8, "late": 100 / 11}
    assert figures(ranking, f"area_by_{kind}") == pytest.approx(areas)
    assert set(figures(ranking, f"area_by_{other}").values()) == {None}


@pytest.mark.parametrize("options", [{}, {"objective": "tardiness", "due": [None, 50]}])
def test_an_area_does_not_depend_on_the_rivals(options, tmp_path):
    shops = [one_machine(work, **options) for work in (100, 200)]
    own = [rich_row(shop, "a", 200, trace_evaluations=[700]) for shop in shops]
    rivals = [
        rich_row(shops[0], "b", 900, [5000], budget='{"evaluations": 9000}'),
        failed_row(shops[1], "b", objective=shops[1].objective),
    ]
    best = [rich_row(shop, "best", shop.times.sum()) for shop in shops]
    areas = [figures(rank(stored(tmp_path, rows)), "area_by_evaluations")["a"] for rows in ([*own, *best], rivals)]
    assert 0 < areas[0] == areas[1] < 100


def test_a_run_counts_as_100_until_its_first_schedule(tmp_path):
    rows = [run_row(SHOP, "late", 100, trace=[(500, 0.5, 100)]), run_row(SHOP, "early", 150)]
    assert curve_points(rank(stored(tmp_path, rows)), 0, "late") == pytest.approx([100, 100, 100, 0])


def test_an_improvement_after_the_time_budget_is_not_on_the_curve(tmp_path):
    row = run_row(SHOP, "a", 100, trace=[(1, 0.001, 120), (9, 1.5, 100)], budget_seconds=1.0, cpu_seconds=1.5)
    assert curve_points(rank(stored(tmp_path, [row])), 1, "a") == pytest.approx([20] * 4)


def test_results_without_traces_have_no_area():
    assert figures(rank(table(a=[5])), "area_by_evaluations") == {"a": None}
