"""The lines that pass between hfsbench and a program. docs/add-a-program.md defines them."""

import itertools
import json
import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hfsbench._errors import ScheduleError, UnsupportedError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.search import add_improvement
from hfsbench.algorithms.plugins.programs.process import Process, log, started
from hfsbench.algorithms.plugins.programs.questions import answer
from hfsbench.instances.features import unsupported
from hfsbench.instances.instance import Instance, further_data
from hfsbench.instances.job_data import NEVER

VERSION = 1
_WORDS = b"unsupported", b"supports", b"bound", b"evaluations", b"order", b"schedule"
# A program that watches its own clock prints its last solution just after the time is up.
_GRACE = 1.004
_SHORTEST_WAIT, _LONGEST_WAIT = 0.001, 1.0


def run_program(program: Sequence[str], files: Path, instance: Instance, run: Run, settings: Mapping[str, Any]) -> None:
    """The run is charged for the program's process tree and for what it asks, but not for reading its solutions."""
    limit = ledger_of(run).seconds * _GRACE
    # The limit is kept here, so that a solution which arrives within the grace counts.
    ledger_of(run).charge_only_a_program()
    answers = _Answers(instance, run)
    _load_kernels(instance)
    with started(program, files, request(instance, run, settings)) as process:
        while not (process.ended or answers.over or (answers.seconds(process) >= limit and run.best is not None)):
            lines, questions = process.lines(_wait(limit - answers.seconds(process)))
            answers.take_all(lines, process)
            for question in questions:
                answers.reply(question, process)
    answers.count_all()
    answers.charge(process)
    # Once the run is over the program is stopped, so how it would have ended cannot matter.
    if process.status and not answers.over:
        raise RuntimeError(f"{Path(program[0]).name} {_ending(process.status)}. {process.errors}".strip())
    if run.best is None:
        late = f" within {run.evaluations:,} evaluations" if answers.over else ""
        raise ScheduleError(f"the program printed no 'order' or 'schedule' line{late}. {process.errors}".strip())


def _load_kernels(instance: Instance) -> None:
    """Load the decoder first. Loading it at the first answer would let the program run far past a short budget."""
    trial = Run(instance, Budget(evaluations=1), 0, 0)
    order = np.arange(instance.num_jobs)
    add_improvement(trial.search.state, trial.search.trace, trial.evaluate(order))


def request(instance: Instance, run: Run, settings: Mapping[str, Any]) -> bytes:
    budget = ledger_of(run).budget.evaluations, None if run.seconds_left is None else ledger_of(run).seconds
    lines = [
        f"hfsbench {VERSION}",
        f"seed {run.seed}",
        *(f"{name} {limit}" for name, limit in zip(("evaluations", "seconds"), budget, strict=True) if limit),
        f"lower_bound {run.lower_bound}",
        *(f"parameter {name} {_value(value)}" for name, value in sorted(settings.items())),
        f"permutation {instance.permutation:d}",
        f"jobs {instance.num_jobs}",
        f"stages {instance.num_stages}",
        f"machines {' '.join(map(str, instance.machines))}",
        *_feature_lines(instance),
        "times",
    ]
    times = np.hstack([instance.machine_times(stage) for stage in range(instance.num_stages)])
    return "\n".join([*lines, *(" ".join(map(str, row.tolist())) for row in times), ""]).encode()


def _feature_lines(instance: Instance) -> Iterator[str]:
    """The lines for a shop's further data. Each begins with a word, so a program can skip what it does not know."""
    if instance.features:
        yield f"features {' '.join(sorted(instance.features))}"
    for key, value in further_data(instance).items():
        if not isinstance(value, tuple):
            yield f"{key} {_words(np.where(value == NEVER, -1, value) if key == 'due' else value)}"
            continue
        for stage, table in enumerate(value):
            if table is not None and key == "setups":
                matrices = enumerate(table) if table.ndim == 3 else [(-1, table)]
                yield from (f"{key} {stage} {machine} {len(each)} {_words(each)}" for machine, each in matrices)
            elif table is not None:
                yield f"{key} {stage} {len(table)} {_words(table)}"


def _words(value: Any) -> str:
    return value if isinstance(value, str) else " ".join(map(str, np.ravel(value).astype(np.int64).tolist()))


def _value(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return value if isinstance(value, str) and value.isprintable() else json.dumps(value, default=str)


def _wait(seconds_left: float) -> float:
    """How long to wait for output: no longer than the budget would last if the program used every core."""
    if seconds_left <= 0:
        return _LONGEST_WAIT
    return min(max(seconds_left / (os.cpu_count() or 1), _SHORTEST_WAIT), _LONGEST_WAIT)


def _ending(status: int) -> str:
    return (
        f"ended with status {status}" if status > 0 else f"was ended by signal {-status} ({signal.strsignal(-status)})"
    )


class _Answers:
    """Hands a program's lines to the run. Lines that start with no word of ours are its own log."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self._instance, self._run = instance, run
        self._limit = ledger_of(run).budget.evaluations or np.iinfo(np.int64).max
        self._claimed = self._asked = 0
        self._asked_seconds = 0.0
        self._supported: list[str] = []

    @property
    def over(self) -> bool:
        run = self._run
        return self._claimed + self._asked > self._limit or run.evaluations_left == 0 or run.best == run.lower_bound

    def seconds(self, process: Process) -> float:
        return process.cpu_seconds + self._asked_seconds

    def charge(self, process: Process) -> None:
        ledger_of(self._run).add_cpu(self.seconds(process) - self._run.cpu_seconds)

    def reply(self, question: bytearray, process: Process) -> None:
        if not (self.over or process.ended):
            self.count_all()
            self.charge(process)
            run, evaluations, seconds = self._run, self._run.evaluations, self.seconds(process)
            process.reply(answer(self._instance, run, question.decode(errors="replace")))
            self._asked += run.evaluations - evaluations
            self._asked_seconds += max(0.0, run.cpu_seconds - seconds)

    def take_all(self, lines: list[bytearray], process: Process) -> None:
        is_ours = [b"".join(line.split(None, 1)[:1]) in _WORDS for line in lines]
        log(b"".join(line + b"\n" for line, ours in zip(lines, is_ours, strict=True) if not ours))
        for line in itertools.compress(lines, is_ours):
            self.charge(process)
            self._take(line)

    def _take(self, line: bytearray) -> None:
        word, *rest = line.decode(errors="replace").split() or [""]
        if word == "unsupported":
            raise UnsupportedError(" ".join(rest) or "the program does not support this shop")
        if word == "supports":
            self._supported += rest
        elif word == "bound":
            self._run.prove(_numbers(word, rest, 1)[0], holds_for=self._supported)
        elif word == "evaluations" and not self.over:
            self._claimed = max(self._claimed, int(_numbers(word, rest, 1)[0]))
            # The last of them may be the solution that follows.
            ledger_of(self._run).count_up_to(self._claimed + self._asked - 1)
        elif word == "order" and not self.over:
            self._need_support()
            self._run.evaluate(_numbers(word, rest, self._instance.num_jobs))
        elif word == "schedule" and not self.over:
            self._need_support()
            pairs = _numbers(word, rest, 2 * self._instance.times.size).reshape(*self._instance.times.shape, 2)
            self._run.submit(machine=pairs[..., 0], start=pairs[..., 1])

    def _need_support(self) -> None:
        """Refuse a program that may ignore the shop's features, since it would be solving another problem."""
        if not self._asked and (lacking := unsupported(self._instance, self._supported)):
            needed = " ".join(sorted(self._instance.features))
            raise UnsupportedError(
                f"the program does not say that it handles {lacking}, so it may be solving another problem. "
                f"It must print 'supports {needed}' first, or ask hfsbench for its values"
            )

    def count_all(self) -> None:
        ledger_of(self._run).count_up_to(self._claimed + self._asked)


def _numbers(word: str, rest: list[str], count: int) -> np.ndarray:
    shown = f"the program's line {' '.join([word, *rest[:12]])!r:.80}"
    if len(rest) != count:
        raise ScheduleError(f"{shown} has {len(rest)} values, but needs {count}")
    try:
        return np.array([int(text) for text in rest], np.int64)
    except (ValueError, OverflowError):
        raise ScheduleError(f"{shown} must hold whole numbers of at most 18 digits") from None
