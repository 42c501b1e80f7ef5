"""How the flagship spends a budget: rounds of its phases, each from the order that the last one left."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import cycle

import numpy as np

from hfsbench._jit import jit
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.moves import put_lane
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, count, decode, glance
from hfsbench.algorithms.methods.ebb.annealing import Cooling, anneal
from hfsbench.algorithms.methods.ebb.halves import joined, new_half, partners
from hfsbench.algorithms.methods.ebb.layout import FlatShop, Layout, flat_shop, mean_operation
from hfsbench.algorithms.methods.ebb.melting import MOVES_PER_OPERATION, NANOSECONDS_PER_OPERATION, Melt, melt
from hfsbench.algorithms.methods.ebb.tabu import Tenure, tabu_search
from hfsbench.algorithms.methods.ebb.thermostat import share_spent
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.earliest_starts import schedule_from_ranks
from hfsbench.instances.schedules.schedule import Schedule

# Short rounds come first, since many shops reach their bound in one of them.
_OPENING_SHARES = (0.005, 0.03)
_FEWEST_SWEEPS = 100
# After a melting of this length, the tabu search gains no more than its time would in the other phases.
_LONG_MELTING_SWEEPS = 3000
# Under a time budget, the tabu search must also pay for building its sequences.
_FEWEST_TABU_SWEEPS = {"evaluations": 2, "seconds": 30}
_CUTS = (1, 0.7, 1.3, 2, 0.85, 1.15, 0)
_HEATS = (1, 2, 0.5, 3)
_TINY_MELTING_SWEEPS, _TINY_MELTINGS, _TINY_HEATS = 1500, range(20, 120), (5, 10)


@dataclass(frozen=True)
class Settings:
    """As the parameters of `ebb`."""

    front: float
    hot: float
    cold: float
    softness: float
    melting: float
    melt_soft: float
    melt_hard: float
    melt_hot: float
    melt_cold: float
    tabu: float
    tenure: int
    round_length: float


class Rounds:
    def __init__(self, instance: Instance, run: Run, settings: Settings) -> None:
        self._instance, self._run, self._settings = instance, run, settings
        self._ledger = ledger_of(run)
        self._mean_time = mean_operation(instance.times)
        self._order = _by_slope(instance)
        self._partners = partners(instance)
        self._long_rounds = 0
        if run.best is None:
            _evaluate(run.search, self._order)

    def open(self) -> None:
        """The short rounds, where the budget makes them worth anything."""
        for share in _OPENING_SHARES:
            if share * self._affordable_orders >= 10 * self._instance.num_jobs**2:
                self._round(self._progress + share, 0)

    def search_until(self, until: float) -> None:
        """A small shop gains more from several rounds than from a long one."""
        per_round = self._settings.round_length * self._instance.num_jobs**2
        rounds = max(1, int((until - self._progress) * self._affordable_orders / per_round))
        for end in self._even_ends(until, rounds):
            self._round(end, self._long_rounds)
            self._long_rounds += 1

    def search_tiny(self) -> None:
        """Among ten jobs and for up to a second, hot meltings find as much as whole rounds, with less to compile."""
        meltings = int(self._sweeps(1 - self._progress) / _TINY_MELTING_SWEEPS)
        if meltings not in _TINY_MELTINGS or self._instance.permutation:
            self.search_until(1.0)
            return
        layout = Layout(*plain_decode(self._instance, self._order)[:2])
        for end, heat in zip(self._even_ends(1.0, meltings), cycle(_TINY_HEATS)):
            layout = self._melt(layout, end, heat)

    def _even_ends(self, until: float, parts: int) -> Iterator[float]:
        """Each part takes its share of what the ones before it have left."""
        for left in range(parts, 0, -1):
            if self._run.done:
                return
            yield until - (until - self._progress) * (left - 1) / left

    def _round(self, until: float, variant: int) -> None:
        settings, span = self._settings, until - self._progress
        melting = self._affordable(span * settings.melting, _FEWEST_SWEEPS)
        fewest = _FEWEST_TABU_SWEEPS["evaluations" if self._ledger.budget.evaluations else "seconds"]
        is_long = self._affordable(melting, _LONG_MELTING_SWEEPS)
        tabu = 0 if is_long else self._affordable((span - melting) * settings.tabu, fewest)
        layout = self._anneal(until - melting - tabu, settings.front * _CUTS[variant % len(_CUTS)], melting + tabu > 0)
        if layout and melting and not self._run.done:
            layout = self._melt(layout, until - tabu, _HEATS[variant % len(_HEATS)])
        if layout and tabu and not self._run.done:
            tenure = Tenure(until, settings.tenure)
            self._keep(*tabu_search(self._run.search, self._instance, self._shop, layout, tenure))

    def _anneal(self, until: float, front_share: float, goes_on: bool) -> Layout | None:
        instance, settings = self._instance, self._settings
        cut = round(min(front_share, 1) * instance.num_jobs)
        with self._ledger.off_clock():
            front = new_half(instance, self._order[:cut], backward=False)
            back = new_half(instance, self._order[cut:][::-1], backward=True)
        cooling = Cooling(until, settings.hot * self._mean_time, settings.cold * self._mean_time, settings.softness)
        makespan = anneal(self._run.search, front, back, self._partners, cooling)
        self._order = np.concatenate([front.best_order, back.best_order[::-1]])
        layout = partial(joined, instance, front.best_order, back.best_order)
        self._ledger.keep_recipe(lambda: self._schedule(layout()), makespan)
        return layout() if goes_on and makespan != NO_VALUE and not self._run.done else None

    def _melt(self, layout: Layout, until: float, heat: float) -> Layout:
        settings = self._settings
        # Every operation adds its share of heat to the makespan, so a larger shop must be colder.
        heat *= (1000 / self._instance.times.size) ** 0.6
        softness = settings.melt_soft * self._mean_time, settings.melt_hard * self._mean_time
        plan = Melt(until, *softness, settings.melt_hot * heat, settings.melt_cold * heat)
        makespan, found = melt(self._run.search, self._instance, self._shop, layout, plan)
        self._keep(makespan, found)
        return found

    def _keep(self, makespan: int, layout: Layout) -> None:
        self._ledger.keep_recipe(partial(self._schedule, layout), makespan)

    def _schedule(self, layout: Layout) -> Schedule:
        return schedule_from_ranks(self._instance, *layout)

    @cached_property
    def _shop(self) -> FlatShop:
        return flat_shop(self._instance)

    @property
    def _progress(self) -> float:
        return share_spent(self._run)

    @property
    def _affordable_orders(self) -> float:
        """Roughly how many orders the whole budget decodes."""
        return self._ledger.budget.evaluations or self._ledger.seconds * 1e9 / (30 + 0.2 * self._instance.times.size)

    def _affordable(self, share: float, sweeps: int) -> float:
        """The share, if it pays for that many passes over a whole schedule. A permutation shop keeps to orders."""
        return share if self._sweeps(share) >= sweeps and not self._instance.permutation else 0

    def _sweeps(self, share: float) -> float:
        limit = self._ledger.budget.evaluations
        moves = limit / MOVES_PER_OPERATION if limit else self._ledger.seconds * 1e9 / NANOSECONDS_PER_OPERATION
        return share * moves / self._instance.times.size


@jit
def _evaluate(search: Search, order: np.ndarray) -> None:
    """As `Run.evaluate`, whose checks and special cases take several times as long to compile."""
    glance(search.state)
    put_lane(search.decoder.block, 0, order)
    decode(search, len(order))
    count(search, 0)


def _by_slope(instance: Instance) -> np.ndarray:
    """Palmer's order: first the jobs whose work lies most in the late stages."""
    weights = 2 * np.arange(instance.num_stages) - (instance.num_stages - 1)
    return np.argsort(-(instance.times @ weights), kind="stable").astype(np.int32)
