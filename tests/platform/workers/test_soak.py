"""The short form of `benchmarks.soak`."""

import pytest

from benchmarks.soak.faults import Fault
from benchmarks.soak.soaking import Soak

EMBEDDED = "kill runner, freeze actor, freeze head, kill raylet, pause driver, freeze raylet, kill head"
ON_A_CLUSTER = "kill raylet, kill relay"


@pytest.mark.timeout(900)  # It starts Ray four times, which on a crowded machine takes minutes.
@pytest.mark.parametrize(
    ("on_cluster", "listed", "told"),
    [
        pytest.param(False, EMBEDDED, ["its raylet has ended", "its gcs_server has ended"], id="embedded"),
        pytest.param(True, ON_A_CLUSTER, ["Joining it again"], id="cluster"),
    ],
)
def test_a_sweep_under_faults_stores_the_same_rows_and_leaves_no_process(tmp_path, on_cluster, listed, told):
    faults = [Fault(*words.split()) for words in listed.split(", ")]
    outcome = Soak(tmp_path, on_cluster).run(faults, len(faults))
    assert outcome.runs > 0
    assert (outcome.unequal_rows, outcome.left) == (0, [])
    assert all(words in outcome.told for words in told), outcome.told
    assert "Traceback" not in outcome.told
