"""The built-in algorithms, and the revision of each.

Raise a revision, and say why in ``change``, whenever a seed and an evaluation budget give another result than before.
The golden results fail until you do. Its stored runs are then done again, and so are those of whatever uses it.
"""

from typing import NamedTuple

ORTOOLS = "ortools"
# What the decoder handles, and so every search over job orders.
DECODED = frozenset({"flowtime", "tardiness", "release", "setups", "blocking", "no-wait"})


class Builtin(NamedTuple):
    """``function`` is a path under ``hfsbench.algorithms.methods``, and ``change`` explains the last ``revision``.

    ``uses`` names the other built-ins and the solvers' packages that it relies on. ``supports`` names the features of a
    shop that it handles. On a shop with any other feature it is refused.
    """

    function: str
    revision: int
    change: str = ""
    uses: tuple[str, ...] = ()
    supports: frozenset[str] = frozenset()


BUILTIN = {
    "auto": Builtin(
        "auto:auto",
        3,
        "on up to 10 jobs, its search after the solver's try has fewer phases",
        uses=("ebb", "cp-sat", "dedicated-exact", "ect-lst", "uniform-bb"),
        supports=DECODED,
    ),
    "ebb": Builtin("ebb.method:ebb", 5, "its beam for the flow time lets jobs pass each other", supports=DECODED),
    "ig": Builtin("ig:ig", 1, supports=DECODED),
    "nehh": Builtin("naderi.nehh:nehh", 1, supports=DECODED),
    "hpso": Builtin("naderi.hpso:hpso", 1, supports=DECODED),
    "pso1": Builtin("naderi.pso1:pso1", 1, supports=DECODED),
    "pso2": Builtin("naderi.pso2:pso2", 1, supports=DECODED),
    "pso3": Builtin("naderi.pso3:pso3", 1, supports=DECODED),
    "ils": Builtin("naderi.ils:ils", 1, supports=DECODED),
    "cds-dp": Builtin("dedicated.heuristics:cds_dp", 1),
    "neh-dp": Builtin("dedicated.heuristics:neh_dp", 1),
    "mneh-dp": Builtin("dedicated.heuristics:mneh_dp", 1),
    "ih-dp": Builtin("dedicated.heuristics:ih_dp", 1),
    "dedicated-exact": Builtin("dedicated.polynomial:dedicated_exact", 1),
    "ect-lst": Builtin("uniform.ect_lst:ect_lst", 1),
    "uniform-bb": Builtin("uniform.branch_and_bound:uniform_bb", 1),
    "gupta-sule": Builtin("gupta_sule:gupta_sule", 1),
    "milp-naderi-1": Builtin("milp.methods:milp_naderi_1", 1, uses=(ORTOOLS,)),
    "milp-naderi-2": Builtin("milp.methods:milp_naderi_2", 1, uses=(ORTOOLS,)),
    "milp-naderi-3": Builtin("milp.methods:milp_naderi_3", 1, uses=(ORTOOLS,)),
    "milp-naderi-4": Builtin("milp.methods:milp_naderi_4", 1, uses=(ORTOOLS,)),
    "milp-mahdavi": Builtin("milp.methods:milp_mahdavi", 1, uses=(ORTOOLS,)),
    "milp-nahavandi": Builtin("milp.methods:milp_nahavandi", 1, uses=(ORTOOLS,)),
    "cp-sat": Builtin("cp_sat.method:cp_sat", 1, uses=(ORTOOLS,), supports=DECODED),
}
# What a user's algorithm gets from its run: the decoder's rule, the random numbers, and the count of evaluations.
PROTOCOL = Builtin("", 1)
# The rivals of the demo, and of every board that names none.
# After a change, run `python -m benchmarks.refresh_boards`.
RIVALS = ("ebb", "ig", "hpso", "pso1", "pso2", "pso3", "ils", "nehh")


def home_of(name: str) -> tuple[str, str]:
    """A built-in's module and function."""
    module, _, function = BUILTIN[name].function.partition(":")
    return f"hfsbench.algorithms.methods.{module}", function


def builtin_modules() -> list[str]:
    return sorted({home_of(name)[0] for name in BUILTIN})
