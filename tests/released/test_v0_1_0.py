"""What release 0.1.0 stored opens whole and resumes with nothing redone, and what it offered is still there.

make_fixtures.py made the files. CI also runs v0_1_0/program.py, against the installed wheel.
"""

import json
import runpy
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.algorithms.core.identity import builtin_code
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.results.store.schema import SCHEMA
from tests.released.make_fixtures import STUDIES, surface

HOME = Path(__file__).with_name("v0_1_0")
EXPECTED = json.loads((HOME / "expected.json").read_text())
RELEASED = json.loads((HOME / "surface.json").read_text())


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    for folder in ("project", "stored"):
        shutil.copytree(HOME / folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def rows(folder):
    return pd.read_parquet(Path(folder, "runs")).set_index("run_id").sort_index()


def new_rows(folder):
    """Those that this release added, once it is sure that the old ones are all there as they were."""
    before, now = rows(HOME / "stored" / folder), rows(folder)
    pd.testing.assert_frame_equal(now.loc[before.index, before.columns], before)
    assert now.index.is_unique
    assert set(SCHEMA.names) == {"run_id", *now.columns}
    assert not Path(folder, "damaged").exists()
    return now.drop(before.index)


def figures(folder):
    return hfsbench.rank(folder).algorithms[["algorithm", "mean_rpd", "runs"]].to_dict("records")


def test_a_finished_sweep_ranks_as_it_did_and_has_nothing_to_do():
    assert figures("finished") == EXPECTED["ranking"]
    summary = hfsbench.sweep("sweep.toml", "finished")
    assert (summary.ok, summary.ran, len(new_rows("finished"))) == (20, 0, 0)


def test_a_half_finished_sweep_makes_the_rest_as_that_release_would_have():
    assert hfsbench.sweep("sweep.toml", "half", workers=2).ran == len(new_rows("half")) == 9
    assert rows("half").makespan.equals(rows("finished").makespan)
    assert rows("half").revisions.notna().sum() == 9


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_in_mid_search_ends_as_that_release_would_have_ended_it(name):
    journal = Path(f"study-{name}/optuna.log").read_bytes()
    tuning = hfsbench.tune(f"study-{name}.toml", f"study-{name}", workers=2)
    assert (tuning.trials.mean_rpd.tolist(), tuning.parameters) == (
        EXPECTED["trials"][name],
        EXPECTED["parameters"][name],
    )
    assert Path(f"study-{name}/optuna.log").read_bytes().startswith(journal)
    key = ["algorithm", "instance_hash", "seed"]
    assert new_rows(f"study-{name}")[key].merge(rows(HOME / f"stored/study-{name}")[key]).empty


def test_a_board_gives_the_same_standing_without_a_run():
    assert hfsbench.leaderboard("board.toml", add="search.py:search", out="board").newcomers == EXPECTED["newcomers"]
    assert new_rows("board/results").empty


@pytest.mark.parametrize("suffix", ["json", "json.gz", "csv", "xlsx"])
def test_a_schedule_file_passes_the_check(suffix):
    assert hfsbench.check(hfsbench.read("shop.json"), f"schedule.{suffix}") == EXPECTED["makespan"]


def test_the_first_revision_of_each_built_in_has_the_fingerprint_that_it_had():
    assert {name: builtin_code(name) for name in EXPECTED["fingerprints"]} == EXPECTED["fingerprints"]


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a function's fingerprint is of its bytecode")
def test_a_function_from_a_script_has_the_fingerprint_that_it_had():
    assert find_algorithm(runpy.run_path(str(HOME / "held.py"))["search"]).fingerprint == EXPECTED["held"]


def test_a_new_revision_redoes_the_built_in_and_its_callers_and_says_why(revise, capsys):
    revise("ils")
    assert hfsbench.sweep("sweep.toml", "finished", dry_run=True).ran == 12
    labels = "ils-d3", "search", "borrowed"  # The last two share a file, and a file is one piece of code.
    cause = "ils went from revision 1 to 99 (it now starts elsewhere)"
    assert capsys.readouterr().err.splitlines()[:-1] == [
        f"{label} is run again, since {cause}. The folder keeps its 4 earlier rows." for label in labels
    ]
    with pytest.raises(InputError, match="from before ils went from revision 1 to 99"):
        hfsbench.tune("study-builtin.toml", "study-builtin")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("moves.py", "first", "one", "search is run again, since its code changed."),
        ("sweep.toml", "d = 3", "d = 4", "ils-d3 is run again, since its parameters changed."),
        ("sweep.toml", "= 300", "= 400", "nehh is run again, since its budget changed."),
        ("sweep.toml", '"ils", label = "ils-d3", d = 3', '"ig", label = "ils-d3"', "that label stood for ils."),
    ],
)
def test_a_sweep_names_the_change_for_which_it_runs_again(file, old, new, words, capsys):
    Path(file).write_text(Path(file).read_text().replace(old, new))
    hfsbench.sweep("sweep.toml", "finished", dry_run=True)
    assert words in capsys.readouterr().err


def test_every_argument_and_option_is_still_there():
    now = surface([])
    for name, arguments in RELEASED["arguments"].items():
        positional = [argument for argument in arguments if argument[1] == "POSITIONAL_OR_KEYWORD"]
        assert now["arguments"][name][: len(positional)] == positional, name
        added = [argument for argument in now["arguments"][name] if argument not in arguments]
        assert len(now["arguments"][name]) - len(added) == len(arguments), name
        assert not [each for each in added if "_empty" in each[2] and not each[1].startswith("VAR_")], name
    for command, options in RELEASED["options"].items():
        assert set(options) <= set(now["options"][command]), command
