"""The machine and the packages behind a run."""

import contextlib
import json
import os
import platform
import socket
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

from hfsbench._source_digest import source_digest
from hfsbench._version import __version__
from hfsbench.algorithms.core.builtins import builtin_modules
from hfsbench.platform.workers.cgroups import cpu_quota

_PACKAGES = ("numpy", "numba", "llvmlite", "ortools", "ray")


@cache
def packages() -> dict[str, str]:
    """The versions that can change a result, which all nodes must share."""
    code = source_digest("hfsbench.platform.workers.runner", "hfsbench.compiled", *builtin_modules())
    found = {
        "hfsbench": f"{__version__} (code {code[:8]})",
        "python": ".".join(platform.python_version_tuple()[:2]),
    }
    for name in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


@cache
def provenance() -> dict[str, str]:
    """This machine's columns of a row."""
    return {
        "host": socket.gethostname(),
        "cpu_model": _cpu_model(),
        "hfsbench_version": __version__,
        "packages": json.dumps(packages()),
    }


def differences(provenance: dict[str, str]) -> str:
    """How another node's packages differ from ours, in words. Empty if they do not."""
    ours, theirs = packages(), json.loads(provenance["packages"])
    listed = [
        f"{name} {theirs.get(name, 'missing')} where the driver has {ours.get(name, 'none')}"
        for name in ours | theirs
        if ours.get(name) != theirs.get(name)
    ]
    return f"the node {provenance['host']} has {', and '.join(listed)}" if listed else ""


def local_cores() -> int:
    """The cores that this process may use, within the quota of its container or job."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min(cores, cpu_quota() or cores)))


def _cpu_model() -> str:
    with contextlib.suppress(OSError):
        if platform.system() == "Darwin":
            return subprocess.getoutput("sysctl -n machdep.cpu.brand_string")
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            key, _, value = map(str.strip, line.partition(":"))
            if key == "model name":
                return value
            if key == "CPU part":
                return f"{platform.machine()} part {value}"
    return platform.machine()
