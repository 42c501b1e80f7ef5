"""Private copies of users' files. A folder is named after its content, so nothing in it can be stale."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from hfsbench._cache import cache_folder


def copy_out(digest: str, files: Mapping[str, bytes]) -> Path:
    """A folder that holds these files: in the cache, or a temporary one if that cannot be written."""
    try:
        return _fill(cache_folder().absolute() / "algorithms" / digest, files)
    except OSError:
        folder = tempfile.mkdtemp(prefix="hfsbench-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return _fill(Path(folder), files)


def _fill(folder: Path, files: Mapping[str, bytes]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = folder / name
        if path.is_file() and path.read_bytes() == content:
            continue
        # Other workers on this node may be writing or running the same file.
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as draft:
            draft.write(content)
            os.fchmod(draft.fileno(), 0o500)
        Path(draft.name).replace(path)
    return folder
