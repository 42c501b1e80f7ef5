from typing import Annotated

import pytest

from hfsbench import InputError, Param
from hfsbench.algorithms.plugins.python.functions import content_digest
from hfsbench.tuning.study.study_file import load_study


def conditions(keys):
    return {factor.name: factor.when for factor in load_study(keys).factors}


def test_a_declared_condition_reaches_the_study(toy_study):
    assert conditions(toy_study("switch")) == {"kind": {}, "steps": {"kind": ["walk"]}, "pace": {}}


def test_a_fixed_choice_settles_its_conditions(toy_study):
    assert conditions(toy_study("switch", fixed={"kind": "walk"})) == {"steps": {}, "pace": {}}
    assert conditions(toy_study("switch", fixed={"kind": "jump"})) == {"pace": {}}
    assert conditions(toy_study("switch", levels={"kind": ["stay", "jump"]})) == {"kind": {}, "pace": {}}


def test_a_study_adds_conditions_and_they_are_inherited(toy_study):
    when = conditions(toy_study("switch", when={"kind": {"pace": [2, 3]}}))
    assert (when["kind"], when["steps"]) == ({"pace": [2, 3]}, {"pace": [2, 3], "kind": ["walk"]})


@pytest.mark.parametrize(
    ("toy", "changes", "message"),
    [
        ("switch", {"when": {"pase": {"kind": "walk"}}}, "Did you mean 'pace'"),
        ("switch", {"when": {"pace": {"knd": "walk"}}}, "condition of pace: .*Did you mean 'kind'"),
        ("switch", {"when": {"pace": {"kind": "wlak"}}}, "condition of pace: .*Did you mean 'walk'"),
        ("switch", {"when": {"pace": {"kind": []}}}, "a value or a list of values"),
        ("switch", {"when": {"kind": {"steps": 10}}}, "kind depends on itself"),
        ("switch", {"fixed": {"kind": "stay"}, "ranges": {"steps": [1, 9]}}, "steps matters only when kind is 'walk'"),
        ("switch", {"fixed": {"kind": "stay", "pace": 1}}, "none of switch's free parameters matters"),
        ("bowl", {"when": {"n": {"x": 5}}}, "x varies over real numbers"),
    ],
)
def test_a_bad_condition_is_refused_with_its_cause(toy_study, toy, changes, message):
    with pytest.raises(InputError, match=message):
        load_study(toy_study(toy, **changes))


@pytest.mark.parametrize("when", ["walk", ["kind"], {1: "walk"}, {"kind": []}])
def test_when_must_be_a_table_of_names_and_values(when):
    with pytest.raises(InputError, match="when must give"):
        Param(1, 9, when=when)


def test_a_conditional_declaration_can_be_optional():
    assert Annotated[int, Param(1, 9, when={"kind": ["walk"]})] | None != Annotated[int, Param(1, 9)] | None


def test_a_declaration_without_a_condition_has_the_fingerprint_that_it_had_in_release_0_1_0():
    assert content_digest(Param(1, 9, log=True)).hex()[:16] == "b7024f42e09cb671"
    assert content_digest(Param(1, 9, when={"kind": "walk"})) != content_digest(Param(1, 9))
