"""Users' files as they wrote them, without the entries that a mount adds and renames.

Kubernetes keeps the files of a ConfigMap or a Secret in a folder named after the time, such as
``..2026_01_02_03_04_05.678``. It links ``..data`` to that, and each of the user's names into ``..data``.
NFS keeps a deleted file that is still open under a name such as ``.nfs00000000012345670000089a``.
"""

import re
from collections.abc import Iterator
from pathlib import Path

_DATED = r"\.\.\d{4}(_\d\d){5}\.\d+"
_OF_A_MOUNT = re.compile(rf"{_DATED}|\.\.data(_tmp)?|\.nfs[0-9a-f]{{16,}}")


def files_in(folder: Path) -> Iterator[Path]:
    """The files at any depth. A link to a folder is followed only if Kubernetes made it."""
    for entry in folder.glob("*"):
        if _OF_A_MOUNT.fullmatch(entry.name):
            continue
        if entry.is_file():
            yield entry
        elif entry.is_dir() and (not entry.is_symlink() or entry.readlink() == Path("..data", entry.name)):
            yield from files_in(entry)


def resolved(path: Path) -> Path:
    """``path.resolve()``, but a ConfigMap's file keeps the path that it has at every mount."""
    return Path(*(part for part in path.resolve().parts if not re.fullmatch(_DATED, part)))
