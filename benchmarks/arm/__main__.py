"""Compile the kernels for 64-bit ARM under QEMU, and see whether the golden results repeat there.

It needs Debian 12 with qemu-user-static. Debian's arm64 Python and the aarch64 wheels are unpacked into a folder, and
nothing is installed. Emulated compiling is slow, so its code is kept in that folder, and the options take a subset.
"""

import argparse
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

QEMU, PYTHON = "qemu-aarch64-static", "3.11"
WHEELS = ["numba", "llvmlite", "numpy", "ortools", "cloudpickle", "platformdirs", "psutil", "pytest"]


def unpack_python(folder):
    """With lists and a cache of its own, apt leaves the system's alone."""
    state, root = folder / "apt", folder / "root"
    for part in ("lists/partial", "archives/partial"):
        (state / part).mkdir(parents=True, exist_ok=True)
    (state / "status").touch()
    settings = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Dir::State::Lists": state / "lists",
        "Dir::State::status": state / "status",
        "Dir::Cache": state,
    }
    apt = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in settings.items())]
    subprocess.run([*apt, "update"], check=True)
    wanted = [f"python{PYTHON}", "libstdc++6"]
    subprocess.run([*apt, "install", "--download-only", "--no-install-recommends", *wanted], check=True)
    for package in sorted((state / "archives").glob("*.deb")):
        subprocess.run(["dpkg-deb", "--extract", package, root], check=True)


def unpack_wheels(folder):
    """At the versions that run here."""
    platforms = [f"--platform=manylinux{tag}_aarch64" for tag in ("2014", "_2_26", "_2_27", "_2_28")]
    options = ["--quiet", "--upgrade", "--only-binary=:all:", f"--python-version={PYTHON}", *platforms]
    pinned = [f"{name}=={version(name)}" for name in WHEELS]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, "-t", folder / "wheels", *pinned], check=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other arguments go to benchmarks.arm.repeat.")
    parser.add_argument("--folder", type=Path, default=Path("out", "arm"))
    options, others = parser.parse_known_args()
    folder = options.folder.resolve()
    if not shutil.which(QEMU):
        raise SystemExit(f"{QEMU} is missing. Debian has it in qemu-user-static.")
    for unpack in (unpack_python, unpack_wheels):
        if not (done := folder / f"{unpack.__name__}.done").exists():
            unpack(folder)
            done.touch()
    root = folder / "root"
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA"))} | {
        "PYTHONHOME": str(root / "usr"),
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), str(folder / "wheels")]),
        "HFSBENCH_CACHE": str(folder / "cache"),
    }
    # The core of AWS's Graviton2: NEON, as on a Mac, and no SVE.
    python = [QEMU, "-cpu", "neoverse-n1", "-L", root, root / "usr" / "bin" / f"python{PYTHON}"]
    os.execvpe(QEMU, [*python, "-m", "benchmarks.arm.repeat", *others], environment)


if __name__ == "__main__":
    main()
