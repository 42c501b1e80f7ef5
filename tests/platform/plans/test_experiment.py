import copy
import json

import pytest

from hfsbench import Instance
from hfsbench.algorithms.core.budget import Budget
from hfsbench.platform.plans.costs import Costs
from hfsbench.platform.plans.experiment import load_experiment
from hfsbench.platform.plans.plan import Plan
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.backlog import MOST_ATTEMPTS, Backlog
from tests.platform.sweeps import OTHER_SHOP, SHOP, experiment, spec_of, subject

GOOD = {"instances": '["taillard:ta001"]', "algorithms": '["ils"]', "seeds": "2", "budget": "{ seconds = 900 }"}


def written(folder, **changes):
    (folder / "e.toml").write_text("\n".join(f"{key} = {value}" for key, value in (GOOD | changes).items() if value))
    return folder / "e.toml"


def planned(keys):
    return list(Plan(load_experiment(keys), lambda run_id: True))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seed": "3"}, "Did you mean 'seeds'?"),
        ({"algorithms": '["ils", "hspo"]'}, "algorithms[1]: unknown algorithm 'hspo'. Did you mean 'hpso'?"),
        ({"algorithms": '[{ name = "pso1", swarn = 3 }]'}, "Did you mean 'swarm'?"),
        ({"algorithms": '["pso1", { name = "pso1", swarm = 3 }]'}, "2 algorithms are called 'pso1'"),
        ({"algorithms": "[]"}, "algorithms is empty"),
        ({"instances": '["shops/*.json"]'}, "instances[0]: no file matches"),
        ({"instances": None}, "instances is missing"),
        ({"seeds": "0"}, "seeds must be"),
        ({"seeds": "true"}, "seeds must be"),
        ({"seeds": "[1, 2, 1]"}, "seeds lists 1 more than once"),
        ({"budget": None}, "budget is missing, and 'ils' needs one"),
        ({"budget": "{ second = 1 }"}, "Did you mean 'seconds'?"),
        ({"budget": '{ ms = "10 - n" }'}, "on ta001"),
        ({"timeout": "-1"}, "timeout must be"),
        ({"format_version": "2"}, "newer"),
    ],
)
def test_a_bad_experiment_gets_one_message_before_anything_is_written(tmp_path, cli, changes, words):
    outcome = cli("run", written(tmp_path, **changes), "--out", tmp_path / "out")
    assert outcome.code == 2
    assert words in outcome.err
    assert "e.toml" in outcome.err
    assert not (tmp_path / "out").exists()


def test_a_dry_run_gives_the_cost_and_writes_nothing(tmp_path, cli):
    outcome = cli("run", written(tmp_path), "--out", tmp_path / "out", "--dry-run", "--json")
    summary = json.loads(outcome.out)
    assert (summary["ran"], summary["missing"], round(summary["core_hours"], 3)) == (2, 2, 0.5)
    assert "2 runs to do: at most 0.5 core-hours" in outcome.err
    assert not (tmp_path / "out").exists()


def test_a_deterministic_algorithm_needs_no_budget_and_runs_once():
    assert [spec.seed for spec in planned(experiment("nehh", seeds=[4, 5], budget=None))] == [0]


def test_a_shop_under_two_names_runs_once(caplog):
    twin = copy.copy(SHOP)
    twin.name = "twin"
    assert [spec.instance.name for spec in planned(experiment("ils", instances=[SHOP, twin]))] == [SHOP.name]
    assert "and 'twin' are one shop" in caplog.text


def test_the_longest_runs_come_first(tiny):
    specs = planned(experiment("ils", instances=[tiny, SHOP], budget={"ms": "n*m"}))
    assert [spec.instance for spec in specs] == [SHOP, tiny]


def test_an_id_follows_the_shop_the_algorithm_its_parameters_the_budget_and_the_seed():
    spec = spec_of("pso1")
    others = [
        spec_of("pso1", instance=OTHER_SHOP),
        spec_of({"name": "pso2", "label": "pso1"}),
        spec_of({"name": "pso1", "swarm": 7}),
        RunSpec(SHOP, spec.algorithm, Budget(evaluations=51), 0),
        spec_of("pso1", seed=1),
    ]
    assert len({each.run_id for each in [spec, *others]}) == 6
    assert spec_of({"name": "pso1", "swarm": spec.algorithm.arguments["swarm"]}).run_id == spec.run_id


def backlog_of(count, seconds_each=None):
    costs, spec = Costs(), spec_of(subject("once"))
    if seconds_each:
        costs.learn(spec, seconds_each)
    backlog = Backlog(costs)
    for seed in range(count):
        backlog.add(RunSpec(SHOP, spec.algorithm, spec.budget, seed))
    return backlog


@pytest.mark.parametrize(("seconds_each", "size"), [(None, 1), (1.0, 1), (0.1, 3), (1e-4, 25)])
def test_only_runs_known_to_be_short_are_batched_and_every_worker_gets_some(seconds_each, size):
    assert len(backlog_of(100, seconds_each).batch(workers=2)) == size


def test_workers_begin_with_different_algorithms_and_so_share_the_compiling():
    backlog = Backlog(Costs())
    for name in ("hpso", "ils"):
        for seed in range(3):
            backlog.add(spec_of(name, seed=seed))
    handed_out = []
    while backlog:
        handed_out += [(ticket.spec.algorithm.name, ticket.spec.seed) for ticket in backlog.batch(workers=2)]
    assert handed_out == [("hpso", 0), ("ils", 0), ("hpso", 1), ("hpso", 2), ("ils", 1), ("ils", 2)]


def test_the_first_run_on_a_much_smaller_shop_goes_ahead_too_since_it_may_compile_more():
    backlog, spec = Backlog(Costs()), spec_of("ebb")
    for jobs in (100, 90, 80, 10, 9):
        backlog.add(RunSpec(Instance([2, 2], [[1, 2]] * jobs), spec.algorithm, spec.budget, 0))
    assert [backlog.batch(workers=9)[0].spec.instance.num_jobs for _ in range(5)] == [100, 10, 90, 80, 9]


def test_a_worker_takes_other_runs_while_one_compiles_an_algorithm():
    backlog = Backlog(Costs())
    for seed in range(2):
        for name in ("hpso", "ils"):
            backlog.add(spec_of(name, seed=seed))
    _, (ils,) = backlog.batch(workers=2), backlog.batch(workers=2)
    backlog.settle(ils, {"status": "ok", "wall_seconds": 1.0})
    assert [backlog.batch(workers=2)[0].spec.algorithm.name for _ in range(2)] == ["ils", "hpso"]


@pytest.mark.parametrize("mishap", ["memory", "loss"])
def test_a_run_that_keeps_taking_its_worker_down_is_given_up_alone(mishap):
    backlog = backlog_of(100, 1e-4)
    backlog.lose(backlog.batch(workers=2), mishap, {"error": "gone"})
    for _ in range(MOST_ATTEMPTS[mishap]):
        assert not backlog.finished
        backlog.lose(backlog.batch(workers=2), mishap, {"error": "gone"})
    assert [(spec.seed, row["status"]) for spec, row in backlog.finished] == [(0, "error")]
    assert len(backlog) == 99
