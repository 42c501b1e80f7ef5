"""Getting a public suite's files into the user's cache. Nothing else in the package downloads anything."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from hfsbench._errors import InputError, unknown
from hfsbench.instances.suites import select, split
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.file_layouts import checksum
from hfsbench.instances.suites.public import ADDRESSES, PublicFile, public_files

_CONNECTIONS = 8
_TIMEOUT_SECONDS = 30
_LARGEST_FILE = 2**22


@dataclass
class Fetched:
    """Counts of files, and a sentence for each one that went wrong."""

    folder: Path
    wanted: int
    kept: int
    added: int = 0
    problems: list[str] = field(default_factory=list)

    @property
    def present(self) -> int:
        return self.kept + self.added


def fetch(spec: str, folder: Path | None = None, on_progress: Callable[[Fetched], None] = lambda _: None) -> Fetched:
    """Download the files that are missing or damaged, or copy them from ``folder``. Each must match its checksum."""
    files = _files(spec)
    if folder is not None and not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    missing = [file for file in files if file.content() is None]
    fetched = Fetched(files[0].path.parent, len(files), kept=len(files) - len(missing))
    try:
        fetched.folder.mkdir(parents=True, exist_ok=True)
        if folder is None:
            _download(missing, fetched, on_progress)
        else:
            _copy(missing, folder, fetched)
    except OSError as error:
        cause = f"{error.strerror}. HFSBENCH_CACHE chooses another folder."
        raise InputError(f"cannot write to {fetched.folder}: {cause}") from None
    if folder is not None and not fetched.present:
        raise InputError(f"{folder}: no file there has the checksum of a file of {spec}")
    return fetched


def _files(spec: str) -> list[PublicFile]:
    name = split(spec)[0]
    if name in SUITES and name not in ADDRESSES:
        raise InputError(f"{name} is built in, so there is nothing to fetch")
    if name not in ADDRESSES:
        raise unknown("public suite", name, ADDRESSES)
    wanted = {entry.name for entry in select(spec)}
    return [file for file in public_files(name) if file.name in wanted]


def _download(files: list[PublicFile], fetched: Fetched, on_progress: Callable[[Fetched], None]) -> None:
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    unreachable = threading.Event()

    def download(file: PublicFile) -> str | None:
        """The problem if there is one, "" if there is none, and None if the file was not tried."""
        if unreachable.is_set():
            return None
        try:
            pooch.retrieve(file.url, file.sha256, file.path.name, file.path.parent, downloader=downloader)
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", "with an error")
            if status == requests.codes.too_many_requests:
                unreachable.set()
            return f"{file.url}: the server answered {status}"
        except (requests.ConnectionError, requests.Timeout):
            unreachable.set()
            return f"{file.url}: the server cannot be reached"
        except requests.RequestException:
            return f"{file.url}: the download broke off"
        except ValueError:
            return f"{file.url}: the checksum is wrong, so the file was not kept"
        return ""

    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        for problem in pool.map(download, files):
            fetched.added += problem == ""
            fetched.problems += [problem] if problem else []
            on_progress(fetched)


def _copy(files: list[PublicFile], folder: Path, fetched: Fetched) -> None:
    """Files are known by their content, so their names and subfolders do not matter."""
    missing = {file.sha256: file for file in files}
    others = []
    for path, content in _contents(folder):
        if file := missing.pop(checksum(content), None):
            partial = file.path.with_suffix(f".{os.getpid()}.partial")
            partial.write_bytes(content)
            partial.replace(file.path)
            fetched.added += 1
        else:
            others.append(path)
    names = {file.path.name for file in missing.values()}
    fetched.problems += [
        f"{path}: the checksum is wrong, so it was not copied" for path in others if path.name in names
    ]


def _contents(folder: Path) -> Iterator[tuple[Path, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and path.stat().st_size <= _LARGEST_FILE and os.access(path, os.R_OK):
            # Git on Windows changes the line ends of what it checks out.
            yield path, path.read_bytes().replace(b"\r\n", b"\n")
