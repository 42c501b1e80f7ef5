"""A folder on disk or in S3, whose files are replaced whole or not at all."""

import contextlib
import os
import re
import uuid
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Union
from urllib.parse import parse_qsl, urlencode

from hfsbench._errors import InputError

Location = Union[str, os.PathLike[str], "Folder"]
_DRAFT = ".writing-"
_SCHEME = re.compile(r"([a-z][a-z0-9]+)://|(s3):/")


class StorageError(InputError):
    """A result folder cannot be read or written."""


class Folder:
    """``path`` is None in S3. Names are relative to the folder."""

    def __init__(self, location: Location) -> None:
        self.address: str = location.address if isinstance(location, Folder) else os.fspath(location)
        self.path: Path | None = None
        if isinstance(location, Folder) and location.path:
            self.path = location.path
        elif not (scheme := _SCHEME.match(self.address)):
            self.path = Path(self.address).expanduser().absolute()
        elif scheme[0].startswith("s3:"):
            with self._explained("reach the bucket"):
                self._s3, self._root = _s3_at(self.address[scheme.end() :])
        else:
            raise InputError(f"{self}: results go to a folder or to s3://bucket/prefix, not to {scheme[0]}")

    def __str__(self) -> str:
        # An address may carry a key and its secret.
        return self.address if self.path else re.sub(r"//.*@", "//", self.address)

    def has(self, name: str) -> bool:
        with self._explained(f"look for {name}"):
            if self.path:
                return (self.path / name).is_file()
            return bool(self._s3.get_file_info(f"{self._root}/{name}").is_file)

    def names(self, subfolder: str) -> list[str]:
        with self._explained(f"list {subfolder}"):
            if self.path:
                inside = self.path / subfolder
                return sorted(file.name for file in inside.iterdir()) if inside.is_dir() else []
            from pyarrow.fs import FileSelector

            found = self._s3.get_file_info(FileSelector(f"{self._root}/{subfolder}", allow_not_found=True))
            return sorted(file.base_name for file in found)

    def read(self, name: str) -> bytes:
        with self._explained(f"read {name}"):
            if self.path:
                return (self.path / name).read_bytes()
            # Its size and its bytes come in two requests, between which an object may be replaced.
            while True:
                with self._s3.open_input_file(f"{self._root}/{name}") as file:
                    content = file.read()
                if self._s3.get_file_info(f"{self._root}/{name}").size == len(content):
                    return content

    def write(self, name: str, content: bytes) -> None:
        with self._explained(f"write {name}"):
            if self.path:
                _replace(self.path / name, content, self.path / f"{_DRAFT}{uuid.uuid4().hex}")
            else:
                with self._s3.open_output_stream(f"{self._root}/{name}", compression=None) as file:
                    file.write(content)

    def create(self, name: str, content: bytes) -> bool:
        """True if this made the file, as only one of several callers can, on NFS too. S3 has no such step."""
        if not self.path:
            return False
        with self._explained(f"write {name}"):
            try:
                with (self.path / name).open("xb") as file:
                    file.write(content)
            except FileExistsError:
                return False
        return True

    def remove_drafts(self) -> None:
        """Remove the unfinished files that a killed writer left."""
        for draft in self.path.glob(f"{_DRAFT}*") if self.path else ():
            with contextlib.suppress(OSError):
                draft.unlink()

    def move(self, name: str, new_name: str) -> None:
        with self._explained(f"move {name}"):
            if self.path:
                (self.path / new_name).parent.mkdir(exist_ok=True)
                (self.path / name).replace(self.path / new_name)
            else:
                self._s3.move(f"{self._root}/{name}", f"{self._root}/{new_name}")

    def remove(self, name: str) -> None:
        with self._explained(f"remove {name}"):
            if self.path:
                (self.path / name).unlink()
            else:
                self._s3.delete_file(f"{self._root}/{name}")

    @contextlib.contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            raise StorageError(f"{self}: cannot {action}: {getattr(error, 'strerror', None) or error}") from None


def _replace(target: Path, content: bytes, draft: Path) -> None:
    # The draft lies outside runs/, where readers would find it.
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _s3_at(address: str) -> tuple[Any, str]:
    place, _, query = address.partition("?")
    options = dict(parse_qsl(query))
    if endpoint := os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL"):
        options.setdefault("endpoint_override", endpoint)
    # Without a region, Arrow asks Amazon for the bucket's.
    region = os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
    if region or "endpoint_override" in options:
        options.setdefault("region", region or "us-east-1")
    return _connected(f"s3://{place.rstrip('/')}?{urlencode(options)}")


@cache
def _connected(uri: str) -> tuple[Any, str]:
    # Unless told otherwise, Amazon's library asks the cloud's metadata address for a region and for keys.
    os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
    from pyarrow.fs import FileSystem

    return FileSystem.from_uri(uri)
