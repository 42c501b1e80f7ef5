"""How beam searches share their part of a budget: narrow ones try guides, and the best guide gets the widest."""

import numpy as np

from hfsbench.algorithms.core.ledger import Ledger
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import is_line
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.methods.ebb.beam import Beam, Guide
from hfsbench.algorithms.methods.ebb.thermostat import share_spent
from hfsbench.instances.instance import Instance

# By whether the shop is a line, and by objective.
_GUIDES = {
    (True, "makespan"): Guide(-0.4, 0.45, 0.6, 3, 1, 1),
    (True, "flowtime"): Guide(-1.1, 1, 1.4, 2.8, 0.93, 1.1),
    (True, "tardiness"): Guide(-1.4, 0.6, 1.4, 3, 0.95, 1.3),
    (False, "makespan"): Guide(-0.35, 0.3, 0.3, 5, 1.25, 1),
    (False, "flowtime"): Guide(-0.5, 0.5, 0.5, 3, 0.93, 1),
    (False, "tardiness"): Guide(-0.5, 0.5, 0.5, 3, 0.95, 1.3),
}
_STEPS = np.array(Guide(0.3, 0.4, 0.6, 1.5, 0.04, 0.15))
_TRIALS, _TRIAL_SHARE, _MOST_WIDE = 16, 0.01, 12


def pays_for_a_beam(shop: Instance, ledger: Ledger, share: float) -> bool:
    if ledger.budget.evaluations:
        return share * ledger.budget.evaluations >= LANES * shop.num_jobs**2
    return share * ledger.seconds >= 1e-3 + 2e-8 * shop.num_jobs**2 * sum(shop.machines)


def search_beams(shop: Instance, run: Run, until: float, deadline: float) -> None:
    """Both are shares of the budget. A beam that is slower than foreseen narrows, so as to end by the deadline."""
    with ledger_of(run).off_clock():
        beams = _Beams(shop, run, (until + deadline) / 2)
    span = until - share_spent(run)
    beams.attempt(LANES, varies=False)
    for _ in range(_TRIALS):
        beams.attempt(beams.width_for(span * _TRIAL_SHARE), varies=True)
    for attempt in range(_MOST_WIDE):
        if (left := until - share_spent(run)) > span / 10:
            beams.attempt(beams.width_for(left), varies=attempt > 0)


class _Beams:
    def __init__(self, shop: Instance, run: Run, late: float) -> None:
        self._beam, self._run, self._late = Beam(shop), run, late
        self._guide, self._best, self._cost = _GUIDES[is_line(shop), shop.objective], np.inf, 1.0

    def width_for(self, share: float) -> int:
        return min(int(share / self._cost), self._beam.widest) // LANES * LANES

    def attempt(self, width: int, *, varies: bool) -> None:
        run = self._run
        if width < LANES or run.done:
            return
        guide, began = Guide(*self._guide + varies * _STEPS * run.rng.uniform(-1, 1, len(_STEPS))), share_spent(run)
        guide = guide._replace(load=abs(guide.load), foresight=max(guide.foresight, 0.1))
        if (order := self._beam.run(run.search, guide, width, self._late)) is not None:
            value, self._cost = run.evaluate(order), max(share_spent(run) - began, 1e-18) / width
            if value <= self._best:
                self._best, self._guide = value, guide
