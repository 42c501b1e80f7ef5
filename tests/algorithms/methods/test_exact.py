import math
import os
import re
import signal
import threading

import psutil
import pytest
from ortools.linear_solver.python import model_builder

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.cp_sat.method import cp_sat, improve
from hfsbench.algorithms.methods.general_solvers import first_schedule
from hfsbench.algorithms.methods.milp.draft import Draft
from hfsbench.algorithms.methods.milp.exporting import write_model
from hfsbench.algorithms.methods.milp.formulations import FORMULATIONS
from tests.optima import brute_force
from tests.optional import sample
from tests.shops import KINDS, proven_cases, random_shop

models = pytest.mark.parametrize("name", FORMULATIONS)
ONE_OF_EACH = pytest.mark.parametrize("name", ["milp-naderi-4", "cp-sat"])
HARD = random_shop("identical", 1, jobs=14, machines=[3] * 6, longest=99)


def fitting(name, jobs):
    kinds = ["identical", "skips"] if FORMULATIONS[name].needs_identical else ["skips", "unrelated", "mixed"]
    return [random_shop(kind, count, jobs=count) for kind in kinds for count in jobs]


@models
def test_a_model_alone_finds_and_proves_the_optimum_of_brute_force(name):
    for shop in fitting(name, [1, 2, 3]):
        details = hfsbench.solve(shop, name, use_bound=False).details
        assert details["model_makespan"] == details["model_bound"] == brute_force(shop), shop.name


@models
def test_a_job_keeps_its_time_across_a_skipped_stage_and_may_skip_the_last(name):
    shop = Instance([1, 2, 1, 3], [[5, 0, 7, 0], [2, 3, 0, 4], [0, 0, 1, 0]])
    details = hfsbench.solve(shop, name, use_bound=False).details
    assert details["model_makespan"] == details["model_bound"] == 14


@pytest.mark.parametrize("name", [*FORMULATIONS, "cp-sat"])
def test_every_exact_method_proves_a_sample_of_the_known_optima(name):
    identical_only = name in FORMULATIONS and FORMULATIONS[name].needs_identical
    cases = [case for case in proven_cases() if case[0].kind == "identical" or not identical_only]
    for shop, optimum in cases if name == "cp-sat" else cases[:: len(cases) // 6]:
        result = hfsbench.solve(shop, name)
        assert (result.makespan, result.optimal) == (optimum, True), shop.name


def test_scip_can_take_the_place_of_highs(tiny):
    assert hfsbench.solve(tiny, "milp-naderi-4", solver="scip", use_bound=False).details["model_bound"] == 10


@pytest.mark.parametrize("kind", KINDS)
def test_cp_sat_alone_proves_the_optimum_of_brute_force(kind):
    for seed in range(8):
        shop = random_shop(kind, seed, jobs=4, machines=2)
        run = Run(shop, Budget(), 0, 0)
        cp_sat(shop, run)
        assert run.best == run.lower_bound == brute_force(shop), shop.name


def test_cp_sat_keeps_one_order_where_two_would_be_shorter():
    times = [[1, 4, 4, 1], [4, 1, 1, 4]]
    free, one_order = (hfsbench.solve(Instance([1] * 4, times, permutation=flag), "cp-sat") for flag in (False, True))
    assert (free.makespan, one_order.makespan, one_order.optimal) == (12, 14, True)


def test_cp_sat_proves_88_on_carlier_and_nerons_shop():
    result = hfsbench.solve(hfsbench.read(sample("j10c5a2.txt")), "cp-sat")
    assert (result.makespan, result.optimal) == (88, True)


@pytest.mark.parametrize("workers", [1, 2])
def test_cp_sat_repeats_itself_when_its_evaluations_run_out(workers):
    first, second = (hfsbench.solve(HARD, "cp-sat", evaluations=1200, workers=workers) for _ in range(2))
    assert first.stop_reason == "evaluations"
    assert first.to_dict()["operations"] == second.to_dict()["operations"]


def test_improving_a_schedule_takes_only_its_share_of_the_budget():
    run, start = Run(HARD, Budget(evaluations=20_000), 0, 0), first_schedule(HARD)
    improve(HARD, run, start, effort=0.1)
    assert run.evaluations == 2000
    assert 0 < run.lower_bound < run.best < start.makespan


@models
def test_the_stated_size_is_that_of_the_built_model(name):
    for shop in fitting(name, [1, 2, 6]):
        draft = Draft(shop, name, 1000, 1)
        FORMULATIONS[name].build(draft)
        integer = [variable.integer for variable in draft.model.variables()]
        built = (sum(integer), integer.count(False), draft.model.get_num_linear_constraints())
        assert FORMULATIONS[name].size(shop)[:3] == built, shop.name


@pytest.mark.parametrize("name", [*FORMULATIONS, "cp-sat"])
def test_a_model_too_large_is_refused_with_its_size(name):
    with pytest.raises(UnsupportedError, match=r"too large to build.* [\d,]{9,} "):
        hfsbench.solve(random_shop("identical", 0, jobs=40_000, stages=9), name)


@pytest.mark.parametrize(("kind", "missing"), [("unrelated", "identical machines"), ("permutation", "permutation")])
def test_a_shop_that_does_not_fit_is_refused_by_its_missing_property(kind, missing):
    with pytest.raises(UnsupportedError, match=missing):
        hfsbench.solve(random_shop(kind, 1), "milp-naderi-1")


def test_a_solvers_bound_is_no_proof_where_its_tolerance_exceeds_a_tick():
    shop = Instance([2], [[10**9], [10**9 - 1], [10**9 - 3]])
    result = hfsbench.solve(shop, "milp-naderi-4")
    assert "model_bound" not in result.details
    assert not result.optimal


def test_large_times_with_a_common_factor_are_still_proven():
    result = hfsbench.solve(Instance([2], [[5 * 10**8], [6 * 10**8], [7 * 10**8]]), "milp-naderi-4")
    assert (result.makespan, result.optimal) == (11 * 10**8, True)


@ONE_OF_EACH
def test_a_time_budget_ends_a_search_that_would_go_on_and_nothing_is_printed(name, capfd):
    result = hfsbench.solve(HARD, name, seconds=0.3)
    assert not result.optimal
    assert result.cpu_seconds > 0.1
    assert capfd.readouterr().out == ""


@ONE_OF_EACH
def test_ctrl_c_ends_the_solver(name):
    hfsbench.solve(HARD, name, evaluations=1)
    children, threads = psutil.Process().children(), threading.active_count()
    timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        hfsbench.solve(random_shop("identical", 1, jobs=20, machines=[3] * 8, longest=99), name)
    timer.join()
    assert set(psutil.Process().children()) <= set(children)
    assert threading.active_count() <= threads


@pytest.fixture
def shop_file(tmp_path):
    path = tmp_path / "shop.json"
    path.write_text('{"machines": [2, 1], "times": [[0.4, 0.3], [0.2, 0.2], [0.3, 0.31]]}')
    return path


@models
def test_a_written_mps_file_reads_back_and_solves_to_the_optimum_in_the_users_unit(name, cli, shop_file):
    out = shop_file.with_suffix(".mps")
    assert cli("model", shop_file, "--model", name, "--out", out).code == 0
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(out))
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    assert solver.objective_value == pytest.approx(1.01, abs=1e-4)


def read_lp_rows(path):
    """Each constraint as its coefficients by variable, and its lower and upper bound."""
    body = path.read_text().split("Subject To")[1].split("Bounds")[0]
    for row in re.split(r"\w+:", body)[1:]:
        *terms, relation, side = row.split()
        lower, upper = (-math.inf if relation == "<=" else float(side)), (math.inf if relation == ">=" else float(side))
        yield dict(zip(terms[1::2], map(float, terms[::2]), strict=True)), lower, upper


@models
def test_lp_and_mps_files_hold_the_same_constraints_with_every_digit(name, tmp_path):
    shop = Instance([2, 1], [[123_456_789, 3], *[[2, 5]] * 5], scale=1000)
    for suffix in ("lp", "mps"):
        size = write_model(shop, name, tmp_path / f"model.{suffix}")
    model = model_builder.Model()
    assert model.import_from_mps_file(str(tmp_path / "model.mps"))
    proto = model.export_to_proto()
    names = [variable.name for variable in proto.variable]
    from_mps = [
        (
            dict(zip(map(names.__getitem__, row.var_index), row.coefficient, strict=True)),
            row.lower_bound,
            row.upper_bound,
        )
        for row in proto.constraint
    ]
    assert list(read_lp_rows(tmp_path / "model.lp")) == from_mps
    assert (sum(variable.is_integer for variable in proto.variable), len(from_mps)) == (size.binary, size.constraints)
    assert re.search(r" [-+]?\d{6}\.\d{3} ", (tmp_path / "model.lp").read_text())


def test_a_models_file_must_be_mps_or_lp(cli, shop_file):
    outcome = cli("model", shop_file, "--out", shop_file)
    assert (outcome.code, ".mps or .lp" in outcome.err) == (2, True)
    assert shop_file.read_text().startswith('{"machines"')


def test_a_misspelt_model_gets_the_nearest_name(cli, shop_file):
    assert "Did you mean 'milp-mahdavi'?" in cli("model", shop_file, "--model", "milp-madavi").err
