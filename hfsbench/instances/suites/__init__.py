"""Named sets of instances, and parts of them."""

import sys
from collections import Counter
from collections.abc import Iterable
from fnmatch import fnmatchcase
from numbers import Integral

from hfsbench._errors import InputError, unknown
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.catalogue import SUITES, Entry
from hfsbench.instances.suites.public import how_to_fetch
from hfsbench.instances.variants import named_variant

Sizes = int | Iterable[int] | None


def suite(
    name: str,
    *,
    jobs: Sizes = None,
    stages: Sizes = None,
    per_size: int | None = None,
    objective: str | None = None,
    flow: str | None = None,
    permutation: bool | None = None,
) -> list[Instance]:
    """Load a named set of shops, or a part of one.

    Args:
        name: A suite, such as "taillard". After a colon may come a group ("ff2020:big"), a name ("taillard:ta001")
            or a pattern of names ("taillard:ta00?").
        jobs: Keep only the shops with this number of jobs, or with one of these numbers.
        stages: The same, for the number of stages.
        per_size: Keep only the first few of each size.
        objective: Replaces each shop's objective, as in `read`.
        flow: Replaces each shop's flow.
        permutation: Replaces whether all machines must follow one job order.

    Returns:
        A list of `Instance`. Of a public suite that was fetched in part, it is that part, and a notice says so.

    Raises:
        InputError: No shop matches, or the suite has not been fetched.
    """
    entries = select(name, jobs=jobs, stages=stages, per_size=per_size)
    present = [entry for entry in entries if entry.present]
    if not present:
        raise InputError(f"{name} has not been fetched. {how_to_fetch(split(name)[0])}")
    if len(present) < len(entries):
        print(f"{name}: using the {len(present):,} of {len(entries):,} instances that are fetched.", file=sys.stderr)
    return [named_variant(entry.load(), objective=objective, flow=flow, permutation=permutation) for entry in present]


def is_suite(spec: object) -> bool:
    """Whether this is a suite's name, alone or with a colon and a part."""
    return isinstance(spec, str) and split(spec)[0] in SUITES


def suite_instance(spec: str) -> Instance:
    """The one instance that ``suite:name`` stands for."""
    first, *others = select(spec)
    if others:
        example = f"{split(spec)[0]}:{first.name}"
        raise InputError(f"{spec} has {len(others) + 1:,} instances: name one, as in {example}")
    return first.load()


def select(spec: str, *, jobs: Sizes = None, stages: Sizes = None, per_size: int | None = None) -> list[Entry]:
    """What `suite` would load, fetched or not. Never empty."""
    name, part = split(spec)
    if name not in SUITES:
        raise unknown("suite", name, SUITES)
    entries = list(SUITES[name].entries())
    if part:
        entries = _named(entries, part, name)
    entries = _sized(_sized(entries, "jobs", jobs, spec), "stages", stages, spec)
    return entries if per_size is None else _first_of_each_size(entries, per_size, spec)


def split(spec: str) -> tuple[str, str]:
    name, _, part = str(spec).partition(":")
    return name.strip().lower(), part.strip()


def _named(entries: list[Entry], part: str, where: str) -> list[Entry]:
    pattern = part.lower()
    found = [entry for entry in entries if entry.group == pattern or fnmatchcase(entry.name.lower(), pattern)]
    # The papers' names come second, so that *1 does not match both kinds of name.
    found = found or [entry for entry in entries if fnmatchcase(entry.alias.lower(), pattern)]
    if not found:
        groups = sorted({entry.group for entry in entries} - {""})
        raise unknown("instance", part, [*groups, *(entry.name for entry in entries)], where)
    return found


def _sized(entries: list[Entry], what: str, sizes: Sizes, where: str) -> list[Entry]:
    if sizes is None:
        return entries
    wanted = list(sizes) if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    if not wanted or not all(map(_is_count, wanted)):
        raise InputError(f"{where}: {what} must be a whole number or a list of them, not {sizes!r:.60}")
    available = sorted({getattr(entry, what) for entry in entries})
    # A range may have gaps, but a listed size that matches nothing is a slip.
    missing = [size for size in wanted if size not in available]
    if missing and (not isinstance(sizes, range) or len(missing) == len(wanted)):
        choices = ", ".join(map(str, available))
        raise InputError(f"{where}: no instance has {missing[0]} {what}. Choose from: {choices}.")
    return [entry for entry in entries if getattr(entry, what) in wanted]


def _first_of_each_size(entries: list[Entry], count: int, where: str) -> list[Entry]:
    if not _is_count(count):
        raise InputError(f"{where}: per_size must be a whole number of at least 1, not {count!r:.60}")
    seen: Counter[tuple[int, int]] = Counter()
    kept = []
    for entry in entries:
        seen[entry.jobs, entry.stages] += 1
        if seen[entry.jobs, entry.stages] <= count:
            kept.append(entry)
    return kept


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) > 0
