"""What can go wrong, and how often."""

import contextlib
import random
from collections.abc import Iterable
from typing import Literal, NamedTuple

import psutil


class Fault(NamedTuple):
    """A pause is a SIGSTOP that we undo after a moment. A freeze is one that is left for hfsbench to deal with."""

    how: Literal["kill", "pause", "freeze"]
    target: str

    @property
    def is_grave(self) -> bool:
        """Two of these are not dealt at once: with every node frozen, say, nothing could go on."""
        return self.target in ("raylet", "head") if self.how != "kill" else self.target not in ("runner", "actor")


# Of every 50 faults. Those that take a new start of Ray cost far more CPU than the others, and are rarer.
_SHARES = {
    "kill": {"runner": 6, "actor": 4, "driver": 1, "relay": 1, "raylet": 1, "agent": 1, "head": 1},
    "pause": {"runner": 3, "actor": 4, "driver": 5, "relay": 1, "raylet": 1, "agent": 1, "head": 2},
    "freeze": {"runner": 8, "actor": 2, "relay": 2, "raylet": 2, "agent": 3, "head": 1},
}


def seeded_faults(count: int, seed: int) -> list[Fault]:
    deck = [Fault(how, target) for how in _SHARES for target, share in _SHARES[how].items() for _ in range(share)]
    rng, faults = random.Random(seed), []
    while len(faults) < count:
        faults += rng.sample(deck, len(deck))
    return faults[:count]


def role_of(process: psutil.Process) -> str | None:
    with contextlib.suppress(psutil.Error):
        words, name = process.cmdline() or [""], process.name()
        if name in ("gcs_server", "raylet"):
            return "head" if name == "gcs_server" else name
        if words[0].startswith("ray::"):
            return "actor" if words[0].startswith("ray::Worker") else "agent" if "Agent" in words[0] else None
        if any(word.endswith("idle_agent.py") for word in words):
            return "agent"
        for role in "runner", "relay":
            if f"hfsbench.platform.workers.{role}" in words:
                return role
    return None


def resume(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.resume()
