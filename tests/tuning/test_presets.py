import json

import pytest

from hfsbench import InputError, solve, suite
from hfsbench.algorithms.solving.registry import algorithm_from_entry, find_algorithm

TUNED = ["hpso", "pso1", "pso2", "pso3", "ils"]


@pytest.mark.parametrize("name", TUNED)
def test_the_paper_preset_is_the_defaults_and_the_tuned_one_is_not(name):
    algorithm = find_algorithm(name)
    assert algorithm.configured({"preset": "paper"}).arguments == algorithm.arguments
    assert algorithm.configured({"preset": "tuned"}).arguments != algorithm.arguments


def test_explicit_parameters_win_over_a_preset_in_either_order():
    ils = find_algorithm("ils")
    expected = ils.presets["tuned"] | {"d": 77}
    assert algorithm_from_entry({"name": "ils", "d": 77, "preset": "tuned"}).arguments == expected
    assert ils.configured({"d": 77}).configured({"preset": "tuned"}).arguments == expected


def test_solve_and_the_command_line_take_a_preset(cli):
    shop = suite("naderi-large", jobs=20, stages=8)[0]
    spelled_out = solve(shop, "ils", evaluations=5000, **find_algorithm("ils").presets["tuned"]).to_dict()
    assert solve(shop, "ils", evaluations=5000, preset="tuned").to_dict()["operations"] == spelled_out["operations"]
    options = "--algorithm", "ils", "--evaluations", 5000, "--set", "preset=tuned", "--json"
    assert (
        json.loads(cli("solve", f"naderi-large:{shop.name}", *options).out)["operations"] == spelled_out["operations"]
    )


def test_an_unknown_preset_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'tuned'"):
        find_algorithm("hpso").configured({"preset": "tunned"})


def test_a_function_with_kwargs_takes_any_parameter_but_its_first_two(tiny):
    def search(instance, run, **options):
        run.details.update(options)
        run.evaluate([0, 1, 2])

    assert solve(tiny, search, evaluations=1, preset="mine", depth=2).details == {"preset": "mine", "depth": 2}
    with pytest.raises(InputError, match="unknown parameter 'run'"):
        find_algorithm(search).configured({"run": 1})
