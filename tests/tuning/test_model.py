import numpy as np
import pytest
from scipy.optimize import approx_fprime

from hfsbench.tuning.optuna_search.cube import Cube
from hfsbench.tuning.optuna_search.entrant import Entrant
from hfsbench.tuning.optuna_search.evidence import evidence_of, rank_scores
from hfsbench.tuning.optuna_search.heats import Block, Heats
from hfsbench.tuning.optuna_search.model import _misfit, usual_shape
from hfsbench.tuning.optuna_search.standings import Standings
from hfsbench.tuning.study.space import Factor, Span

CUBE = Cube([Factor("x", 0.0, (), Span(0.0, 1.0)), Factor("gear", "low", ("low", "high"), None)])
NAN = np.nan


def test_settings_that_never_met_are_compared_through_a_third_whatever_the_shops_levels():
    evidence = evidence_of(np.array([[10, NAN], [11, 501], [NAN, 503]]))
    means = evidence.unit * np.linalg.lstsq(evidence.contrasts, evidence.observed)[0]
    assert np.diff(means) == pytest.approx([1, 2])
    assert (evidence.spare, evidence.residual) == (0, pytest.approx(0))


def test_ranks_ignore_how_bad_the_worst_is_and_leave_out_a_tie():
    table = np.array([[1, 7], [1e9, 7], [NAN, 7], [2, 7]])
    assert np.exp(rank_scores(table)).ravel() == pytest.approx([1, 3, NAN, 2], nan_ok=True)


def test_the_gradient_is_that_of_the_misfit():
    rng = np.random.default_rng(0)
    points, logs = CUBE.snapped(rng.random((9, 2))), usual_shape(2)[0] + rng.normal(size=7)
    terms = CUBE.squared_gaps(points, points), evidence_of(rng.normal(size=(9, 4)))
    assert _misfit(logs, *terms)[1] == pytest.approx(approx_fprime(logs, lambda at: _misfit(at, *terms)[0]), abs=1e-4)


def test_the_models_leader_is_nearer_the_optimum_than_the_best_of_the_noisy_means():
    rng, by_model, by_mean = np.random.default_rng(0), [], []
    for _ in range(20):
        entrants = [
            Entrant({"x": x, "gear": "low"}, number, {Block(0, shop): 1.5 * x + rng.normal() for shop in range(3)})
            for number, x in enumerate(np.linspace(0, 1, 40).tolist())
        ]
        standings = Standings(CUBE, by_rank=True)
        standings.update(entrants)
        by_model.append(standings.ranked[0].settings["x"])
        by_mean.append(min(entrants, key=lambda each: sum(each.deviations.values())).settings["x"])
    assert np.mean(by_model) < np.mean(by_mean)


def test_each_lap_has_every_shop_once_and_a_deterministic_algorithm_only_the_first():
    assert sorted(Heats(3, laps=9, seed=0).take(6)) == [(lap, shop) for lap in range(2) for shop in range(3)]
    assert sorted(Heats(3, laps=1, seed=0).take(6)) == [(0, 0), (0, 1), (0, 2)]


def test_heats_go_on_when_every_shop_ties():
    heats = Heats(2, laps=1, seed=0)
    for shop in range(2):
        heats.note(shop, [0.0] * 10)
    assert len(heats.take(3)) == 2
