"""The tables of reference values, and the source of each value. Only our own values come with a schedule."""

from collections.abc import Callable

CERTIFIED = "A checked schedule that hfsbench found. It is kept in benchmarks/flagship/certificates."

_TAILLARD = (
    "Upper: the table in TimefoldAI/timefold-solver-benchmarks. Lower: mrpritt/pfs-cbfs and Naderi, Ruiz and "
    "Roshanaei (2023). They hold for permutation schedules only."
)
_TAILLARD_VARIANTS = {
    "flowtime": "The total flow times in librallu/dogs-pfsp and fontanf/shopschedulingsolver.",
    "no-wait": "The no-wait makespans of Naderi, Ruiz and Roshanaei (2023).",
    "blocking": (
        "The blocking makespans of Ribas (2011), Shao (2019) and Teixeira (2025), as tabled in "
        "fontanf/shopschedulingsolver, where 19 have no source."
    ),
}
_FF2020 = {
    "small": (
        "Upper: the bounds in MSOLab/ffc_cmax_2026, of unconfirmed origin and not checked against a paper. "
        "Six of the ten 10x5 values are above the optimum."
    ),
    "big": (
        "The table that MSOLab/ffc_cmax_2026 files as Fan et al. (2023), not checked against the paper. "
        "Its lower bounds are CP Optimizer's."
    ),
}
_FF2020_IN_2026 = "The best of the runs that MSOLab/ffc_cmax_2026 reports up to May 2026 (commit 0a60a5f)."
_PRA1440 = (
    "Upper: the best CP Optimizer or CP-SAT run recorded in PyJobShop/Experiments. Lower: its CP-SAT bound or "
    "the stage bound. Its BKS column is left out, since 40 of those values are under the lower bounds."
)
_SDST_TAILLARD = "The best known makespans of Naderi, Ruiz and Roshanaei (2023)."
_VRM_TARDINESS = {
    "K16": "Karabulut (2016), as tabled in fontanf/shopschedulingsolver.",
    "FV18": "Fernandez-Viagas et al. (2018), as tabled in fontanf/shopschedulingsolver.",
}

# By the name of each CSV file: its suite, unless the rows name theirs, and the source of a row. A later table
# replaces a value only with a lower one.
TABLES: dict[str, tuple[str | None, Callable[[dict[str, str]], str]]] = {
    "taillard": ("taillard", lambda _: _TAILLARD),
    "taillard-variants": ("taillard", lambda row: _TAILLARD_VARIANTS[row["name"].partition("+")[2]]),
    "ff2020": ("ff2020", lambda row: _FF2020[row["group"]]),
    "ff2020-2026": ("ff2020", lambda _: _FF2020_IN_2026),
    "pra1440": ("pra1440", lambda _: _PRA1440),
    "sdst-taillard": ("sdst-taillard", lambda _: _SDST_TAILLARD),
    "vrm-tardiness": ("vrm-tardiness", lambda row: _VRM_TARDINESS[row["source"]]),
    "certified": (None, lambda _: CERTIFIED),
}
