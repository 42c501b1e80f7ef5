"""Every public name is documented in full, and docs/api.md says what the docstrings say."""

import inspect
import re
import typing
from dataclasses import is_dataclass

import pytest

import hfsbench
from docs import make_api
from docs.make_api import entries, is_made_by_users, is_property, members, parameters, public_object, sections

NAMES = [name for names in make_api.TOPICS.values() for name in names]
CLASSES = {name: each for name in NAMES if inspect.isclass(each := public_object(name))}
CALLABLES = {name: public_object(name) for name in NAMES if name not in CLASSES or is_made_by_users(CLASSES[name])}
CALLABLES |= {
    f"{name}.{key}": method
    for name, owner in CLASSES.items()
    for key, method in members(owner, inspect.isfunction).items()
}
# Given arguments of the right types, these cannot fail.
RAISE_NOTHING = {
    *("deterministic", "lower_bound", "Run.prove", "Reproduction.markdown"),
    *(f"{owner}.to_dict" for owner in ("Result", "Summary", "Standing", "Tuning")),
    *(f"compiled.{name}" for name in ("done", "progress", "evaluations_left", "random_below", "random_uniform")),
}


def test_the_page_is_current():
    assert make_api.PAGE.read_text(encoding="utf-8") == make_api.page(), "run `python docs/make_api.py`"


def test_the_page_has_every_public_name():
    assert {name for name in NAMES if "." not in name} == set(hfsbench.__all__) - {"__version__"}


@pytest.mark.parametrize("name", CALLABLES)
def test_a_callable_names_its_arguments_its_result_and_its_errors(name):
    function, found = CALLABLES[name], sections(CALLABLES[name])
    assert found[""]
    # The arguments of a dataclass are its attributes.
    documented = [key.lstrip("*") for key in entries(found.get("Attributes" if is_dataclass(function) else "Args", ""))]
    assert documented == [each.name for each in parameters(function)]
    assert ("Returns" in found) == (inspect.signature(function).return_annotation is not None)
    errors = set(entries(found.get("Raises", "")))
    assert bool(errors) == (name not in RAISE_NOTHING)
    if inspect.isfunction(function):
        assert errors >= set(re.findall(r"raise (\w+Error)", inspect.getsource(function)))


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_names_its_attributes(name):
    owner, found = CLASSES[name], sections(CLASSES[name])
    assert found[""]
    arguments, stored = set(entries(found.get("Args", ""))), make_api.stored_attributes(owner)
    assert set(entries(found.get("Attributes", ""))) - arguments == stored - arguments
    assert [key for key, each in members(owner, is_property).items() if not each.__doc__] == []


@pytest.mark.parametrize("name", [name for name, each in CALLABLES.items() if inspect.isfunction(each)])
def test_a_class_of_ours_that_is_returned_is_public(name):
    function = CALLABLES[name]
    returned = function.__annotations__["return"]
    returned = function.__globals__[returned] if isinstance(returned, str) else returned
    classes = filter(inspect.isclass, (returned, *typing.get_args(returned)))
    assert {each for each in classes if each.__module__.startswith("hfsbench.")} <= set(CLASSES.values())
