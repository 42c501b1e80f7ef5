"""Known values of public instances, found by content. They are never part of an `Instance`: no solver sees one.

A shop's hash covers its objective and its rules, so a reference belongs to exactly one variant.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.file_layouts import LAYOUTS, checksum
from hfsbench.instances.suites.references.credits import CERTIFIED, TABLES
from hfsbench.instances.suites.references.recorded import table


class Value(NamedTuple):
    upper: int
    source: str


@dataclass(frozen=True)
class Reference:
    """``upper`` is the best known value of the shop's objective, and may be 0. None can be under ``lower``.

    ``earlier`` has the values that ``upper`` replaced, oldest first. The oldest source is also that of ``lower``.
    """

    lower: int | None
    upper: int
    source: str
    earlier: tuple[Value, ...] = ()

    @property
    def values(self) -> tuple[Value, ...]:
        return (*self.earlier, Value(self.upper, self.source))

    @property
    def original(self) -> int:
        """The value in the set's first table, which no later result changes."""
        return self.values[0].upper

    @property
    def published(self) -> int | None:
        """The best value that others report."""
        return min((upper for upper, source in self.values if source != CERTIFIED), default=None)


class ConflictError(ValueError):
    """The recorded figures contradict each other."""


def reference_for(instance: Instance | str) -> Reference | None:
    """The reference of an instance or a hash. Many public files are found only by the instance: `needs_instance`."""
    if isinstance(instance, str):
        return _known().get(instance)
    return _known().get(instance.hash) or _by_checksum(instance)


def needs_instance(jobs: int, stages: int) -> bool:
    """Whether a shop of this size may have a reference that its hash does not find."""
    return (jobs, stages) in _without_hashes()


def _by_checksum(instance: Instance) -> Reference | None:
    for suite in _without_hashes().get((instance.num_jobs, instance.num_stages), ()):
        text = LAYOUTS[suite].text_of(instance)
        # The text leaves out whatever its layout cannot hold, so it has to lead back to this very shop.
        if (found := _known().get(checksum(text.encode()))) and LAYOUTS[suite].shop_in(text) == instance:
            return found
    return None


@cache
def _without_hashes() -> dict[tuple[int, int], set[str]]:
    """By size, the suites with files of which only the checksum is recorded."""
    suites: dict[tuple[int, int], set[str]] = {}
    for suite in (name for name, layout in LAYOUTS.items() if layout.rows):
        for row in table(suite):
            if not row["hash"]:
                suites.setdefault((int(row["jobs"]), int(row["stages"])), set()).add(suite)
    return suites


def references_by_name(suite: str, variant: str = "") -> dict[str, Reference]:
    """A suite's references by name. ``variant`` is what a variant adds to a name, such as "+flowtime"."""
    named = ((name.partition("+"), each) for (owner, name), each in _merged()[0].items() if owner == suite)
    return {name + variant: each for (name, plus, words), each in named if plus + words == variant}


@cache
def _known() -> dict[str, Reference]:
    """All references, by instance hash and by file checksum."""
    references, owners = _merged()
    return {key: references[owner] for key, owner in owners.items()}


@cache
def _merged() -> tuple[dict[tuple[str, str], Reference], dict[str, tuple[str, str]]]:
    """The references by suite and name, and the suite and name of each hash and checksum."""
    references: dict[tuple[str, str], Reference] = {}
    owners: dict[str, tuple[str, str]] = {}
    for name, (suite, credit) in TABLES.items():
        for row in table(name):
            shop = suite or row["suite"], row["name"]
            references[shop] = _joined(shop, references.get(shop), row, credit(row))
            for key in filter(None, (row.get("hash"), row.get("sha256"))):
                if owners.setdefault(key, shop) != shop:
                    raise ConflictError(f"{':'.join(shop)} and {':'.join(owners[key])} are recorded as one shop")
    return references, owners


def _joined(shop: tuple[str, str], known: Reference | None, row: dict[str, str], source: str) -> Reference:
    upper = int(row["upper"])
    lower = known.lower if known else int(row["lower"]) if row.get("lower") else None
    if lower is not None and upper < lower:
        raise ConflictError(f"{':'.join(shop)}: {upper} is under its lower bound of {lower}. Its source: {source}")
    if known and known.upper <= upper:
        return known
    return Reference(lower, upper, source, known.values if known else ())
