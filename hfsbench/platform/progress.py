"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import logging
import sys
import time
from collections import Counter
from collections.abc import Mapping
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from hfsbench.platform.plans.costs import Costs
from hfsbench.platform.plans.specs import Configuration, RunSpec

_BAR_SECONDS, _FIRST_LINE_SECONDS, _LINE_SECONDS = 0.25, 2.0, 60.0
HOLD_UP_SECONDS = 10.0


class Meter:
    """``nominal`` has each configuration's nominal seconds. Long runs go first, so the ETA counts work and not runs."""

    def __init__(self, runs: int, nominal: Mapping[Configuration, float], costs: Costs, shown: bool) -> None:
        self._runs, self._costs, self._shown = runs, costs, shown and runs > 0
        self._left = Counter(nominal)
        self._done = self._failed = 0
        self._spent = 0.0
        self._began = time.monotonic()
        console = Console(stderr=True, force_jupyter=False)
        self._bar = Progress(BarColumn(), TextColumn("{task.description}"), console=console, auto_refresh=False)
        self._live = self._shown and console.is_terminal
        self._task = self._bar.add_task("starting", total=1)
        self._pause = _BAR_SECONDS if self._live else _FIRST_LINE_SECONDS
        self._next = self._began + self._pause

    def __enter__(self) -> "Meter":
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._draw(self._text(f"in {_clock(time.monotonic() - self._began)}"))
        if self._live:
            self._bar.stop()

    def count(self, spec: RunSpec, failed: bool, seconds: float) -> None:
        self._done += 1
        self._failed += failed
        self._spent += seconds
        self._left[spec.configuration] -= spec.nominal_seconds  # type: ignore[assignment]

    def show(self, workers: int) -> None:
        if self._shown and workers and time.monotonic() >= self._next:
            if not self._live:
                self._pause = min(2 * self._pause, _LINE_SECONDS)
            self._next = time.monotonic() + self._pause
            eta = self._seconds_left() / max(1, min(workers, self._runs - self._done))
            known = _clock(eta) if self._done or eta >= 1 else "unknown"
            self._draw(self._text(f"on {workers} worker{'s' * (workers != 1)}, ETA {known}"))

    def _seconds_left(self) -> float:
        return max(0.0, sum(left * self._costs.ratio(configuration) for configuration, left in self._left.items()))

    def _text(self, ending: str) -> str:
        failed = f" ({self._failed:,} failed)" if self._failed else ""
        return f"{self._done:,}/{self._runs:,} runs{failed} {ending}"

    def _draw(self, text: str) -> None:
        if self._live:
            share = 1 if self._done == self._runs else self._spent / (self._spent + self._seconds_left() + 1e-9)
            self._bar.update(self._task, description=text, completed=share, refresh=True)
        else:
            print(text, file=sys.stderr, flush=True)


class Waits:
    """Says what a session is waiting for once the wait has grown long, and again each minute."""

    def __init__(self) -> None:
        self._awaited: str | None = None
        self._began = self._next = 0.0

    def note(self, hold_up: str | None, usual: str | None = None) -> None:
        """A ``hold_up`` is told soon, and a ``usual`` wait only after a minute."""
        now = time.monotonic()
        if (awaited := hold_up or usual) != self._awaited:
            self._awaited, self._began = awaited, now
            self._next = now + (HOLD_UP_SECONDS if hold_up else _LINE_SECONDS)
        elif awaited and now >= self._next:
            self._next = now + _LINE_SECONDS
            logging.getLogger("hfsbench").warning(f"Waiting for {awaited} ({_clock(now - self._began)} so far).")


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e12))))
