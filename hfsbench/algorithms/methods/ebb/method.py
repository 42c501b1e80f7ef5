from dataclasses import fields
from typing import Annotated

from hfsbench.algorithms.core.parameters import Param, declared_parameters
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import is_classic
from hfsbench.algorithms.methods.accelerated_ig import search_line
from hfsbench.algorithms.methods.ebb.rounds import Rounds, Settings
from hfsbench.instances.instance import Instance

_LINE_REMOVED = 2
_LINE_TEMPERATURES = (0.07, 0.02)


def ebb(
    instance: Instance,
    run: Run,
    front: Annotated[float, Param(0, 1, "share of the order that is decoded forward", tune=False)] = 0.5,
    hot: Annotated[float, Param(1e-6, 10, "first temperature, in mean times", tune=(0.04, 0.3), log=True)] = 0.1,
    cold: Annotated[float, Param(1e-6, 10, "last temperature", tune=(0.005, 0.05), log=True)] = 0.018,
    softness: Annotated[float, Param(0, 100, "of the maximum over seams, in temperatures", tune=(2, 16))] = 8.0,
    melting: Annotated[float, Param(0, 0.9, "share of a round for the second phase", tune=(0.1, 0.8))] = 0.4,
    melt_soft: Annotated[float, Param(1e-3, 10, "its first softness, in mean times", tune=(0.04, 0.3), log=True)] = 0.1,
    melt_hard: Annotated[float, Param(1e-3, 10, "its last softness", tune=(0.01, 0.1), log=True)] = 0.025,
    melt_hot: Annotated[float, Param(1e-6, 10, "its first temperature", tune=(0.01, 0.3), log=True)] = 0.06,
    melt_cold: Annotated[float, Param(1e-6, 10, "its last temperature", tune=(0.003, 0.1), log=True)] = 0.02,
    tabu: Annotated[float, Param(0, 0.9, "share of the rest for a short round's tabu search", tune=(0.02, 0.5))] = 0.15,
    tenure: Annotated[int, Param(1, 1000, "least iterations that a move is tabu", tune=(4, 40), log=True)] = 12,
    round_length: Annotated[
        float, Param(1, 1e12, "orders per round, in jobs squared", tune=(1e3, 1e5), log=True)
    ] = 15_000.0,
) -> None:
    """The flagship: anneals an order from both ends, then the whole schedule. Short rounds end with a tabu search.

    A permutation shop with one machine a stage gets an iterated greedy instead, which has no parameters. A shop with
    another objective or a feature has phases of its own: there, ``melting`` and ``tabu`` at 0 keep it to job orders.
    """
    if instance.features:
        search_richer(instance, run, keeps_to_orders=melting == tabu == 0)
        return
    if is_classic(instance):
        search_line(instance, run, _LINE_REMOVED, _LINE_TEMPERATURES, polishes=True)
        return
    given = locals()
    rounds = Rounds(instance, run, Settings(*(given[field.name] for field in fields(Settings))))
    rounds.open()
    rounds.search_until(1.0)


def search_richer(instance: Instance, run: Run, until: float = 1.0, *, keeps_to_orders: bool = False) -> None:
    """``until`` is a share of the budget. A plain shop does not even load these phases."""
    with ledger_of(run).off_clock():
        from hfsbench.algorithms.methods.ebb import richer

    richer.search(instance, run, until, keeps_to_orders)


def default_settings() -> Settings:
    return Settings(**{name: parameter.default for name, parameter in declared_parameters(ebb).items()})
