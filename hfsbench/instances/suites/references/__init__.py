"""Published bounds of public instances, found by content. They are never part of an `Instance`: no solver sees one."""

import hashlib
from dataclasses import dataclass
from functools import cache

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.references.recorded import table

# By set and group. None of these tables has schedules attached, so an upper value can be beaten.
SOURCES = {
    ("taillard", ""): (
        "Upper: the table in TimefoldAI/timefold-solver-benchmarks. Lower: mrpritt/pfs-cbfs and Naderi, Ruiz and "
        "Roshanaei (2023). They hold for permutation schedules only."
    ),
    ("ff2020", "small"): (
        "Upper: the bounds in MSOLab/ffc_cmax_2026, of unconfirmed origin and not checked against a paper. "
        "Six of the ten 10x5 values are above the optimum."
    ),
    ("ff2020", "big"): (
        "The table that MSOLab/ffc_cmax_2026 files as Fan et al. (2023), not checked against the paper. "
        "Its lower bounds are CP Optimizer's."
    ),
    ("pra1440", ""): (
        "Upper: the best CP Optimizer or CP-SAT run recorded in PyJobShop/Experiments. Lower: its CP-SAT bound or "
        "the stage bound. Its BKS column is left out, since 40 of those values are under the lower bounds."
    ),
}
_SETS = {suite for suite, _ in SOURCES}


@dataclass(frozen=True)
class Reference:
    """``upper`` is the best makespan in the source. No makespan can be under ``lower``, where there is one."""

    lower: int | None
    upper: int
    source: str


def reference_for(instance: Instance | str) -> Reference | None:
    """By an instance, or by its hash. Most of pra1440 is found by the instance only: see `needs_instance`."""
    if isinstance(instance, str):
        return _known().get(instance)
    found = _known().get(instance.hash)
    if found is None and needs_instance(instance.num_jobs, instance.num_stages):
        return _known().get(_pra1440_checksum(instance))
    return found


def needs_instance(jobs: int, stages: int) -> bool:
    """Whether a shop of this size may have a reference that its hash does not find."""
    return jobs in (50, 100, 150, 200) and stages in (5, 10)


def _pra1440_checksum(instance: Instance) -> str:
    """The checksum that the shop would have as a file of pra1440, whose layout is fixed to the byte."""
    if instance.permutation or instance.scale != 1 or instance.kind != "identical":
        return ""
    rows = "\n".join("\t".join(map(str, row)) + "\t" for row in (instance.machines, *instance.times.tolist()))
    return hashlib.sha256(f"{instance.num_jobs}\n{instance.num_stages}\n{rows}".encode()).hexdigest()


def references_by_name(suite: str) -> dict[str, Reference]:
    return {row["name"]: _reference(suite, row) for row in table(suite)} if suite in _SETS else {}


@cache
def _known() -> dict[str, Reference]:
    """By instance hash and by file checksum."""
    rows = ((suite, row) for suite in _SETS for row in table(suite))
    return {row[key]: _reference(suite, row) for suite, row in rows for key in ("hash", "sha256") if row.get(key)}


def _reference(suite: str, row: dict[str, str]) -> Reference:
    lower = int(row["lower"]) if row["lower"] else None
    return Reference(lower, int(row["upper"]), SOURCES[suite, row.get("group", "")])
