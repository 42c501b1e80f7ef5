"""`solve` for a user's algorithm: apart, as in a sweep, unless the caller could tell the difference."""

import os
import pickle
import resource
import sys
import traceback
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import cloudpickle

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.plugins.python.functions import content_digest
from hfsbench.algorithms.plugins.users_algorithm import UsersAlgorithm
from hfsbench.algorithms.solving.apart.client import Client
from hfsbench.algorithms.solving.apart.messages import Request
from hfsbench.algorithms.solving.apart.nursery import Nursery
from hfsbench.algorithms.solving.execute import check_seed, execute, is_data
from hfsbench.algorithms.solving.shipping import pack
from hfsbench.algorithms.solving.surroundings import Surroundings
from hfsbench.instances.instance import Instance

_LIMITS = resource.RLIMIT_FSIZE, resource.RLIMIT_AS, resource.RLIMIT_DATA


class RunsTraceback(Exception):
    """The cause of an error that arose in another process."""

    def __init__(self, text: str, frames: list[traceback.FrameSummary]) -> None:
        super().__init__(f"\n{text}")
        self.frames = frames


def solve_once(instance: Instance, algorithm: Algorithm, budget: Budget, seed: int) -> Result:
    if isinstance(algorithm, UsersAlgorithm) and (packed := _packed_to_go(algorithm)):
        check_seed(seed)
        reporter = _Reporter if algorithm.given_as == "file" else _FunctionsReporter
        request = Request(
            packed, algorithm.label, instance, budget, int(seed), reporter, Surroundings.here(one_thread=False)
        )
        if report := _client(os.getpid(), *map(resource.getrlimit, _LIMITS)).run(request).report:
            outcome, cause = pickle.loads(report)
            if cause:
                raise outcome from RunsTraceback(*cause)
            return replace(outcome, instance=instance)
    return execute(instance, algorithm, budget, seed)


def _packed_to_go(algorithm: UsersAlgorithm) -> bytes | None:
    """A function goes only for the order of its sets. An object among the parameters may be there to be changed."""
    settings = algorithm.settings.values()
    walks_texts = algorithm.walks_texts or any(isinstance(value, set | frozenset) for value in settings)
    lacks_order = walks_texts and os.environ.get("PYTHONHASHSEED") is None
    goes = algorithm.given_as == "file" or (algorithm.given_as == "function" and lacks_order)
    is_debugged = sys.gettrace() is not None and not {"bdb", "pydevd"}.isdisjoint(sys.modules)
    with suppress(InputError):
        return pack(algorithm) if goes and not is_debugged and all(map(is_data, settings)) else None
    return None


@cache
def _client(*_: object) -> Client:
    """A fork of this process needs its own, and so do other limits, which a nursery inherits once."""
    return Client(Nursery.started)


class _Reporter:
    def __init__(self, algorithm: Algorithm | None) -> None:
        self._algorithm = algorithm

    def finished(self, result: Result) -> bytes | None:
        kept = _sendable(result.details, None)
        if kept is None and result.details:
            kept = {key: _sendable(value, repr(value)) for key, value in result.details.items()}
        return cloudpickle.dumps((replace(result, instance=None, details=kept), None))  # type: ignore[arg-type]

    def failed(self, error: BaseException) -> bytes | None:
        places = traceback.extract_tb(error.__traceback__)
        frames = [traceback.FrameSummary(each.filename, each.lineno, each.name) for each in places]
        stand_in = RuntimeError(f"{type(error).__name__}: {error}")
        return cloudpickle.dumps((_sendable(error, stand_in), ("".join(traceback.format_exception(error)), frames)))


class _FunctionsReporter(_Reporter):
    """Reports nothing of a run that failed or changed its caller's variables. That is done again, in the caller."""

    def __init__(self, algorithm: Algorithm | None) -> None:
        super().__init__(algorithm)
        self._before = self._digest()

    def finished(self, result: Result) -> bytes | None:
        return super().finished(result) if self._digest() == self._before else None

    def failed(self, error: BaseException) -> None:
        return None

    def _digest(self) -> bytes | None:
        return content_digest(self._algorithm.function) if self._algorithm else None


def _sendable(value: Any, otherwise: Any) -> Any:
    try:
        pickle.loads(cloudpickle.dumps(value))
    except Exception:
        return otherwise
    return value
