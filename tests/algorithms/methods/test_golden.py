import pytest

from hfsbench.algorithms.core.builtins import ORTOOLS
from hfsbench.algorithms.core.identity import revisions_of
from tests.algorithms.methods.golden import NAMES, recorded, results

RECORD = "record its results with `python -m tests.algorithms.methods.golden`"


@pytest.mark.parametrize("name", NAMES)
def test_behaviour_changes_only_with_a_new_revision(name):
    golden, revisions = recorded().get(name), revisions_of([name])
    assert golden, f"{name} is new: {RECORD}"
    if golden["revisions"].get(ORTOOLS) != revisions.get(ORTOOLS):
        pytest.skip("these results are those of another release of OR-Tools")
    assert golden["revisions"] == revisions, f"{name} has a new revision: {RECORD}"
    assert results(name) == golden["results"], f"{name} changed: raise its revision in core/builtins.py, and {RECORD}"
