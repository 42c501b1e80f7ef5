"""What a study's deviations are measured from, on each instance."""

from collections.abc import Sequence

import numpy as np

from hfsbench.instances.bounds import lower_bound
from hfsbench.instances.instance import Instance, in_units
from hfsbench.results.analysis.measures import Measure, Scale
from hfsbench.tuning.study.bench import Measured


def scale_among(instances: Sequence[Instance], measured: Sequence[Measured]) -> Scale:
    """For runs that are all known, as in a ranking. An instance on which every run failed gets its lower bound."""
    values = np.hstack([each.values for each in measured])
    best = np.fmin.reduce(values, axis=1)
    for place in np.flatnonzero(np.isnan(best)).tolist():
        best[place] = lower_bound(instances[place])
    return Measure(instances[0].objective).scale(best, best, np.fmax.reduce(values, axis=1))


def training_scale(instances: Sequence[Instance], opening: Sequence[Measured]) -> Scale:
    """Fixed by a study's opening runs, for all its trials.

    Those may be one run on each instance, whose result alone has no range. So an RDI's range reaches up to the worst
    first schedule, and is at least the mean time of an operation.
    """
    scale = scale_among(instances, opening)
    if not Measure(instances[0].objective).is_index:
        return scale
    worst = np.fmax.reduce(np.hstack([each.first_values for each in opening]), axis=1)
    least = [in_units(shop, shop.times[shop.times > 0].mean()) for shop in instances]
    return Scale(scale.reference, np.fmax(worst - scale.reference, least))
