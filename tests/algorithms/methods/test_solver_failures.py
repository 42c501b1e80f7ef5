import os
import signal

import pytest
from ortools.math_opt.python import mathopt
from ortools.sat.python import cp_model

import hfsbench
from hfsbench.algorithms.methods.cp_sat.stage_bound import one_stage_bound
from hfsbench.algorithms.methods.milp import solving
from hfsbench.algorithms.methods.milp.draft import Draft
from tests.optima import brute_force
from tests.shops import DATA

FILE = DATA / "milp-tolerance.csv"
SHOP = hfsbench.read(FILE)


def test_an_optimum_that_highs_rejects_for_a_rounding_error_is_found_and_proven():
    result = hfsbench.solve(SHOP, "milp-naderi-4")
    assert (result.makespan, result.optimal) == (brute_force(SHOP), True)
    assert "solver_failure" not in result.details


def test_a_solve_that_works_is_not_repeated(tiny):
    assert "solver_retries" not in hfsbench.solve(tiny, "milp-naderi-4", use_bound=False).details


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_solvers_take_every_remedy(solver, tiny, monkeypatch):
    for remedy in solving._REMEDIES[solver][1:]:
        monkeypatch.setitem(solving._REMEDIES, solver, [remedy])
        assert hfsbench.solve(tiny, "milp-naderi-4", solver=solver, use_bound=False).details["model_bound"] == 10


def assert_only_the_start_is_kept(result, cause):
    assert cause in result.details["solver_failure"]
    assert (result.makespan, result.lower_bound) == (hfsbench.solve(SHOP, "nehh").makespan, hfsbench.lower_bound(SHOP))
    assert not result.optimal


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_milp_solver_that_always_fails_leaves_the_first_schedule_and_says_so(solver, monkeypatch, caplog):
    monkeypatch.setattr(Draft, "moment", lambda draft, *_: draft.model.add_variable(lb=float("inf")))
    assert_only_the_start_is_kept(hfsbench.solve(SHOP, "milp-naderi-4", solver=solver), "lower_bound")
    assert f"The solver {solver} failed" in caplog.text


def test_a_milp_solvers_bound_above_a_checked_schedule_is_no_proof(monkeypatch):
    monkeypatch.setattr(solving, "_answer", lambda *_: solving._Answer(1e6, 1, False, None, None))
    assert_only_the_start_is_kept(hfsbench.solve(SHOP, "milp-naderi-4"), "above a checked schedule")


def test_a_lost_solver_process_is_an_error_of_one_line(cli, monkeypatch):
    monkeypatch.setattr(mathopt, "solve", lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL))
    outcome = cli("solve", FILE, "--algorithm", "milp-naderi-4")
    assert outcome.code == 1
    assert outcome.err.endswith("Error: the solver's process ended with code -9; it may have run out of memory\n")


def overflow(model):
    for _ in range(4):
        model.new_int_var(0, 2**62 - 1, "")


def contradict(model):
    model.add_bool_or([])


@pytest.mark.parametrize(("spoil", "cause"), [(overflow, "refused the model"), (contradict, "found no solution")])
def test_a_model_that_cp_sat_cannot_solve_leaves_the_first_schedule_and_proves_nothing(spoil, cause, monkeypatch):
    solve = cp_model.CpSolver.solve

    def solve_spoilt(solver, model, *rest):
        spoil(model)
        return solve(solver, model, *rest)

    monkeypatch.setattr(cp_model.CpSolver, "solve", solve_spoilt)
    assert_only_the_start_is_kept(hfsbench.solve(SHOP, "cp-sat"), cause)
    assert one_stage_bound(SHOP, 1.0, upper=10**5) == hfsbench.lower_bound(SHOP)
