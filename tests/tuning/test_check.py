from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hfsbench import rank
from hfsbench.tuning.check import Contender, compare
from hfsbench.tuning.findings.verdict import finding, notes
from hfsbench.tuning.optuna_search.first_release.racing import heats, is_beaten

pytestmark = pytest.mark.filterwarnings("ignore:WilcoxonPruner is experimental")

AHEAD, BEHIND = np.zeros(10), np.linspace(1, 2, 10)
MIXED = np.array([0.0, 1.0] * 5)


def checked(taguchi, optuna, *, same=False, optuna_error=None):
    return compare(
        {
            "defaults": Contender({"x": 0}, BEHIND + 1, None),
            "taguchi": Contender({"x": 1}, taguchi, None),
            "optuna": Contender({"x": 1 if same else 2}, optuna, optuna_error),
        }
    )


@pytest.mark.parametrize(
    ("check", "found", "best"),
    [
        (checked(BEHIND, AHEAD), "replaces", "optuna"),
        (checked(AHEAD, BEHIND), "confirms", "taguchi"),
        (checked(AHEAD, AHEAD, same=True), "confirms", "optuna"),
        (checked(MIXED, 1.1 - MIXED), "undecided", "taguchi"),
        (checked(BEHIND, AHEAD * np.nan, optuna_error="crash"), "confirms", "taguchi"),
        (checked(BEHIND + 3, BEHIND + 2), "replaces", "defaults"),
    ],
)
def test_the_finding_follows_the_test_and_the_lowest_mean_is_named(check, found, best):
    assert (finding(check), check.lowest) == (found, best)


def test_a_choice_that_crashes_in_the_check_gives_way_to_the_next_in_training():
    check = checked(BEHIND + 3, AHEAD * np.nan, optuna_error="crash")
    assert replace(check, preferred=("optuna", "taguchi", "defaults")).best == "taguchi"


def test_the_winner_is_that_of_the_ranking_even_where_the_means_disagree():
    usually_ahead = np.array([0.0] * 19 + [50.0])
    check = compare({"defaults": Contender({}, np.ones(20), None), "optuna": Contender({"x": 1}, usually_ahead, None)})
    table = pd.DataFrame({"instance": range(20), "defaults": 101.0, "optuna": 100 + usually_ahead})
    assert check.comparisons[0].winner == rank(table).pairs["winner"][0] == "optuna"
    study = SimpleNamespace(test=range(20), first_release=False)
    check = replace(check, preferred=("optuna", "defaults"))
    outcome = SimpleNamespace(check=check, taguchi=None, trials=[], study=study)
    assert notes(outcome) == [
        "Optuna's choice did better than the defaults by the test's ranks, but not in the mean: "
        "a few instances weigh the other way."
    ]


def test_racing_stops_a_steady_loser_however_many_instances_tie():
    assert is_beaten([0.5, 0.1, 0.3])
    assert is_beaten([0.5, 0.1, 0.3, *[0.0] * 20])


@pytest.mark.parametrize("gaps", [[0.0] * 8, [0.5, 0.1], [0.5, -0.4, 0.3, -0.2], [*np.linspace(0.1, 0.2, 9), -5]])
def test_racing_spares_a_trial_that_may_still_win(gaps):
    assert not is_beaten(gaps)


@pytest.mark.parametrize("instances", [1, 4, 5, 45])
def test_the_heats_hold_each_instance_once(instances):
    stretches = heats(instances, seed=0, number=1)
    assert all(stretches)
    assert sorted(place for heat in stretches for place in heat) == list(range(instances))
