"""A session whose runs are made in this process and kept in memory, for studies of very many short runs."""

from collections import deque
from collections.abc import Iterable
from typing import Any

from hfsbench.algorithms.solving.execute import execute
from hfsbench.platform.session import RunSpec
from hfsbench.platform.workers.outcomes import failure_of

Row = dict[str, Any]
_EMPTY = dict.fromkeys(("error", "value", "evaluations", "cpu_seconds", "trace_makespan"))


class InProcess:
    """``rows`` has the runs that were made, by id."""

    def __init__(self, workers: int = 1) -> None:
        self.workers = workers
        self.rows: dict[str, Row] = {}
        self._asked: deque[RunSpec] = deque()

    @property
    def outstanding(self) -> int:
        return len(self._asked)

    def submit(self, spec: RunSpec) -> str:
        self._asked.append(spec)
        return spec.run_id

    def next_finished(self) -> tuple[RunSpec, Row]:
        # The last comes first where there are several workers: runs end in no fixed order.
        spec = self._asked.pop() if self.workers > 1 else self._asked.popleft()
        return spec, self.row(spec)

    def run_all(self, specs: Iterable[RunSpec]) -> list[Row]:
        return list(map(self.row, specs))

    def row(self, spec: RunSpec) -> Row:
        if spec.run_id not in self.rows:
            self.rows[spec.run_id] = _EMPTY | {"run_id": spec.run_id} | _outcome(spec)
        return self.rows[spec.run_id]


def _outcome(spec: RunSpec) -> Row:
    try:
        result = execute(spec.instance, spec.algorithm, spec.budget, spec.seed)
    except Exception as error:
        return failure_of(error)
    cost = {"evaluations": result.evaluations, "cpu_seconds": result.cpu_seconds}
    return {"status": "ok", "value": result.value, "trace_makespan": [result.trace[0][-1]], **cost}
