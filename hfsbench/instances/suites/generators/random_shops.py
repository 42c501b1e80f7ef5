"""Random shops with each kind of machine."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.suites.generators.naderi import draw_visits
from hfsbench.instances.suites.generators.rng import Stream

_SLOWEST_FACTOR = 3


class Span(NamedTuple):
    """Whole numbers to draw from, with both ends included."""

    low: int
    high: int


def _identical(stream: Stream, jobs: int, machines: int, times: Span) -> np.ndarray:
    return stream.integers(*times, jobs, 1)


def _uniform(stream: Stream, jobs: int, machines: int, times: Span) -> np.ndarray:
    """The first machine takes the drawn time, and each other one a whole multiple of it."""
    factors = stream.integers(1, _SLOWEST_FACTOR, machines)
    factors[-1] = max(factors[-1], 2)
    factors[0] = 1
    return stream.integers(*times, jobs, 1) * factors


def _unrelated(stream: Stream, jobs: int, machines: int, times: Span) -> np.ndarray:
    return stream.integers(*times, jobs, machines)


def _dedicated(stream: Stream, jobs: int, machines: int, times: Span) -> np.ndarray:
    return stream.integers(*times, jobs, 1) * (stream.integers(0, machines - 1, jobs, 1) == np.arange(machines))


STAGES: dict[str, Callable[[Stream, int, int, Span], np.ndarray]] = {
    "identical": _identical,
    "uniform": _uniform,
    "unrelated": _unrelated,
    "dedicated": _dedicated,
}


def random_shop(
    kind: str,
    seed: int,
    *,
    jobs: int = 20,
    stages: int | None = None,
    machines: Span | list[int] = Span(2, 4),  # noqa: B008 - a tuple
    times: Span = Span(1, 99),  # noqa: B008
    skip: float = 0.0,
    permutation: bool = False,
) -> Instance:
    """``machines`` is a span to draw each stage's count from, or the counts. ``skip`` is a probability."""
    if not 0 <= skip < 1:
        raise InputError(f"--skip is a probability from 0 to under 1, not {skip}")
    if not isinstance(machines, Span) and stages not in (None, len(machines)):
        raise InputError(f"--machines has {len(machines)} counts, but --stages is {stages}")
    stages = stages or (4 if isinstance(machines, Span) else len(machines))
    check_size(jobs, stages, max(machines))
    stream = Stream("random", kind, jobs, stages, seed)
    counts = stream.integers(*machines, stages).tolist() if isinstance(machines, Span) else machines
    check_stored_times(jobs * (stages if kind == "identical" else sum(counts)))
    visits = draw_visits(stream, jobs, stages, skip)
    tables = [STAGES[kind](stream, jobs, count, times) * visits[:, [at]] for at, count in enumerate(counts)]
    return from_tables(counts, tables, permutation=permutation)
