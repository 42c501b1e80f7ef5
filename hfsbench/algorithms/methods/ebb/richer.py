"""How the flagship spends a budget on a shop with features."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import is_accelerated, is_line
from hfsbench.algorithms.kernels.decoder import WORK_PER_JOB
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.methods.accelerated_ig import search_line
from hfsbench.algorithms.methods.ebb.beam import has_beam
from hfsbench.algorithms.methods.ebb.beam_widths import pays_for_a_beam, search_beams
from hfsbench.algorithms.methods.ebb.layout import Layout, flat_shop
from hfsbench.algorithms.methods.ebb.line_annealing import SummedLine, anneal_line, is_summed_line, summed_line
from hfsbench.algorithms.methods.ebb.melting import Melt, can_melt, melt
from hfsbench.algorithms.methods.ebb.order_annealing import anneal_order
from hfsbench.algorithms.methods.ebb.priced_search import pays_for_prices, search_by_prices
from hfsbench.algorithms.methods.ebb.queue_annealing import (
    Queued,
    anneal_queues,
    best_arrivals,
    has_queues,
    queues_of,
    schedule_of,
)
from hfsbench.algorithms.methods.ebb.thermostat import Plan, share_spent, thermostat
from hfsbench.algorithms.methods.ebb.tour_annealing import anneal_tour, is_tour, seconds_to_prepare, tour_of
from hfsbench.algorithms.methods.insertion import neh, starting_order, usual_step
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.earliest_starts import schedule_from_ranks


class _Settings(NamedTuple):
    """A heat is the share of uphill moves that pass, at the start and the end of an annealing."""

    heat: tuple[float, float]
    heat_after_a_beam: tuple[float, float]
    beam_share: float
    queue_share: float


_BY_OBJECTIVE = {
    "makespan": _Settings((0.015, 0.001), (0.004, 0.0005), 0.75, 0.5),
    "flowtime": _Settings((0.05, 0.002), (0.004, 0.0005), 0.7, 0.25),
    "tardiness": _Settings((0.06, 0.0025), (0.015, 0.0015), 0.2, 0.55),
}
# Among a few jobs every move is a large one, and a cool annealing would never leave its first valley.
_TINY_HEAT = 0.3, 0.02
_QUEUE_HEAT, _POLISH_HEAT, _TOUR_HEAT = (0.008, 0.0007), (0.003, 0.0005), (0.004, 0.0002)
_SHARE_BEFORE_PRICES, _PRICED_SHARE = 0.04, 0.85
_MELTING_SHARE, _MELTING_SOFTNESS, _MELTING_HEAT = 0.8, (0.5, 0.07), (0.12, 0.02)
_MELTING_VARIETY, _SOFTNESS_WITHOUT_SETUPS = (1, 0.5, 0.25), (0.1, 0.025)
_GREEDY_REMOVED, _GREEDY_TEMPERATURES, _GREEDY_AFTER_A_BEAM = 4, (0.1, 0.025), (0.04, 0.01)
# In orders for each job squared: the length of a round, and the least that a later phase needs.
_POLISH_ROUND, _ORDER_ROUND, _LONG_ROUND, _FEWEST, _FEWEST_TO_MELT = 100, 200, 3000, 30, 400
_FEW_JOBS, _MANY_JOBS = 12, 100


def search(instance: Instance, run: Run, until: float, keeps_to_orders: bool) -> None:
    phases = _Phases(instance, run)
    if is_tour(instance) and seconds_to_prepare(instance) < ledger_of(run).seconds / 2:
        phases.tours(until)
    elif is_accelerated(instance):
        phases.greedy(until)
    else:
        phases.rounds(until, keeps_to_orders)


class _Phases:
    def __init__(self, shop: Instance, run: Run) -> None:
        self._shop, self._run, self._ledger = shop, run, ledger_of(run)
        self._order = starting_order(shop)
        self._heats: dict[tuple[float, float], Any] = {}
        nanoseconds = (400 + shop.num_jobs * run.search.decoder.program[WORK_PER_JOB]) / LANES
        # What the whole budget pays for, in orders for each job squared.
        self._wealth = (self._ledger.budget.evaluations or self._ledger.seconds * 1e9 / nanoseconds) / shop.num_jobs**2

    def tours(self, until: float) -> None:
        self._run.evaluate(self._order)
        tour = tour_of(self._shop, self._order)
        for end in self._ends_of_rounds(until, _LONG_ROUND):
            anneal_tour(self._run.search, tour, self._heat(end, _TOUR_HEAT))

    def greedy(self, until: float) -> None:
        is_built = self._shop.num_jobs >= _MANY_JOBS and self._beams(self._part(until, 0.4), until)
        start, temperatures = (self._order, _GREEDY_AFTER_A_BEAM) if is_built else (None, _GREEDY_TEMPERATURES)
        search_line(self._shop, self._run, _GREEDY_REMOVED, temperatures, polishes=True, start=start, until=until)

    def rounds(self, until: float, keeps_to_orders: bool) -> None:
        shop, settings = self._shop, _BY_OBJECTIVE[self._shop.objective]
        goes_by_job = shop.flow != "buffered" or is_line(shop)
        is_built = goes_by_job and self._beams(self._part(until, settings.beam_share), until)
        # After a solver's try at a tiny shop, a construction would only cost its compiling.
        if not is_built and (self._run.best is None or shop.num_jobs >= _FEW_JOBS):
            neh(self._run.search, self._order)
        if not keeps_to_orders and pays_for_prices(shop, self._ledger, until - self._progress) and self._prices(until):
            return
        share, later = (0, []) if keeps_to_orders else self._later_phases(until)
        heats = [settings.heat_after_a_beam] * is_built + [_TINY_HEAT if shop.num_jobs < _FEW_JOBS else settings.heat]
        for end, heat in zip(self._ends_of_rounds(self._part(until, 1 - share), _ORDER_ROUND), cycle(heats)):
            self._anneal_order(end, heat)
        if later:
            for end, phase in zip(self._ends_of_rounds(until, _LONG_ROUND), cycle(later)):
                phase(end)

    def _later_phases(self, until: float) -> tuple[float, list[Callable[[float], None]]]:
        """Those that leave job orders: their share of what is left, and the phases as they take turns."""
        if (wealth := (until - self._progress) * self._wealth) < _FEWEST:
            return 0, []
        queues: list[Callable[[float], None]] = [self._anneal_queues] if has_queues(self._shop) else []
        # A move on a whole schedule takes far less time than an order, but counts as much.
        if can_melt(self._shop) and (not self._ledger.budget.evaluations or wealth >= _FEWEST_TO_MELT):
            first, *cooler = (partial(self._melt, heat=heat) for heat in _MELTING_VARIETY)
            return _MELTING_SHARE, [first, *queues, *cooler]
        return _BY_OBJECTIVE[self._shop.objective].queue_share if queues else 0, queues

    def _ends_of_rounds(self, until: float, length: int) -> Iterator[float]:
        """Each round starts from the best order. Many short rounds gain more than a long one."""
        for left in range(max(1, int((until - self._progress) * self._wealth / length)), 0, -1):
            if self._run.done or self._progress >= until:
                return
            self._take_best_order()
            yield until if left == 1 else self._part(until, 1 / left)

    def _beams(self, until: float, deadline: float) -> bool:
        """False if the shop or the budget has no beam."""
        if not (has_beam(self._shop) and pays_for_a_beam(self._shop, self._ledger, until - self._progress)):
            return False
        self._run.evaluate(self._order)
        search_beams(self._shop, self._run, until, deadline)
        self._take_best_order()
        return True

    def _take_best_order(self) -> None:
        if self._ledger.state["has_order"]:
            self._order = self._ledger.best_order.copy()

    def _prices(self, until: float) -> bool:
        """False if their beams do not beat a short annealing of the order."""
        self._anneal_order(self._part(until, _SHARE_BEFORE_PRICES), _BY_OBJECTIVE["flowtime"].heat)
        if self._run.done:
            return True
        self._take_best_order()
        best = search_by_prices(self._shop, self._run, self._order, self._part(until, _PRICED_SHARE))
        if best is None or not has_queues(self._shop):
            return False
        for end in self._ends_of_rounds(until, _POLISH_ROUND):
            best = self._polish(best, end, _POLISH_HEAT)
        return True

    def _anneal_order(self, until: float, shares: tuple[float, float]) -> None:
        start = self._order.copy(), int(self._run.evaluate(self._order)), self._heat(until, shares)
        if self._line is not None:
            anneal_line(self._run.search, self._line, *start)
        else:
            anneal_order(self._run.search, *start)

    def _anneal_queues(self, until: float) -> None:
        arrivals: list[np.ndarray] = []
        with self._ledger.off_clock():
            plain_decode(self._shop, self._order, arrivals)
        self._polish(Queued(int(self._run.evaluate(self._order)), arrivals), until, _QUEUE_HEAT)

    def _polish(self, start: Queued, until: float, shares: tuple[float, float]) -> Queued:
        """The run's new best schedule if it finds one, and otherwise the start."""
        with self._ledger.off_clock():
            queues = queues_of(self._shop, start.arrivals)
        value = anneal_queues(self._run.search, queues, start.value, self._heat(until, shares))
        found = Queued(value, best_arrivals(queues))
        self._ledger.keep_recipe(partial(schedule_of, self._shop, found.arrivals), value)
        return found if value < start.value else start

    def _melt(self, until: float, heat: float) -> None:
        shop = self._shop
        setup = max((table.mean() for table in shop.setups if table is not None), default=0)
        softness = max(shop.times.mean(), setup) * np.array(_MELTING_SOFTNESS if setup else _SOFTNESS_WITHOUT_SETUPS)
        plan = Melt(until, *softness, *heat * np.array(_MELTING_HEAT) * (1000 / shop.times.size) ** 0.6)
        start = Layout(*plain_decode(shop, self._order)[:2])
        value, layout = melt(self._run.search, shop, flat_shop(shop), start, plan)
        self._ledger.keep_recipe(partial(schedule_from_ranks, shop, *layout), value)

    def _heat(self, until: float, shares: tuple[float, float]) -> Any:
        """A round starts near the heat that the last one of its kind found."""
        guess = 0.8 * self._heats[shares]["peak"] if shares in self._heats else usual_step(self._shop) / 40
        self._heats[shares] = thermostat(self._progress, Plan(until, *shares), guess)
        return self._heats[shares]

    def _part(self, until: float, share: float) -> float:
        return self._progress + share * (until - self._progress)

    @cached_property
    def _line(self) -> SummedLine | None:
        return summed_line(self._shop) if is_summed_line(self._shop) else None

    @property
    def _progress(self) -> float:
        return share_spent(self._run)
