from collections import Counter

import pytest

from hfsbench import InputError, Instance, suite
from hfsbench.tuning.study.space import Span
from hfsbench.tuning.study.study_file import load_study

HPSO = {"algorithm": "hpso", "train": "naderi-small", "budget": {"evaluations": 100}}


def factors(keys):
    return {factor.name: factor for factor in load_study(keys).factors}


def test_hpso_gets_the_mixed_l18_on_the_levels_of_table_6():
    assert load_study(HPSO).design.shape == (18, 6)
    assert {name: factor.levels for name, factor in factors(HPSO).items()} == {
        "swarm": (50, 100, 150, 200, 250, 300),
        "c1": (1, 1.5, 2),
        "w": (0.5, 1, 1.5),
        "tl": (4, 8, 12),
        "t0": (1000, 1500, 2000),
        "alpha": (0.7, 0.8, 0.9),
    }


def test_optuna_gets_the_runs_of_the_design_unless_the_study_says_otherwise():
    assert load_study(HPSO | {"seeds": 2}).runs == 18 * 16 * 2
    assert load_study(HPSO | {"trials": 5}).runs is None


def test_a_study_overrides_levels_and_ranges_and_fixes_parameters():
    changes = {"levels": {"swarm": [2, 4, 6]}, "ranges": {"c2": [0, 2], "t0": [1, 100]}, "fixed": {"w": 0.7}}
    space = factors(HPSO | changes | {"algorithm": {"name": "hpso", "tl": 3}})
    assert list(space) == ["swarm", "c1", "t0", "alpha", "c2"]
    assert (space["swarm"].levels, space["swarm"].span.low) == ((2, 4, 6), 2)
    assert (space["c2"].levels, space["c2"].default) == ((0, 1, 2), None)
    assert (space["t0"].levels, space["t0"].span) == ((1, 10, 100), Span(1, 100, True))


def test_plain_keyword_parameters_are_tuned_where_the_study_names_them(toy_study):
    space = factors(toy_study("plain", ranges={"rate": [0.5, 2], "steps": [1, 9]}, levels={"style": ["a", "b"]}))
    assert [(factor.name, factor.whole, factor.levels) for factor in space.values()] == [
        ("rate", False, (0.5, 1.25, 2)),
        ("steps", True, (1, 5, 9)),
        ("eager", False, (False, True)),
        ("style", False, ("a", "b")),
    ]


def test_the_held_out_share_is_even_over_the_sizes_and_ignores_the_listing_order():
    shops = suite("naderi-large", per_size=6)
    study = load_study(HPSO | {"train": shops})
    assert list(Counter((shop.num_jobs, shop.num_stages) for shop in study.test).values()) == [2] * 12
    assert sorted(shop.hash for shop in (*study.train, *study.test)) == sorted(shop.hash for shop in shops)
    assert load_study(HPSO | {"train": shops[::-1]}).test == study.test


def test_the_seeds_of_the_check_and_of_other_studies_are_fresh():
    studies = [load_study(HPSO | {"seeds": 3}, seed=seed) for seed in (0, 1)]
    assert len({seed for study in studies for seed in (*study.tuning_seeds, *study.fresh_seeds)}) == 12


def test_a_renamed_copy_of_a_training_instance_is_refused_as_a_test(tiny):
    copy = Instance(tiny.machines, tiny.times, name="copy")
    with pytest.raises(InputError, match=r"'copy' \(in train as 'tiny'\) is in both train and test"):
        load_study(HPSO | {"train": [tiny], "test": [copy]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trails": 3}, "Did you mean 'trials'"),
        ({"method": "tagucci"}, "method: should be 'both', 'taguchi' or 'optuna'"),
        ({"seeds": 0}, "seeds: should be greater than or equal to 1"),
        ({"budget": None}, "budget is missing"),
        ({"format_version": 2}, "newer than this release"),
        ({"algorithm": "nehh"}, "no free parameter"),
        ({"train": "naderi-smal"}, "train: .*Did you mean 'naderi-small'"),
        ({"train": [Instance([1], [[1]])]}, "none can be held out"),
        ({"test": "naderi-tuning", "holdout": 0.5}, "test or holdout"),
        ({"runs": 3}, "one trial alone takes 16"),
        ({"levels": {"swarn": [1, 2]}}, "Did you mean 'swarm'"),
        ({"levels": {"swarm": [0, 2]}}, "swarm must be from 1"),
        ({"levels": {"swarm": [2, 2]}}, "levels.swarm needs two or more values"),
        ({"levels": {"swarm": [1, 2, 3, 4, 5, 6, 7], "w": [0, 1, 2, 3, 4]}}, "no orthogonal array .* swarm 7"),
        ({"ranges": {"w": [1, 0.5]}}, "ranges.w must run from a lower to a higher"),
        ({"ranges": {"w": [1, 2, 3]}}, r"ranges.w: a range is \[low, high\]"),
        ({"ranges": {"w": {"low": 0, "high": 1, "log": True}}}, "must start above 0"),
        ({"ranges": {"w": [0, 1]}, "fixed": {"w": 1}}, r"w is in \[fixed\]"),
    ],
)
def test_a_bad_study_gets_a_message_with_the_place_and_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        load_study(HPSO | changes)


def test_a_bad_study_exits_with_2_before_anything_is_written(cli, tmp_path):
    (tmp_path / "study.toml").write_text('algorithm = "hpso"\ntrain = ["none/*.json"]\nbudget = { seconds = 1 }')
    outcome = cli("tune", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert outcome.code == 2
    assert "study.toml: train: no file matches" in outcome.err
    assert not (tmp_path / "out").exists()
