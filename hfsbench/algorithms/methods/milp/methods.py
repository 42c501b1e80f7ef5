"""The six models as algorithms."""

from collections.abc import Callable
from typing import Annotated, Literal

from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.milp.solving import solve_model
from hfsbench.instances.instance import Instance


def _method(name: str, summary: str) -> Callable[..., None]:
    def method(
        instance: Instance,
        run: Run,
        solver: Annotated[Literal["highs", "scip"], "the MILP solver, on one thread"] = "highs",
        use_bound: Annotated[
            bool, "confine the makespan between our bound and NEH's; false tests the model alone"
        ] = True,
    ) -> None:
        solve_model(name, instance, run, solver, use_bound)

    method.__name__ = method.__qualname__ = name.replace("-", "_")
    method.__doc__ = summary
    return deterministic(method)


milp_naderi_1 = _method(
    "milp-naderi-1", "Model 1 of Naderi et al. (2014), exact on identical machines: which job directly follows which."
)
milp_naderi_2 = _method(
    "milp-naderi-2", "Model 2 of Naderi et al. (2014), exact on identical machines: an order and times on each machine."
)
milp_naderi_3 = _method(
    "milp-naderi-3",
    "Model 3 of Naderi et al. (2014), exact on identical machines: the position of each job at each stage.",
)
milp_naderi_4 = _method(
    "milp-naderi-4",
    "Model 4 of Naderi et al. (2014), exact on identical machines: the order of each pair at each stage.",
)
milp_mahdavi = _method(
    "milp-mahdavi", "The model of Mahdavi et al., exact on any machines: the order of each pair at each stage."
)
milp_nahavandi = _method(
    "milp-nahavandi",
    "The model of Nahavandi and Asadi Gangraj (2014), exact on any machines: which pairs share a machine.",
)
