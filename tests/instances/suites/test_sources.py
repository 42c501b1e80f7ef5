import pytest

import hfsbench
from hfsbench import InputError, Instance
from hfsbench.instances.sources import resolve


@pytest.fixture
def base(tmp_path):
    """A folder whose own name looks like a pattern."""
    base = tmp_path / "study[1]"
    for at, name in enumerate(["shops/b", "shops/a", "shops/deep/c", "odd[2]"], 1):
        hfsbench.write(Instance([1], [[at]], name=name[-1]), base / f"{name}.json")
    return base


@pytest.mark.parametrize(
    ("spec", "names"),
    [
        ("shops/a.json", ["a"]),
        ("shops/a.json:1", ["a"]),
        ("shops/*", ["a", "b"]),
        ("shops/**/*.json", ["a", "b", "c"]),
        ("odd[2].json", ["]"]),
        ({"file": "shops/b.json", "format": "json"}, ["b"]),
        ("taillard:ta002", ["ta002"]),
        ({"suite": "taillard", "jobs": 200, "per_size": 1}, ["ta091", "ta101"]),
        (Instance([1], [[1]], name="mine"), ["mine"]),
    ],
)
def test_an_entry_gives_its_instances_in_a_fixed_order(spec, names, base):
    assert [shop.name for shop in resolve(spec, base)] == names


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("shops/*.txt", "no file matches"),
        ("shops/aa.json", "Did you mean 'a.json'"),
        ("shops", "is a folder"),
        ("naderi-larg", "Did you mean 'naderi-large'"),
        ("tailard:ta001", "Did you mean 'taillard'"),
        ({"suite": "taillard", "job": 20}, "Did you mean 'jobs'"),
        ({"jobs": 20}, "one suite or one file"),
        ({"suite": 3}, "one suite or one file"),
        (7, "a suite, a path or a table"),
        ("x/" + "y" * 5000, "no such file"),
    ],
)
def test_an_entry_that_names_nothing_is_refused(spec, message, base):
    with pytest.raises(InputError, match=message):
        resolve(spec, base)
