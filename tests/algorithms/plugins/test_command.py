"""Programs as algorithms."""

import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from hfsbench import InputError, Instance, ScheduleError, UnsupportedError, makespans, solve
from hfsbench.algorithms.solving.registry import algorithm_from_entry
from hfsbench.algorithms.solving.shipping import pack, unpack
from tests.platform.sweeps import eventually, is_alive

HERE = Path(__file__).parent


@pytest.fixture
def programs(tmp_path):
    return shutil.copytree(HERE / "programs", tmp_path / "programs")


def command(*words, base=HERE / "programs", **keys):
    return algorithm_from_entry({"command": list(words), **keys}, base)


def said(shop, *lines, evaluations=100):
    return solve(shop, command("./say.sh", *lines), evaluations=evaluations)


def test_the_request_is_the_documented_one():
    shop = Instance([2, 1, 2], [[4, 3, [5, None]], [2, 0, [6, 7]], [1, 1, 1]])
    algorithm = command("./fail.sh", rate=0.5, mode="two words", fast=True)
    with pytest.raises(RuntimeError, match=r"fail\.sh ended with status 3") as failure:
        solve(shop, algorithm, evaluations=50, seed=7)
    assert str(failure.value).partition("3. ")[2].splitlines() == [
        *("hfsbench 1", "seed 7", "evaluations 50", "lower_bound 12"),
        *("parameter fast true", "parameter mode two words", "parameter rate 0.5"),
        *("permutation 0", "jobs 3", "stages 3", "machines 2 1 2"),
        *("times", "4 4 3 5 0", "2 2 0 6 7", "1 1 1 1 1"),
    ]


def test_a_richer_shop_is_sent_with_all_its_data():
    shop = Instance(
        [2, 1],
        [[4, 3], [2, 2], [3, 3]],
        objective="tardiness",
        release=[0, 0, 5],
        due=[9, None, 12],
        weights=[1, 1, 3],
        families=[0, 1, 0],
        setups=[[[[0, 2], [4, 0]], [[0, 3], [5, 0]]], [[0, 1], [6, 0]]],
        initial_setups=[[1, 7], None],
        anticipatory=False,
    )
    with pytest.raises(RuntimeError) as failure:
        solve(shop, command("sh", "-c", "cat >&2; exit 3"), evaluations=50)
    lines = str(failure.value).splitlines()
    assert lines[lines.index("machines 2 1") + 1 : lines.index("times")] == [
        *("features release setups tardiness", "objective tardiness", "anticipatory 0"),
        *("release 0 0 5", "due 9 -1 12", "weights 1 1 3", "families 0 1 0"),
        *("setups 0 0 2 0 2 4 0", "setups 0 1 2 0 3 5 0", "setups 1 -1 2 0 1 6 0", "initial_setups 0 2 1 7"),
    ]


def test_a_program_must_say_that_it_handles_a_shops_features():
    shop = Instance([2, 1], [[4, 3], [2, 2], [3, 3]], objective="flowtime", flow="blocking")
    for lines in (["order 0 1 2"], ["supports flowtime", "schedule 0 2 0 7  0 0 0 2  1 0 0 4"]):
        with pytest.raises(UnsupportedError, match=r"not say that it handles .*blocking.*supports blocking flowtime"):
            said(shop, *lines)
    result = said(shop, "bound 28", "supports blocking flowtime", "order 0 1 2")
    assert (result.value, result.optimal) == (28, False)
    assert said(shop, "supports blocking flowtime", "bound 28", "order 0 1 2").optimal


def test_orders_count_as_the_program_says_and_other_lines_are_its_log(tiny):
    result = said(tiny, "Solver 3.1", "evaluations 7", "order 0 2 1\r", "", "evaluations 40")
    assert (result.algorithm, result.makespan, result.evaluations) == ("say", makespans(tiny, [[0, 2, 1]])[0], 40)
    assert result.trace[:, 0].tolist() == [7]


def test_a_solution_past_the_evaluation_budget_does_not_count(tiny):
    last, late = (said(tiny, "order 0 2 1", f"evaluations {count}", "order 1 2 0") for count in (100, 101))
    assert (last.makespan, last.evaluations) == (10, 100)
    assert (late.order.tolist(), late.evaluations, late.stop_reason) == ([0, 2, 1], 100, "evaluations")


def test_a_schedule_is_taken(tiny):
    assert said(tiny, "schedule 0 2 0 7  0 0 0 2  1 0 0 4").makespan == 10


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["nothing"], "no 'order' or 'schedule' line"),
        (["evaluations 101", "order 0 1 2"], "line within 100 evaluations"),
        (["order 0 1"], "has 2 values, but needs 3"),
        (["order 0 1 x"], "whole numbers"),
        (["order 0 1 1"], "permutation"),
        (["schedule 0 0 0 7  0 0 0 2  1 0 0 4"], "machine"),
        (["bound 11", "order 1 2 0"], "below the claimed lower bound"),
    ],
)
def test_a_wrong_answer_is_invalid(tiny, lines, message):
    with pytest.raises(ScheduleError, match=message):
        said(tiny, *lines)


def test_a_program_may_decline_a_shop(tiny):
    with pytest.raises(UnsupportedError, match="it needs one machine a stage"):
        said(tiny, "unsupported it needs one machine a stage")


def test_no_shell_reads_the_words(tiny, tmp_path):
    entry = {"command": f"./say.sh 'order 0 2 1' ; touch {tmp_path}/made $(touch {tmp_path}/made)"}
    solve(tiny, algorithm_from_entry(entry, HERE / "programs"), evaluations=5)
    assert not (tmp_path / "made").exists()


def test_the_time_of_a_detached_grandchild_counts_and_it_is_ended(tiny, tmp_path):
    result = solve(tiny, command(sys.executable, "tree.py", tmp_path / "note", 0.3), evaluations=5)
    assert result.cpu_seconds >= 0.3
    assert not psutil.pid_exists(int((tmp_path / "note").read_text().split()[0]))


def test_a_program_that_ignores_its_budget_is_stopped(tiny, tmp_path):
    result = solve(tiny, command(sys.executable, "tree.py", tmp_path / "note", 30), seconds=0.3)
    assert result.stop_reason == "seconds"
    assert 0.3 <= result.cpu_seconds < 15


@pytest.mark.parametrize("with_children", [False, True])
def test_nothing_is_left_when_the_worker_is_killed(tmp_path, with_children):
    (tmp_path / "packed").write_bytes(pack(command(sys.executable, "tree.py", tmp_path / "note", 30)))
    with subprocess.Popen([sys.executable, HERE / "worker.py", tmp_path / "packed"]) as started:
        worker = psutil.Process(started.pid)
        eventually((tmp_path / "note").exists)
        tree = worker.children(recursive=True)
        for process in [worker, *(worker.children() if with_children else ())]:
            process.kill()
    grandchild, folder = (tmp_path / "note").read_text().split(maxsplit=1)
    assert int(grandchild) in [process.pid for process in tree]
    eventually(lambda: not any(is_alive(process.pid) for process in tree))
    assert not Path(folder).exists()


@pytest.mark.parametrize("file", ["reader.py", "words.py", "data/order.txt"])
def test_a_script_its_modules_and_its_files_are_sent_and_fingerprinted(tiny, programs, edit, file):
    def found(base):
        return command(sys.executable, "reader.py", files=["data"], base=base)

    algorithm = found(programs)
    assert algorithm.fingerprint == found(HERE / "programs").fingerprint
    edit(programs / file, "\n", "\n\n")
    assert found(programs).fingerprint != algorithm.fingerprint
    shutil.rmtree(programs)
    assert solve(tiny, unpack(pack(algorithm)), evaluations=5).order.tolist() == [0, 2, 1]


def test_the_program_and_its_arguments_are_in_the_fingerprint(programs, edit):
    before = command("./say.sh", "a", base=programs).fingerprint
    assert command("./say.sh", "b", base=programs).fingerprint != before
    edit(programs / "say.sh", "Prints", "Says")
    assert command("./say.sh", "a", base=programs).fingerprint != before


def test_a_node_with_another_build_of_an_installed_program_is_refused(programs, tmp_path, edit, monkeypatch):
    monkeypatch.setenv("PATH", str(programs))
    packed = pack(command("say.sh", base=tmp_path))
    edit(programs / "say.sh", "Prints", "Says")
    with pytest.raises(InputError, match="another build"):
        unpack(packed)


def test_a_file_that_the_system_cannot_start_is_named(tiny, programs):
    (programs / "words.py").chmod(0o700)
    with pytest.raises(RuntimeError, match=r"words\.py .* cannot be started"):
        solve(tiny, command("./words.py", base=programs), evaluations=5)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"command": ["./sya.sh"]}, "unknown program 'sya.sh'. Did you mean 'say.sh'"),
        ({"command": ["./reader.py"]}, "not executable"),
        ({"command": []}, "starts with a program"),
        ({"command": 3}, "must be a list of texts"),
        ({"command": "./say.sh 'open"}, "no closing quotation"),
        ({"command": ["./say.sh"], "files": ["absent.txt"]}, "absent.txt: No such file"),
    ],
)
def test_a_wrong_command_gets_one_clear_error(entry, message):
    with pytest.raises(InputError, match=message):
        algorithm_from_entry(entry, HERE / "programs")
