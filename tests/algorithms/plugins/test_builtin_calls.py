import inspect
import sys

import pytest

from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.solving.registry import find_algorithm
from tests.algorithms.plugins import callers

ILS = {"ils"}
CALLED = {
    **dict.fromkeys([callers.by_name, callers.by_keyword, callers.by_late_import, callers.by_the_run], ILS),
    callers.by_aliases: {"ils", "nehh"},
    **dict.fromkeys([callers.by_default, callers.by_parameter, callers.by_choice], frozenset(BUILTIN)),
    callers.by_no_means: set(),
}


def called_by(spec, base=None):
    return find_algorithm(spec, base).revisions.keys() & BUILTIN.keys()


@pytest.mark.parametrize("function", CALLED)
def test_the_built_ins_that_code_calls_are_found_in_a_function_a_file_and_a_script(function, tmp_path):
    imports = inspect.getsource(callers).partition("polish =")[0]
    (tmp_path / "mine.py").write_text(imports + inspect.getsource(function))
    assert called_by(function) == CALLED[function]
    assert called_by(f"mine.py:{function.__name__}", tmp_path) == CALLED[function]
    assert called_by({"command": [sys.executable, "mine.py"]}, tmp_path) == CALLED[function]


def test_solve_inside_another_object_counts_for_every_built_in():
    assert called_by(callers.by_partial) == called_by(f"{callers.__file__}:by_partial") == BUILTIN.keys()
