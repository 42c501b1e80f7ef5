"""A real SLURM of two nodes on this machine's loopback addresses, with all its files in one folder."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
from collections.abc import Iterator
from pathlib import Path

import psutil

from tests.platform.sweeps import eventually

NODES = {"node1": "127.0.0.1", "node2": "127.0.0.2"}
_PROGRAMS = ("ip", "mungekey", "munged", "slurmctld", "slurmd", "sbatch")


class Slurm:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH"))}
        self.environment = inherited | {"SLURM_CONF": str(folder / "slurm.conf")}

    def run(self, *command: str | Path, cwd: Path | None = None, **variables: str) -> str:
        environment = self.environment | variables
        return subprocess.run(command, cwd=cwd, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout

    def show(self, job: str) -> dict[str, str]:
        return dict(re.findall(r"(\w+)=(\S*)", self.run("scontrol", "show", "job", job)))

    def is_idle(self) -> bool:
        return self.run("sinfo", "--noheader", "--Node", "--format=%T").split() == ["idle"] * len(NODES)


def obstacle() -> str | None:
    """Why SLURM cannot be started here, if it cannot."""
    if missing := [name for name in _PROGRAMS if not shutil.which(name)]:
        return f"Missing: {', '.join(missing)}. Install iproute2, slurmctld, slurmd, slurm-client and munge."
    if os.geteuid():
        return "slurmd needs root."
    if [name for name, device in psutil.net_if_stats().items() if device.isup] != ["lo"]:
        return "SLURM listens on every address, so run this on a network that has only loopback. See docs/deploy.md."
    return None


@contextlib.contextmanager
def running_slurm(folder: Path) -> Iterator[Slurm]:
    slurm = Slurm(folder)
    (folder / "slurm.conf").write_text(_settings(folder))
    slurm.run("mungekey", f"--keyfile={folder}/munge.key")
    with contextlib.ExitStack() as stack:

        def start(*command: str) -> None:
            log = stack.enter_context((folder / f"{command[0]}.log").open("a"))
            daemon = subprocess.Popen(command, cwd=folder, env=slurm.environment, stdout=log, stderr=log)
            stack.enter_context(daemon)
            stack.callback(daemon.terminate)

        # SLURM's look-ups fail, even of a number, while 127.0.0.1 is the only address that a device has.
        second = (f"{NODES['node2']}/8", "dev", "lo")
        slurm.run("ip", "address", "add", *second)
        stack.callback(slurm.run, "ip", "address", "delete", *second)
        files = (f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed"))
        start("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        eventually((folder / "munge.socket").exists, 30)
        start("slurmctld", "-D")
        for node in NODES:
            start("slurmd", "-D", "-N", node)
        eventually(slurm.is_idle, 60)
        try:
            yield slurm
        finally:
            # Steps outlive their slurmd.
            slurm.run("scancel", "--partition=all")
            eventually(lambda: not slurm.run("squeue", "--noheader"), 90)


def _settings(folder: Path) -> str:
    nodes = (
        f"NodeName={name} NodeAddr={address} Port={6820 + index} CPUs=1 RealMemory=2048"
        for index, (name, address) in enumerate(NODES.items())
    )
    lines = [
        "ClusterName=loopback",
        f"SlurmctldHost={socket.gethostname().partition('.')[0]}(127.0.0.1)",
        # cred_expire is also how long a requeued job waits.
        f"AuthInfo=socket={folder}/munge.socket,cred_expire=10",
        f"StateSaveLocation={folder}/state",
        f"SlurmctldPidFile={folder}/slurmctld.pid",
        f"SlurmdPidFile={folder}/%n.pid",
        f"SlurmdSpoolDir={folder}/%n",
        "SlurmdParameters=config_overrides",
        "ProctrackType=proctrack/linuxproc",
        "SelectType=select/cons_tres",
        "SelectTypeParameters=CR_CPU_Memory",
        "SchedulerParameters=sched_interval=2",
        "MailProg=/bin/true",
        *nodes,
        "PartitionName=all Nodes=ALL Default=YES",
    ]
    return "\n".join(lines) + "\n"
