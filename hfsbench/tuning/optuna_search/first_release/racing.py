"""Racing: stop a trial once its instances so far show that it is behind the best."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import optuna
from optuna.trial import TrialState, create_trial

from hfsbench.results.analysis.significance import DECIMALS

# Three losses out of three have p = 0.125. Stopping a good trial costs less than finishing every poor one.
_P_THRESHOLD = 0.15
_FIRST_HEAT = 4
_GROWTH = 1.5


def heats(instances: int, seed: int, number: int) -> list[list[int]]:
    """The places of the instances that a trial runs between two looks. Each trial has its own order."""
    order = np.random.default_rng([seed, number]).permutation(instances).tolist()
    ends = [0, _FIRST_HEAT]
    while ends[-1] < instances:
        ends.append(round(ends[-1] * _GROWTH))
    return [order[start:end] for start, end in pairwise(ends)]


def is_beaten(gaps: Sequence[float]) -> bool:
    """From a trial's RPD minus the best trial's, on each instance so far.

    The pruner gets the gaps, against a best trial of zeros, and not the RPDs themselves: it spares a trial whose mean
    so far is below the best's mean over all instances, which would be any that began with easy ones. Ties are left
    out, as in the ranking's tests, since instances that every setting solves say nothing.
    """
    telling = [gap for gap in np.round(gaps, DECIMALS).tolist() if gap]
    trial = create_trial(state=TrialState.RUNNING, intermediate_values=dict(enumerate(telling)))
    return optuna.pruners.WilcoxonPruner(p_threshold=_P_THRESHOLD).prune(_zeros(len(telling)), trial)


@lru_cache(maxsize=64)
def _zeros(steps: int) -> optuna.Study:
    study = optuna.create_study()
    study.add_trial(create_trial(value=0.0, intermediate_values=dict.fromkeys(range(steps), 0.0)))
    return study
