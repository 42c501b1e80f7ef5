"""What a sweep stores of a user's run, and what the ranking then says."""

import json
import sys
from importlib import metadata
from pathlib import Path

import pytest

import hfsbench
from hfsbench.platform.workers.output import KEPT_BYTES
from hfsbench.results.store.reader import read_runs, read_table
from hfsbench.results.store.writer import Store
from tests.shops import random_shop

CODE = Path(__file__).parent / "code"
SHOP = random_shop("identical", 0, jobs=30, machines=[3] * 8, longest=99)


def habit(name, **parameters):
    return {"name": f"{CODE / 'habits.py'}:{name}", **parameters}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fair")
    algorithms = [
        *("ils", habit("draws"), habit("hoards", given=[]), habit("prints", lines=3000), habit("claims_too_much")),
        *(habit("burns_in_children"), habit("ends_badly", how="crashing")),
        {"command": [sys.executable, str(CODE / "asks.py"), "call nehh"], "label": "asks"},
    ]
    plan = {"instances": [SHOP], "algorithms": algorithms, "seeds": 2, "budget": {"evaluations": 600}}
    hfsbench.sweep(plan, folder, workers=1, progress=False)
    return folder


@pytest.fixture(scope="module")
def rows(out):
    return read_runs(out).set_index(["algorithm", "seed"])


def notes_after(out, tmp_path, **changes):
    """With these changes to every row of seed 0."""
    with Store(tmp_path) as store:
        for row in read_table(out).to_pylist():
            changed = {key: value for key, value in changes.items() if row["seed"] == 0 and row[key] is not None}
            store.add(row | changed, SHOP)
    return "\n".join(hfsbench.rank(tmp_path).notes)


def test_solve_repeats_a_sweeps_run_with_its_draws_and_the_order_of_its_sets(rows):
    stored, again = json.loads(rows.details["draws", 1]), hfsbench.solve(SHOP, habit("draws"), evaluations=600, seed=1)
    assert (stored["draws"], stored["moves"]) == (again.details["draws"], again.details["moves"])
    assert stored["was_compiled"] != json.loads(rows.details["draws", 0])["was_compiled"]


def test_every_run_starts_afresh_and_keeps_its_result(rows):
    assert set(rows.status) == {"ok"}
    assert [json.loads(details)["sizes"] for details in rows.details["hoards"]] == [[1] * 5] * 2


def test_a_row_keeps_the_start_and_the_end_of_the_output(rows):
    output = rows.output["prints", 1]
    assert output.startswith("line 0\nline 1\n")
    assert "line 2999\n" in output
    assert "the end\n" in output
    assert "bytes left out" in output
    assert 2 * KEPT_BYTES < len(output) < 2 * KEPT_BYTES + 50
    assert {line.split()[0] for line in rows.output["asks", 0].splitlines()} == {"a", "got"}
    assert rows.output[["ils", "draws"]].isna().all()


def test_a_row_has_what_its_algorithm_imported_and_called(rows):
    assert json.loads(rows.imports["prints", 0]) == {name: metadata.version(name) for name in ("numba", "numpy")}
    assert json.loads(rows.called["prints", 0]) == {"nehh": 1}
    assert json.loads(rows.details["prints", 0]) == {"3": {"(1, 2)": 5}}
    assert rows.index[rows.uncounted_children].get_level_values(0).tolist() == ["burns_in_children"] * 2


def test_the_ranking_names_a_false_claim_uncounted_children_and_each_other_doubt_once(out):
    ranking = hfsbench.rank(out)
    # Those on CPU time depend on the clock.
    claim, unspent, one_result, reconstruction, untuned, children = (
        note for note in ranking.notes if "median rival's CPU" not in note
    )
    assert "most of their budget left" in unspent
    assert "all seeds of asks and prints gave one result" in one_result
    assert reconstruction.startswith("ils is a reconstruction")
    assert untuned.startswith("ils ran with default parameters")
    assert claim.startswith("claims_too_much claimed a false lower bound in 2 runs")
    assert children.startswith("burns_in_children started child processes in 2 runs")
    assert hfsbench.rank(out, algorithms=["claims_too_much", "draws"], reference="lower-bound").notes[0] == claim


def test_the_ranking_says_when_versions_and_revisions_differ(out, tmp_path):
    notes = notes_after(out, tmp_path, imports='{"numba": "0.1"}', called='{"nehh": 7}')
    assert "different versions of numba: 0.1 for " in notes
    assert "different revisions of nehh: 1 for asks and prints; 7 for asks and prints" in notes
    assert "numpy" not in notes


def test_the_ranking_says_when_a_users_runs_are_from_before_and_after_the_rules(out, tmp_path):
    notes = notes_after(out, tmp_path, hfsbench_version="0.1.0", imports=None)
    assert "draws mixes runs from before and after" in notes
    assert "ils mixes" not in notes
