"""The exact methods on shops with features."""

import json

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.cp_sat.method import improve
from hfsbench.algorithms.methods.cp_sat.model import ShopModel
from hfsbench.algorithms.methods.cp_sat.searching import search
from hfsbench.algorithms.methods.general_solvers import first_schedule
from hfsbench.instances.schedules.timeline import objective_of
from tests.optima import rich_brute_force
from tests.shops import rich_cases, rich_shop, tiny_rich_shop


def alone(shop):
    """The model's value and bound, without our bounds and from a schedule that no search has improved."""
    run = Run(shop, Budget(), 0, 0)
    improve(shop, run, first_schedule(shop), effort=1.0)
    return run.best, run.lower_bound


def test_the_model_alone_proves_a_sample_of_the_known_optima():
    for shop, optimum, _ in rich_cases()[::10]:
        assert alone(shop) == (optimum, optimum), shop.name


def test_cp_sat_proves_a_sample_of_the_known_optima():
    # NEH needs kernels for each count of machines, and other tests have compiled these.
    for shop, optimum, _ in [case for case in rich_cases() if set(case[0].machines) <= {1, 3}][::8]:
        result = hfsbench.solve(shop, "cp-sat")
        assert (result.value, result.optimal, result.details) == (optimum, True, {}), shop.name


def test_the_model_alone_proves_the_optimum_of_brute_force():
    for shop in map(tiny_rich_shop, range(84)):
        assert alone(shop) == (rich_brute_force(shop),) * 2, shop.name


def test_the_hint_is_a_whole_solution_of_the_model():
    for seed in range(30):
        shop = rich_shop(seed, jobs=7, machines=[3, 1, 3])
        known = first_schedule(shop)
        built = ShopModel(shop, known, 0)
        assert built.build(stop=bool)
        assert len(built.model.proto.solution_hint.vars) == len(built.model.proto.variables)
        assert search(built.model, fix_variables_to_their_hinted_value=True).bound == objective_of(shop, known)


def test_a_setup_lies_between_direct_neighbours_only():
    assert alone(Instance([1], [[1]] * 3, setups=[[[0, 0, 50], [50, 0, 0], [50, 50, 0]]])) == (3, 3)


def test_the_best_sum_may_leave_a_machine_idle_and_end_later():
    shop = Instance([1], [[9], [1]], objective="flowtime", release=[0, 1], weights=[1, 9])
    result = hfsbench.solve(shop, "cp-sat")
    assert (alone(shop), result.makespan) == ((20, 20), 11)


def test_setups_count_towards_the_size_limit():
    with pytest.raises(UnsupportedError, match="too large to build"):
        hfsbench.solve(Instance([2], np.ones((800, 1), int), families=[0] * 800, setups=[[[1]]]), "cp-sat")


def test_no_milp_is_written_for_another_problem(cli, tmp_path):
    path, out = tmp_path / "shop.json", tmp_path / "shop.lp"
    path.write_text(json.dumps({"machines": [2], "times": [[1], [2]], "release": [0, 3]}))
    outcome = cli("model", path, "--out", out)
    assert "does not handle release dates" in outcome.err
    assert not out.exists()
