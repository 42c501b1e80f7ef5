"""Algorithms that are named as file.py:function, module:function or an entry point."""

import json
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from hfsbench import InputError, makespans, solve
from hfsbench.algorithms.solving.registry import algorithm_from_entry, find_algorithm
from hfsbench.algorithms.solving.shipping import pack, unpack

WORKER = Path(__file__).with_name("worker.py")
PLAIN, PACKAGED = "plain/search.py:search", "packaged/solver/main.py:search"


def details(shop, algorithm):
    return solve(shop, algorithm, evaluations=5).details


def test_a_file_s_function_runs_under_its_own_name(code, tiny):
    result = solve(tiny, f"{code}/{PLAIN}", evaluations=5)
    assert (result.algorithm, result.makespan) == ("search", makespans(tiny, [[0, 1, 2]])[0])


def test_parameters_need_no_declaration(code, tiny):
    algorithm = algorithm_from_entry({"name": PLAIN, "label": "mine", "rate": 0.5, "more": [1, 2]}, code)
    shipped = unpack(pack(algorithm))
    assert (shipped.label, shipped.fingerprint) == ("mine", algorithm.fingerprint)
    assert details(tiny, shipped) == {"helper": 1, "late": 1, "rate": 0.5, "options": {"more": [1, 2]}}


def test_a_module_is_the_same_algorithm_as_its_file(code, tiny):
    by_module = find_algorithm("solver.main:search", code / "packaged")
    assert details(tiny, by_module) == {"sum": 3}
    assert by_module.fingerprint == find_algorithm(PACKAGED, code).fingerprint


@pytest.mark.parametrize(
    ("spec", "file"),
    [
        *((PLAIN, f"plain/{name}.py") for name in ("search", "helper", "late")),
        *((PACKAGED, f"packaged/solver/{name}.py") for name in ("weights", "deep", "moves/swap")),
        ("with_path/search.py:search", "with_path/lib/library.py"),
    ],
)
def test_an_edit_changes_the_fingerprint_and_what_runs(code, tiny, edit, spec, file):
    before, stat = find_algorithm(spec, code), (code / file).stat()
    first = details(tiny, before)
    edit(code / file)
    # The same size and time: Python's own bytecode would miss this edit.
    os.utime(code / file, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    after = find_algorithm(spec, code)
    assert after.fingerprint != before.fingerprint
    assert details(tiny, after) != first


def test_the_fingerprint_ignores_the_place_line_ends_and_other_files(code, tmp_path, edit):
    before = find_algorithm(PLAIN, code).fingerprint
    moved = (code / "plain").rename(tmp_path / "moved away")
    edit(moved / "unused.py")
    edit(moved / "helper.py", "\n", "\r\n")
    assert find_algorithm("search.py:search", moved).fingerprint == before
    assert find_algorithm("search.py:other", moved).fingerprint != before


def test_an_edit_after_the_start_does_not_change_what_runs(code, tiny, edit):
    algorithm = find_algorithm(PLAIN, code)
    edit(code / "plain/late.py")
    assert details(tiny, unpack(pack(algorithm)))["late"] == 1


@pytest.mark.parametrize(
    ("folder", "helper", "key"), [("plain", "helper.py", "helper"), ("with_path", "lib/library.py", "value")]
)
def test_helpers_of_one_name_do_not_clash(code, tiny, edit, folder, helper, key):
    edit(shutil.copytree(code / folder, code / "second") / helper)
    both = [find_algorithm("search.py:search", code / each) for each in (folder, "second")]
    assert [details(tiny, each)[key] for each in both * 2] == [1, 2, 1, 2]
    assert Path(helper).stem not in sys.modules


def test_numba_s_cache_serves_a_new_process_and_misses_after_a_helper_s_edit(code, tiny, tmp_path, edit, python):
    def on_a_worker(algorithm):
        (tmp_path / "packed").write_bytes(pack(algorithm))
        return json.loads(python(WORKER, "packed"))

    first = find_algorithm("cached/search.py:search", code)
    edit(code / "cached/kernel.py")
    second = find_algorithm("cached/search.py:search", code)
    shutil.rmtree(code)
    assert on_a_worker(first) == {"value": 1, "from_cache": False}
    assert on_a_worker(first) == {"value": 1, "from_cache": True}
    assert on_a_worker(second) == {"value": 2, "from_cache": False}


def test_an_entry_point_is_listed_and_reaches_a_worker_without_its_package(code, tmp_path, monkeypatch, python):
    site = (code / "packaged").rename(code / "site-packages")
    (site / "solver-1.0.dist-info").mkdir()
    (site / "solver-1.0.dist-info/METADATA").write_text("Name: solver\nVersion: 1.0\n")
    (site / "solver-1.0.dist-info/entry_points.txt").write_text("[hfsbench.algorithms]\nmine = solver.main:search\n")
    monkeypatch.syspath_prepend(site)
    with pytest.raises(InputError, match="Did you mean 'mine'"):
        find_algorithm("mien")
    algorithm = find_algorithm("mine")
    for name in [name for name in sys.modules if name.partition(".")[0] == "solver"]:
        del sys.modules[name]
    assert (algorithm.label, algorithm.function.__module__) == ("mine", "solver.main")
    (tmp_path / "packed").write_bytes(pack(algorithm))
    shutil.rmtree(code)
    assert json.loads(python(WORKER, "packed")) == {"sum": 3}


def test_a_file_may_have_the_name_of_a_standard_module(tmp_path):
    (tmp_path / "random.py").write_text("from random import choice\nsearch = lambda instance, run: choice")
    assert find_algorithm("random.py:search", tmp_path).function(None, None).__module__ == "random"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("plain/serch.py:search", "plain: unknown file 'serch.py'. Did you mean 'search.py'"),
        ("plain/search.py:serch", "search.py: unknown function 'serch'. Did you mean 'search'"),
        ("plain/search.py", "name the function too, as in plain/search.py:search"),
        ("plain.serch:search", "unknown module 'plain.serch'. Did you mean 'plain.search'"),
        ("plain/helper.py:VALUE", "this is of type int"),
        ("cached/kernel.py:value", "pass it run.search"),
        ("hpsso", "Did you mean 'hpso'"),
        (7, "a name, a function or a table"),
        ({"label": "mine"}, "needs a name or a command"),
        ({"name": PLAIN, "label": 3}, "a label must be a text"),
        ({"name": "plain/search.py:other", "rate": 3}, "unknown parameter 'rate'"),
    ],
)
def test_a_wrong_entry_gets_one_clear_error(code, entry, message):
    with pytest.raises(InputError, match=message):
        algorithm_from_entry(entry, code)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("late.py", "= 1", "= (", r"plain/late.py, line 1: syntax error"),
        ("helper.py", "1", "1 / 0", r"plain/helper.py, line 1: it cannot be loaded: ZeroDivisionError"),
        ("helper.py", "VALUE = 1", "raise SystemExit", r"plain/helper.py, line 1: it cannot be loaded: SystemExit"),
        ("search.py", "import helper", "import absent", r"plain/search.py, line 1: .* No module named 'absent'"),
        ("search.py", "instance, run, rate=1", "instance", r"takes \(instance, run\) .* takes \(instance, options\)"),
        ("search.py", "instance, run, rate", "run, instance, rate", r"takes \(instance, run\)"),
        ("search.py", "def search", "async def search", "neither yields nor awaits"),
    ],
)
def test_a_fault_in_the_code_is_named_before_any_run(code, edit, file, old, new, message):
    edit(code / "plain" / file, old, new)
    with pytest.raises(InputError, match=message):
        find_algorithm(PLAIN, code)


def test_a_node_with_other_built_in_code_is_refused():
    algorithm = find_algorithm("ils").configured({"d": 3}, "three")
    assert unpack(pack(algorithm)) == algorithm
    with pytest.raises(InputError, match="other code than the driver's"):
        unpack(pack(replace(algorithm, fingerprint="older")))
