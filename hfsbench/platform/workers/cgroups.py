"""The CPU quota that a container or a scheduler sets for this process, through cgroups of version 1 or 2."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def cpu_quota(process: Path = Path("/proc/self")) -> float | None:
    """In cores. Groups nest, as a step does in its SLURM job, and the tightest quota on the way up holds."""
    try:
        return min(filter(None, map(_quota_in, _groups(process))), default=None)
    except (OSError, ValueError):
        return None


def _groups(process: Path) -> Iterator[Path]:
    """The folders of the process's group and of those above it, as far as they are mounted."""
    own = {}
    for line in (process / "cgroup").read_text(errors="surrogateescape").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in (process / "mountinfo").read_text(errors="surrogateescape").splitlines():
        mount, _, system = line.partition(" - ")
        if group_here := own.get(system.partition(" ")[0]):
            top, folder = (_unescaped(field) for field in mount.split(" ")[3:5])
            # A container may be told its group's name on the host, and have only that group mounted.
            inside = group_here.relative_to(top) if group_here.is_relative_to(top) else PurePosixPath()
            yield from (Path(folder, part) for part in (inside, *inside.parents))


def _quota_in(group: Path) -> float | None:
    for files in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
        with contextlib.suppress(OSError, ValueError):  # Without a quota, version 2 says "max" and version 1 says -1.
            quota, period = (int(word) for file in files for word in (group / file).read_text().split())
            if quota > 0:
                return quota / period
    return None


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)
