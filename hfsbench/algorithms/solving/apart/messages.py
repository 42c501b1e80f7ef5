"""What passes between a client and a template."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.solving.surroundings import Surroundings
from hfsbench.instances.instance import Instance


class Reporter(Protocol):
    """Made just before the run, in its process. It puts the outcome in a form that the client can unpickle."""

    def finished(self, result: Result) -> Any: ...

    def failed(self, error: BaseException) -> Any: ...


class Request(NamedTuple):
    """Unless ``preload``, each run loads the algorithm for itself."""

    packed: bytes
    label: str
    instance: Instance
    budget: Budget
    seed: int
    reporter: Callable[[Algorithm | None], Reporter]
    surroundings: Surroundings
    preload: bool = True


class Step(Enum):
    GO = auto()
    # Loading started threads or processes, which a fork would lack.
    UNFORKABLE = auto()


class Ready(NamedTuple):
    """The run's process waits for `Step.GO`."""

    pid: int


class Pulse(NamedTuple):
    """``progress`` changes while the run evaluates. ``paused`` is the wall time spent compiling and importing."""

    progress: float
    paused: float
    is_over: bool = False


class Answer(NamedTuple):
    report: Any
    paused: float = 0.0


class Death(NamedTuple):
    """The run's process ended before the run was over. The ``code`` is as `subprocess` gives it, if it is known."""

    code: int | None
