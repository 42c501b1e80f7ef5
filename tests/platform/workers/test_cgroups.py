import pytest

from hfsbench.platform.workers import provenance
from hfsbench.platform.workers.cgroups import cpu_quota


def version_1(cores):
    return {"cpu.cfs_quota_us": int(cores * 100_000) if cores else -1, "cpu.cfs_period_us": 100_000}


def version_2(cores):
    return {"cpu.max": f"{int(cores * 100_000) if cores else 'max'} 100000"}


@pytest.mark.parametrize(
    ("system", "controllers", "files"), [("cgroup", "cpu,cpuacct", version_1), ("cgroup2", "", version_2)]
)
@pytest.mark.parametrize(
    ("group", "mounted", "quotas", "expected"),
    [
        pytest.param("/", "/", {".": 1.5}, 1.5, id="a container with a namespace"),
        pytest.param("/docker/a1", "/docker/a1", {".": 3}, 3, id="a container without one"),
        pytest.param("/elsewhere", "/docker/a1", {".": 3}, 3, id="a group outside the mount"),
        pytest.param("/job/step/task", "/", {"job": 4, "job/step": 8, "job/step/task": 0, "other": 1}, 4, id="SLURM"),
        pytest.param("/job/step", "/", {"job": 4, "job/step": 2}, 2, id="a tighter step"),
        pytest.param("/job", "/", {".": 0, "job": 0}, None, id="no quota"),
    ],
)
def test_the_tightest_quota_above_the_process_holds(
    tmp_path, system, controllers, files, group, mounted, quotas, expected
):
    mount = tmp_path / "control groups"
    for name, cores in quotas.items():
        (mount / name).mkdir(parents=True, exist_ok=True)
        for file, content in files(cores).items():
            (mount / name / file).write_text(f"{content}\n")
    (tmp_path / "cgroup").write_text(f"1:{controllers}:{group}\n3:cpuset:/other\n")
    escaped = str(mount).replace(" ", r"\040")
    (tmp_path / "mountinfo").write_text(
        f"23 1 8:1 / / rw - ext4 /dev/sda1 rw\n33 23 0:30 {mounted} {escaped} rw shared:9 - {system} none rw\n"
    )
    assert cpu_quota(tmp_path) == expected


def test_a_system_without_cgroups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) is None


def test_a_quota_below_one_core_leaves_one_worker(monkeypatch):
    monkeypatch.setattr(provenance, "cpu_quota", lambda: 0.5)
    assert provenance.local_cores() == 1
