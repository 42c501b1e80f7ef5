"""Any executable as an algorithm: what is sent with it, and what its fingerprint covers."""

import hashlib
import os
import pickle
import shlex
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.first_release import PROGRAM_PROTOCOL_CODE
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.plugins.builtin_calls import builtins_called
from hfsbench.algorithms.plugins.copies import copy_out
from hfsbench.algorithms.plugins.mounts import files_in
from hfsbench.algorithms.plugins.programs.protocol import run_program
from hfsbench.algorithms.plugins.scanning import Scan
from hfsbench.algorithms.plugins.users_algorithm import UsersAlgorithm, code_digest, users_algorithm
from hfsbench.instances.instance import Instance


@dataclass(frozen=True)
class _Command:
    """``installed`` is the hash of a program that every node must have, and None for one among the ``files``."""

    words: tuple[str, ...]
    files: Mapping[str, bytes]
    installed: str | None

    @property
    def digest(self) -> str:
        files = (part for file in sorted(self.files.items()) for part in file)
        program = self.installed or self.words[0]
        return code_digest(PROGRAM_PROTOCOL_CODE, program, repr(self.words[1:]), *files)


def command_algorithm(words: object, further: object, base: Path) -> UsersAlgorithm:
    """A command line as an algorithm. The files that it names are sent along, as are the ``further`` ones."""
    program, *arguments = _texts(_split(words) if isinstance(words, str) else words, "command") or [""]
    path, installed = _find_program(program, base)
    sent = _Files(base)
    first = program if installed else sent.add(path)
    rest = [sent.add(base / word) if os.path.isfile(base / word) else word for word in arguments]  # noqa: PTH113
    name = Path(next(iter(sent.content), program)).stem
    for extra in _texts(further, "files"):
        sent.add_all(base / extra)
    if installed and "/" in program:
        first = str(path)
    command = _Command((first, *rest), sent.content, _hash(path) if installed else None)
    recipe = partial(pickle.dumps, partial(_function, command))
    return users_algorithm(
        name, _function(command), command.digest, builtins_called(command.files), recipe, given_as="program"
    )


def _function(command: _Command) -> Callable[..., None]:
    folder = copy_out(command.digest, command.files)
    program = _same_program(command.words[0], command.installed) if command.installed else folder / command.words[0]

    def search(instance: Instance, run: Run, /, **parameters: Any) -> None:
        """An external program."""
        run_program([str(program), *command.words[1:]], folder, instance, run, parameters)

    return search


def _split(line: str) -> list[str]:
    try:
        return shlex.split(line)
    except ValueError as error:
        raise InputError(f"command {line!r}: {str(error).lower()}") from None


def _texts(values: object, key: str) -> list[str]:
    if isinstance(values, list | tuple) and all(isinstance(each, str | int | float | Path) for each in values):
        texts = [str(each) for each in values]
        if not any("\0" in text for text in texts):
            return texts
    raise InputError(f'{key} must be a list of texts, such as ["./solver"], not {values!r:.60}')


def _find_program(program: str, base: Path) -> tuple[Path, bool]:
    """The program's path, and whether it is part of an installation, outside of which a copy would not work."""
    if not program:
        raise InputError('a command starts with a program, as in ["./solver"]')
    path = Path(os.path.abspath(base / Path(program).expanduser()))  # noqa: PTH100
    if not path.is_file():
        if "/" not in program and (found := shutil.which(program)):
            return Path(found).absolute(), True
        beside = sorted(each.name for each in path.parent.glob("*") if each.is_file() and os.access(each, os.X_OK))
        where = str(path.parent) if "/" in program else f"{path.parent} and PATH"
        raise unknown("program", path.name, beside, where)
    if not os.access(path, os.X_OK):
        raise InputError(f"{path}: it is not executable. Compile it, run chmod +x, or put its interpreter first")
    in_bin = Path(program).is_absolute() and path.parent.name in ("bin", "sbin") and not path.is_relative_to(base)
    return path, in_bin or (path.parent.parent / "pyvenv.cfg").is_file()


def _same_program(program: str, digest: str) -> Path:
    found = shutil.which(program)
    if found is None or _hash(Path(found)) != digest:
        state = "has no such program" if found is None else "has another build of it than the driver"
        raise InputError(f"{program}: this node {state}. Install the same on every node")
    return Path(found).absolute()


def _hash(path: Path) -> str:
    return hashlib.sha256(_read(path)).hexdigest()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


class _Files:
    """Files by their paths in the program's working folder: as under ``base``, and others in numbered folders."""

    def __init__(self, base: Path) -> None:
        self._folders = {Path(os.path.normpath(base)): Path()}
        self.content: dict[str, bytes] = {}

    def add(self, path: Path) -> str:
        """Take a file, and with a Python script the modules beside it that it imports."""
        path = Path(os.path.normpath(path))
        name = self._keep(path)
        if path.suffix == ".py":
            scan = Scan([path.parent])
            scan.add(path.stem, path)
            for module in scan.modules.values():
                if module.content is not None and module.path.is_relative_to(path.parent):
                    self._keep(module.path)
        return name

    def add_all(self, path: Path) -> None:
        for file in sorted(files_in(path)) if path.is_dir() else [path]:
            if "__pycache__" not in file.parts:
                self.add(file)

    def _keep(self, path: Path) -> str:
        if not any(map(path.is_relative_to, self._folders)):
            self._folders[path.parent] = Path(f"outside-{len(self._folders)}")
        folder = next(filter(path.is_relative_to, self._folders))
        name = str(self._folders[folder] / path.relative_to(folder))
        self.content[name] = _read(path)
        return name
