"""How much each parameter matters, where the runs can tell."""

import numpy as np

from hfsbench.tuning.optuna_search.standings import Standings
from hfsbench.tuning.study.space import is_inside

_SETTINGS_PER_PARAMETER = 8
_SAMPLE = 128
# The effects that the model is sure of must be this many times its doubt about them.
_SIGNAL_TO_DOUBT = 3.0


def importances(standings: Standings) -> dict[str, float]:
    """Shares, largest first; or none, if the settings are too few or their differences may be chance.

    A parameter's effect is the mean squared change of the model's value when a setting takes that parameter from
    another setting that was tried.
    """
    cube, model, rng = standings.cube, standings.model, np.random.default_rng(0)
    tried = standings.points([each for each in standings.means if is_inside(cube.factors, each.settings)])
    if len(tried) < _SETTINGS_PER_PARAMETER * len(cube.factors) or not model.unit:
        return {}
    points, donors = tried[rng.integers(len(tried), size=(2, _SAMPLE))]
    effects, doubt = {}, 0.0
    for at, factor in enumerate(cube.factors):
        changed = points.copy()
        changed[:, at] = donors[:, at]
        changed = cube.snapped(changed)
        effects[factor.name] = float(np.square(model.means(changed) - model.means(points)).sum())
        covariance = model.covariance(np.vstack([points, changed]))
        doubt += covariance.trace() - 2 * covariance.trace(_SAMPLE)
    if (total := sum(effects.values())) <= _SIGNAL_TO_DOUBT * doubt:
        return {}
    return {name: round(effect / total, 4) for name, effect in sorted(effects.items(), key=lambda item: -item[1])}
