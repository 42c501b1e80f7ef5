"""A board: instances, seeds, a budget and rivals, fixed in a TOML file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.builtins import RIVALS
from hfsbench.files.settings import read_toml, validated
from hfsbench.files.text import about
from hfsbench.instances.sources import resolve
from hfsbench.platform.plans.entries import algorithms_in, told_apart
from hfsbench.platform.plans.experiment import Experiment, refuse_mixed_objectives
from hfsbench.platform.plans.specs import configuration_of

SHIPPED = Path(__file__).with_name("shipped")


class BoardFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    description: str = ""
    instances: Any
    rivals: Any = RIVALS
    seeds: Any = 1
    budget: Any
    timeout: Any = None
    memory: Any = None


@dataclass(frozen=True)
class Board:
    """The experiment's algorithms are the rivals and the newcomers. ``entered`` has the label of each one added."""

    name: str
    description: str
    experiment: Experiment
    entered: list[str]

    @property
    def newcomers(self) -> list[str]:
        return list(dict.fromkeys(self.entered))


def shipped_boards() -> dict[str, Path]:
    """The path of each shipped board by its name, the standard one first."""
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"), key=lambda p: (p.stem != "standard", p.stem))}


def read_board_file(path: Path) -> BoardFile:
    return validated(BoardFile, read_toml(path), path)


def load_board(source: str | os.PathLike[str], newcomers: Sequence[Algorithm] = ()) -> Board:
    """A shipped board by its name, or a user's by its path."""
    path = _path_of(source)
    file = read_board_file(path)
    with about(source):
        with about("budget"):
            budget = Budget.from_dict(file.budget)
        with about("rivals"):
            rivals = [each for entry in _listed(file.rivals) for each in algorithms_in(entry, path.parent)]
        with about("instances"):
            instances = [instance for entry in _listed(file.instances) for instance in resolve(entry, path.parent)]
            refuse_mixed_objectives(instances, "board")
        labelled = told_apart([*rivals, *newcomers])
        rivals, newcomers = labelled[: len(rivals)], labelled[len(rivals) :]
        algorithms = _joined(rivals, newcomers, budget)
        experiment = Experiment(instances, algorithms, file.seeds, budget, file.timeout, memory=file.memory)
    return Board(path.stem, file.description, experiment, [each.label for each in newcomers])


def board_name(source: str | os.PathLike[str]) -> str:
    return _path_of(source).stem


def _path_of(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a board is a name or the path of a TOML file, not {source!r:.60}")
    boards = shipped_boards()
    if isinstance(source, str) and source.lower() in boards:
        return boards[source.lower()]
    if Path(source).suffix or os.path.isfile(source):  # noqa: PTH113 - Path's raises on a name that is too long
        return Path(source)
    raise unknown("board", os.fspath(source), boards)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _joined(rivals: list[Algorithm], newcomers: Sequence[Algorithm], budget: Budget) -> list[Algorithm]:
    """A newcomer that is on the board already is not entered twice."""
    algorithms = list(rivals)
    for newcomer in newcomers:
        namesake = next((each for each in algorithms if each.label == newcomer.label), None)
        if namesake is None:
            algorithms.append(newcomer)
        elif configuration_of(namesake, budget).version != configuration_of(newcomer, budget).version:
            raise InputError(f"another algorithm here is called {newcomer.label!r}. Give the newcomer a --label")
    return algorithms
