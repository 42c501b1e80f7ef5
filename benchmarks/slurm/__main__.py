"""Takes one sweep through all that SLURM can do to a job, and fails unless its rows are an undisturbed sweep's.

docs/deploy.md has the command. After a failure, the folder with the job's and the daemons' logs is kept.
"""

import shutil
import signal
import sys
import tempfile
from pathlib import Path

import psutil

import hfsbench
from benchmarks.slurm.daemons import NODES, Slurm, obstacle, running_slurm
from tests.deploy import jobs
from tests.platform.sweeps import eventually

SEEDS = 600
# Each look starts programs and reads the rows, with CPU that the job needs.
PATIENCE, PAUSE = 400, 1
ENDS = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT")


class Job:
    def __init__(self, slurm: Slurm, folder: Path, **variables: str) -> None:
        self.slurm, self.folder = slurm, folder
        options = ("--parsable", f"--nodes={len(NODES)}", "--cpus-per-task=1")
        command = ("sbatch", *options, jobs.SCRIPT, "experiment.toml", "results")
        self.id = slurm.run(*command, cwd=folder, **jobs.ON_LOOPBACK, **variables).strip()

    @property
    def restarts(self) -> int:
        return int(self.slurm.show(self.id)["Restarts"])

    @property
    def state(self) -> str:
        return self.slurm.show(self.id)["JobState"]

    @property
    def log(self) -> str:
        return (self.folder / f"slurm-{self.id}.out").read_text()

    @property
    def head(self) -> psutil.Process:
        (head,) = (each for each in jobs.processes_of(self.folder) if each.info["name"] == "gcs_server")
        return head

    def wait_for(self, condition) -> None:
        eventually(lambda: condition() or self.state in ENDS, PATIENCE, PAUSE)
        assert condition(), f"job {self.id} is {self.state}"

    def wait_for_all_nodes_to_work(self) -> None:
        self.wait_for(lambda: jobs.nodes_at_work(self.folder, self.restarts) == set(NODES))
        of_ray = [each for each in jobs.processes_of(self.folder) if each.info["name"] not in ("srun", "slurmstepd")]
        assert jobs.listening_addresses(of_ray) == {"127.0.0.1"}

    def ending(self) -> tuple[str, str]:
        eventually(lambda: self.state in ENDS and self.slurm.is_idle(), PATIENCE, PAUSE)
        eventually(lambda: not jobs.processes_of(self.folder), 30)
        return self.state, self.slurm.show(self.id)["ExitCode"]

    def limit_time(self, minutes: int) -> None:
        self.slurm.run("scontrol", "update", f"JobId={self.id}", f"TimeLimit={minutes}")


def near_time_limit(job: Job) -> None:
    minutes_run = int(job.slurm.show(job.id)["RunTime"].split(":")[1])
    job.limit_time(minutes_run + 2)


def requeue(job: Job) -> None:
    job.slurm.run("scontrol", "requeue", job.id)


def cancel_step(job: Job) -> None:
    steps = job.slurm.run("squeue", "--steps", "--noheader", "--format=%i", f"--jobs={job.id}").split()
    job.slurm.run("scancel", *(step for step in steps if not step.endswith("batch")))


def kill_head(job: Job) -> None:
    job.head.kill()


def freeze_head(job: Job) -> None:
    job.head.suspend()


# What the job's log must say after each.
DISTURBANCES = {
    "time-limit": (near_time_limit, "The time limit is near"),
    "requeue": (requeue, "DUE TO JOB REQUEUE"),
    "cancelled-step": (cancel_step, "All workers ended"),
    "killed-head": (kill_head, "goes back in the queue"),
    "frozen-head": (freeze_head, "goes back in the queue"),
}
# The time limit comes twice, since SLURM must signal again after a requeue.
EVERYTHING = ["broken-node", *DISTURBANCES, "time-limit"]


def disturb(job: Job, name: str) -> None:
    disturbance, message = DISTURBANCES[name]
    job.wait_for_all_nodes_to_work()
    restarts, said, rows = job.restarts, job.log.count(message), set(jobs.stored(job.folder).finished_at)
    disturbance(job)
    job.wait_for(lambda: job.restarts == restarts + 1 and job.state == "PENDING")
    job.limit_time(60)
    assert job.log.count(message) > said, f"the log lacks {message!r}"
    assert rows <= set(jobs.stored(job.folder).finished_at)
    print(f"{name}: requeued with {len(jobs.stored(job.folder))} rows stored")


def try_a_broken_node(slurm: Slurm, folder: Path) -> None:
    job = Job(slurm, folder, BROKEN_NODES="node2", JOIN_SECONDS="90")
    assert (*job.ending(), job.restarts) == ("FAILED", "2:0", 0)
    assert "1 of 2 nodes joined" in job.log
    assert "Not all of node[1-2] joined" in job.log
    print("broken-node: the job stops with a message and status 2")


def take_through_slurm(slurm: Slurm, folder: Path, disturbances: list[str]) -> None:
    job = Job(slurm, folder)
    for name in disturbances:
        disturb(job, name)
    job.wait_for_all_nodes_to_work()
    slurm.run("scancel", job.id)
    assert (job.ending()[0], job.restarts) == ("CANCELLED", len(disturbances))
    print(f"scancel: the job stays cancelled, with {len(jobs.stored(folder))} rows stored")

    (folder / "hurry").touch()
    slurm.run("scontrol", "update", "NodeName=node1", "NodeAddr=localhost")
    job = Job(slurm, folder)
    assert job.ending() == ("COMPLETED", "0:0")
    assert f"StepId={job.id}.1 " in (slurm.folder / "slurmd.log").read_text(), "no other node was asked"
    print("a NodeAddr that is a name for loopback: another node gives the address, and the sweep finishes")


def compare_with_undisturbed(folder: Path) -> None:
    hfsbench.sweep(folder / "experiment.toml", folder / "undisturbed/results", workers=1, progress=False)
    columns = ["run_id", "seed", "status", "makespan"]
    ours, expected = (
        jobs.stored(each)[columns].sort_values("seed").to_numpy().tolist() for each in (folder, folder / "undisturbed")
    )
    assert ours == expected
    assert [row[2] for row in ours] == ["ok"] * SEEDS
    print(f"all {SEEDS:,} rows are an undisturbed sweep's")


def main() -> None:
    faults = sys.argv[1:] or EVERYTHING
    if not set(faults) <= set(EVERYTHING):
        sys.exit(f"Name no fault for all of them, or some of: {' '.join(dict.fromkeys(EVERYTHING))}")
    if reason := obstacle():
        sys.exit(reason)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the daemons end too.
    home = Path(tempfile.mkdtemp(prefix="slurm")).resolve()
    home.chmod(0o755)  # munged demands that all can reach its socket.
    folder = home / "job"
    folder.mkdir()
    jobs.write_experiment(folder, SEEDS)
    with running_slurm(home) as slurm:
        print(slurm.run("sbatch", "--version").strip(), "in", home)
        if "broken-node" in faults:
            try_a_broken_node(slurm, folder)
        take_through_slurm(slurm, folder, [name for name in faults if name in DISTURBANCES])
    compare_with_undisturbed(folder)
    shutil.rmtree(home)


if __name__ == "__main__":
    main()
