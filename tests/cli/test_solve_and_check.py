import csv
import gzip
import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from hfsbench import InputError, ScheduleError, check, read, solve
from hfsbench.instances.schedules.schedule_files import certificate, write_schedule
from tests.shops import DATA, KINDS, random_shop

SAMPLES = DATA.parent / "instances" / "data" / "shops"
BAKERY = DATA.parents[1] / "examples" / "shops" / "bakery.csv"
UNRULY = DATA.parent / "cli" / "data" / "unruly.py"
QUICK = ("--algorithm", "nehh")
SEQUENCES = [[[1, 0], [2]], [[1, 2, 0]]]


@pytest.mark.parametrize(("name", "optimum"), [("a-wide.csv", 107), ("a-tenths-semicolons.csv", 10.7), ("b.json", 19)])
def test_solve_finds_the_optimum_of_a_sample(cli, name, optimum):
    code, out, err = cli("solve", SAMPLES / name, "--json", "--algorithm", "cp-sat", "--seconds", 30)
    assert (code, json.loads(out)["makespan"]) == (0, optimum)
    assert err.startswith("Read ")


def test_solve_says_what_it_read_and_prints_the_schedule_in_the_users_terms(cli):
    lines = cli("solve", BAKERY, *QUICK).out.splitlines()
    assert "6 jobs, 4 stages, identical machines (Mix ×1, Shape ×2, Bake ×2, Pack ×1), 1 skip" in lines[0]
    assert lines[4].split()[:2] == ["Mix", "0"]
    assert lines[4].split()[-2] == "0:00"
    assert lines[-2].startswith(f"Makespan {'{}:{:02}'.format(*divmod(solve(read(BAKERY), 'nehh').makespan, 60))},")


@pytest.mark.parametrize("suffix", [".json", ".json.gz", ".csv", ".xlsx"])
@pytest.mark.parametrize("shop", [BAKERY, SAMPLES / "a-tenths-semicolons.csv", SAMPLES / "hostile-names.csv"])
def test_check_takes_what_solve_writes(cli, tmp_path, shop, suffix):
    plan = tmp_path / "new folder" / f"plan{suffix}"
    makespan = json.loads(cli("solve", shop, *QUICK, "--json", "--out", plan).out)["makespan"]
    code, out, _ = cli("check", shop, plan, "--json")
    figures = {"value": makespan, "makespan": makespan}
    assert (code, json.loads(out)) == (0, {"feasible": True, "objective": "makespan", **figures})


def test_names_never_become_formulas(cli, tmp_path):
    for name in ("plan.csv", "plan.xlsx"):
        cli("solve", SAMPLES / "hostile-names.csv", *QUICK, "--out", tmp_path / name)
    assert "'=1+1" in {row["job_name"] for row in csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())}
    book = zipfile.ZipFile(tmp_path / "plan.xlsx")
    assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
    assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")


def test_the_gantt_chart_is_saved(cli, tmp_path):
    assert cli("solve", BAKERY, *QUICK, "--gantt", tmp_path / "plan.svg").code == 0
    assert "<svg" in (tmp_path / "plan.svg").read_text()


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("--out", "shop.csv", "the shop's own file"),
        ("--out", "link.csv", "the shop's own file"),
        ("--out", "plan.txt", ".json, .csv or .xlsx"),
        ("--out", "shop.csv/plan.csv", "is no folder"),
        ("--gantt", "plan.doc", ".svg"),
    ],
)
def test_a_bad_output_path_is_refused_before_the_run(cli, tmp_path, option, name, message):
    shop = shutil.copy(BAKERY, tmp_path / "shop.csv")
    (tmp_path / "link.csv").symlink_to(shop)
    code, _, err = cli("solve", shop, "--algorithm", f"{UNRULY}:broken", option, tmp_path / name)
    assert (code, message in err, shop.read_text()) == (2, True, BAKERY.read_text())


def test_an_algorithm_that_prints_leaves_the_json_whole():
    options = ["--json", "--algorithm", f"{UNRULY}:noisy", "--set", "greeting=good morning"]
    ran = subprocess.run([sys.executable, "-m", "hfsbench", "solve", BAKERY, *options], capture_output=True, text=True)
    assert json.loads(ran.stdout)["evaluations"] == 1
    assert "good morning" in ran.stderr
    assert "from below Python" in ran.stderr


def test_an_algorithm_that_raises_gives_a_short_message(cli):
    code, _, err = cli("solve", BAKERY, "--algorithm", f"{UNRULY}:broken")
    assert (code, err) == (1, "Error: the algorithm broken failed at unruly.py, line 13: KeyError: 'lost'\n")


@pytest.mark.parametrize(("setting", "message"), [("swarm", "NAME=VALUE"), ("swarn=4", "Did you mean 'swarm'")])
def test_a_bad_setting_is_refused(cli, setting, message):
    code, _, err = cli("solve", BAKERY, "--algorithm", "hpso", "--set", setting)
    assert (code, message in err) == (2, True)


def test_a_certificate_starts_everything_as_early_as_it_can(tiny, tmp_path):
    (tmp_path / "proof").write_bytes(gzip.compress(json.dumps({"makespan": 11, "sequences": SEQUENCES}).encode()))
    with pytest.raises(ScheduleError, match="stated makespan is 11, but the last operation ends at 10"):
        check(tiny, tmp_path / "proof")
    assert check(tiny, {"format_version": 1, "makespan": 10, "sequences": SEQUENCES}) == 10


@pytest.mark.parametrize("kind", KINDS)
def test_a_certificate_gives_its_schedules_makespan(kind):
    shop = random_shop(kind, 1)
    result = solve(shop, "nehh")
    assert check(shop, certificate(shop, result._schedule)) == result.makespan


@pytest.mark.parametrize(
    ("claims", "error", "message"),
    [
        ({"sequences": [[[1], [2]], [[1, 2, 0]]]}, ScheduleError, "job 0 is missing"),
        ({"sequences": [[[1, 0], [2, 0]], [[1, 2, 0]]]}, ScheduleError, "job 0 has 2 operations"),
        ({"sequences": [[[1, 0], [-1]], [[1, 2, 0]]]}, ScheduleError, "no job -1"),
        ({"sequences": [[[1], [0], [2]], [[1, 2, 0]]]}, ScheduleError, "has 2 machines"),
        ({"sequences": [[[1, 0.5], [2]], [[1, 2, 0]]]}, InputError, "whole numbers"),
        ({"sequences": SEQUENCES, "format_version": 2}, InputError, "newer"),
        ({"operations": [{"job": 0}]}, InputError, "must have job, stage"),
        ({"makespan": 10}, InputError, "either"),
    ],
)
def test_a_fault_is_told_from_unreadable_input(tiny, claims, error, message):
    with pytest.raises(error, match=message):
        check(tiny, claims)


def test_a_job_moved_by_its_name_alone_is_a_fault(tmp_path):
    shop, plan = read(SAMPLES / "b-long.csv"), tmp_path / "plan.csv"
    write_schedule(shop, solve(shop, "nehh")._schedule, plan)
    plan.write_text(plan.read_text().replace("Mix 1", "Mix 2"))
    with pytest.raises(ScheduleError, match="names 'Mix 2', but machine 0 is 'Mix 1'"):
        check(shop, plan)


@pytest.mark.parametrize(("second_start", "code"), [("4", 0), ("3", 1), ("soon", 2)])
def test_check_tells_the_verdict_by_its_exit_code_and_needs_no_numba(tmp_path, second_start, code):
    (tmp_path / "numba.py").write_text("raise ImportError")
    (tmp_path / "shop.txt").write_text("1 2\n1 1\n4\n3\n")
    (tmp_path / "plan.csv").write_text(f"job,stage,machine,start,end\n0,0,0,0,4\n0,1,0,{second_start},7\n")
    command = [sys.executable, "-m", "hfsbench", "check", "shop.txt", "plan.csv"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (ran.returncode, "Traceback" in ran.stderr) == (code, False)


def test_solve_on_two_cores_prints_only_json_and_repeats_its_checked_result(cli):
    arguments = ("solve", "taillard:ta011", "--algorithm", "ils", "--evaluations", 500, "--json")
    alone = json.loads(cli(*arguments).out)
    first, again = (json.loads(cli(*arguments, "--workers", 2).out) for _ in range(2))
    assert first["operations"] == again["operations"]
    assert first["evaluations"] == 2 * alone["evaluations"]
    assert check(read("taillard:ta011"), first) == first["makespan"] <= alone["makespan"]
