"""Algorithms by name. A module is imported only when its algorithm is asked for."""

import importlib
from collections.abc import Callable
from functools import cache
from typing import Any

from hfsbench._errors import unknown
from hfsbench._sources import source_digest
from hfsbench.algorithms.algorithm import Algorithm

# Name -> "module:function" under hfsbench.algorithms.
BUILTIN = {
    "auto": "auto:auto",
    "ig": "ig:ig",
    "nehh": "naderi.nehh:nehh",
    "hpso": "naderi.hpso:hpso",
    "pso1": "naderi.pso1:pso1",
    "pso2": "naderi.pso2:pso2",
    "pso3": "naderi.pso3:pso3",
    "ils": "naderi.ils:ils",
    "cds-dp": "dedicated.heuristics:cds_dp",
    "neh-dp": "dedicated.heuristics:neh_dp",
    "mneh-dp": "dedicated.heuristics:mneh_dp",
    "ih-dp": "dedicated.heuristics:ih_dp",
    "dedicated-exact": "dedicated.polynomial:dedicated_exact",
    "ect-lst": "uniform.ect_lst:ect_lst",
    "uniform-bb": "uniform.branch_and_bound:uniform_bb",
    "gupta-sule": "gupta_sule:gupta_sule",
    "milp-naderi-1": "milp.methods:milp_naderi_1",
    "milp-naderi-2": "milp.methods:milp_naderi_2",
    "milp-naderi-3": "milp.methods:milp_naderi_3",
    "milp-naderi-4": "milp.methods:milp_naderi_4",
    "milp-mahdavi": "milp.methods:milp_mahdavi",
    "milp-nahavandi": "milp.methods:milp_nahavandi",
    "cp-sat": "cp_sat.method:cp_sat",
}


def find_algorithm(spec: str | Callable[..., Any] | Algorithm) -> Algorithm:
    if isinstance(spec, Algorithm):
        return spec
    if callable(spec):
        return Algorithm(spec.__name__, spec, "", spec.__name__)
    if spec not in BUILTIN:
        raise unknown("algorithm", spec, BUILTIN)
    return _builtin(spec)


@cache
def _builtin(name: str) -> Algorithm:
    module, function = f"hfsbench.algorithms.{BUILTIN[name]}".split(":")
    found = getattr(importlib.import_module(module), function)
    return Algorithm(name, found, source_digest(module), label=name, builtin=True)
