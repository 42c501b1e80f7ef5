"""A stage as the plain decoders read it."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import leaf
from hfsbench.instances.instance import Instance, time_tables

_NONE = np.frombuffer(b"", np.int64)


class Stage(NamedTuple):
    """What the shop lacks is empty. By machine, it keeps when that is ``free`` and its ``last`` job, or -1."""

    times: np.ndarray
    setups: np.ndarray
    initial_setups: np.ndarray
    families: np.ndarray
    anticipatory: bool
    free: np.ndarray
    last: np.ndarray


def stage_of(shop: Instance, stage: int) -> Stage:
    setups, initial, machines = shop.setups[stage], shop.initial_setups[stage], shop.machines[stage]
    return Stage(
        time_tables(shop)[stage],
        _NONE.reshape(0, 1, 1) if setups is None else setups.reshape(-1, *setups.shape[-2:]),
        _NONE if initial is None else initial,
        _NONE if shop.families is None else shop.families,
        shop.anticipatory,
        np.zeros(machines, np.int64),
        np.full(machines, -1),
    )


@leaf
def time_on(stage: Stage, job: int, machine: int) -> int:
    return stage.times[job, machine if stage.times.shape[1] > 1 else 0]


@leaf
def setup_on(stage: Stage, job: int, machine: int) -> int:
    before = stage.last[machine]
    column = stage.families[job] if len(stage.families) else job
    if before < 0:
        return stage.initial_setups[column] if len(stage.initial_setups) else 0
    row = stage.families[before] if len(stage.families) else before
    return stage.setups[machine if len(stage.setups) > 1 else 0, row, column] if len(stage.setups) else 0
