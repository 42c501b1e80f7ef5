"""How the prices of machine time, and the beams that they guide, share a part of a budget."""

from functools import partial

import numpy as np

from hfsbench.algorithms.core.ledger import Ledger
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import is_line
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.methods.ebb.priced_beam import Leeway, PricedBeam
from hfsbench.algorithms.methods.ebb.priced_children import MOST_JOBS
from hfsbench.algorithms.methods.ebb.prices import Grid, Market, Prices, bound_from, grid_of
from hfsbench.algorithms.methods.ebb.queue_annealing import Queued, schedule_of
from hfsbench.algorithms.methods.ebb.thermostat import share_spent
from hfsbench.instances.instance import Instance
from hfsbench.instances.objectives import value_of

# With more stages or machines, a node takes too long.
_FEWEST_JOBS, _MOST_STAGES, _MOST_MACHINES = 12, 8, 8
# The least for each operation that pays for good prices and a beam of some width.
_LEAST_SECONDS, _LEAST_EVALUATIONS = 1e-3, 5000
_ITERATIONS, _PRICES_SHARE = 1500, 0.25
# Several beams of up to this width, with other leeways, gain as much as a wider one.
_FIRST_WIDTH, _WIDTH = 100, 4000
_VARIETY = np.array(Leeway(0.25, 0.2, 0.25, 0.5, 0.4, 0.08, 0.15, 0.07, 0.25, 0.2, 0.07))
# A narrow beam that ends further than this above the annealed order will not catch up with more width.
_HOPELESS = 1.02


def pays_for_prices(shop: Instance, ledger: Ledger, share: float) -> bool:
    is_pooled = shop.kind == "identical"
    if shop.features != {"flowtime"} or not is_pooled or shop.permutation or is_line(shop) or not shop.weights.any():
        return False
    limit = ledger.budget.evaluations
    wealth = share * (limit / _LEAST_EVALUATIONS if limit else ledger.seconds / _LEAST_SECONDS)
    fits = shop.num_stages <= _MOST_STAGES and max(shop.machines) <= _MOST_MACHINES
    return fits and _FEWEST_JOBS <= shop.num_jobs <= MOST_JOBS and wealth >= shop.times.size


def search_by_prices(shop: Instance, run: Run, order: np.ndarray, until: float) -> Queued | None:
    """The best that the beams found. None, as soon as it shows, if they do not beat the run's best order."""
    ledger = ledger_of(run)
    _, starts, completions = plain_decode(shop, order)
    if (grid := grid_of(shop, int(completions.max()))) is None:
        return None
    first_starts = np.where(shop.times > 0, starts, completions.max()).min(axis=1)
    prices = _settle(grid, first_starts, run, share_spent(run) + _PRICES_SHARE * (until - share_spent(run)))
    ledger.prove(bound_from(grid, prices))
    best, to_beat, leeway, width = None, value_of(shop, completions), Leeway(), _FIRST_WIDTH
    while not run.done:
        began = share_spent(run)
        if (found := _beam(shop, PricedBeam(grid, prices, leeway), run, width, until)) is None:
            break
        ledger.keep_recipe(partial(schedule_of, shop, found.arrivals), found.value)
        if found.value < to_beat:
            best, to_beat = found, found.value
        if best is None and (width > _FIRST_WIDTH or found.value > _HOPELESS * to_beat):
            break
        if width > _FIRST_WIDTH:
            leeway = Leeway(*np.array(Leeway()) + _VARIETY * run.rng.uniform(-1, 1, len(_VARIETY)))
        affordable = width * (until - share_spent(run)) / (share_spent(run) - began)
        if affordable <= 2 * _FIRST_WIDTH:
            break
        # Until a beam has won, half is held back for the other phases.
        width = int(affordable / max(np.ceil(affordable / _WIDTH), 1 if best else 2))
    return best


def _settle(grid: Grid, starts: np.ndarray, run: Run, until: float) -> Prices:
    market, began, iteration = Market(grid, starts), share_spent(run), 0
    while not run.done and (share := max(iteration / _ITERATIONS, (share_spent(run) - began) / (until - began))) < 1:
        ledger_of(run).count(market.iterate(share))
        iteration += 1
    return market.prices()


def _beam(shop: Instance, beam: PricedBeam, run: Run, width: int, until: float) -> Queued | None:
    """It narrows if it would not end in time. None if the run ends first."""
    began, expanded = share_spent(run), 0
    for left in range(shop.num_jobs, 0, -1):
        spent = share_spent(run) - began
        fitting = (until - began - spent) / left * expanded / spent if expanded > width and spent > 0 else width
        expanded += beam.width
        for tried in beam.descend(int(np.clip(fitting, _FIRST_WIDTH, width))):
            ledger_of(run).count(tried)
            if run.done:
                return None
    # On the true times, each stage takes the jobs in that order, and none starts later than the rounding asks.
    arrivals = list(np.argsort(beam.starts().T, kind="stable"))
    return Queued(value_of(shop, plain_decode(shop, np.arange(shop.num_jobs), arrivals)[2]), arrivals)
