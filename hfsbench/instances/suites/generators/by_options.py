"""Every generator behind one set of options, as `hfsbench instances generate` takes them."""

import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import MAX_MACHINES, MAX_TIME, MAX_WEIGHT, check_size, check_stored_times
from hfsbench.instances.suites.generators import bedhief, dessouky, mahdavi
from hfsbench.instances.suites.generators.naderi import Recipe, naderi_shop
from hfsbench.instances.suites.generators.nahavandi import nahavandi_shop
from hfsbench.instances.suites.generators.random_shops import STAGES, Span, random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features
from hfsbench.instances.suites.generators.taillard import taillard_shop

Machines = Span | list[int]
_SMALL_SHOP_JOBS = 12
# The options that every generator takes, and the ends within which the ranges among all options must lie.
_FEATURES = list(inspect.signature(with_features).parameters)[2:]
_RANGES = {"times": (1, MAX_TIME), "setups": (0, MAX_TIME), "initial_setups": (0, MAX_TIME), "weights": (0, MAX_WEIGHT)}


def _naderi(seed: int, *, jobs: int = 20, stages: int = 4) -> Instance:
    """Drawn as the paper's small set up to its 12 jobs, and as the large set past that."""
    check_size(jobs, stages)
    name = f"drawn-{jobs}x{stages}-{seed}"
    if jobs <= _SMALL_SHOP_JOBS:
        return naderi_shop(Recipe(name, jobs, stages, (2, 2) if seed % 2 else (1, 3), (2, 15), 0.2))
    return naderi_shop(Recipe(name, jobs, stages, (2, 2) if seed % 2 else (1, 4), (1, 99), 0.1 if seed & 2 else 0.4))


def _taillard(seed: int, *, jobs: int = 20, stages: int = 5) -> Instance:
    check_size(jobs, stages)
    return taillard_shop(jobs, stages, seed)


def _bedhief(seed: int, *, jobs: int = 40, problem_class: int = 1) -> Instance:
    check_size(jobs, 3)
    return bedhief.generate(problem_class, jobs, seed)


def _dessouky(seed: int, *, jobs: int = 25, stages: int = 3, machines: Machines | None = None) -> Instance:
    return dessouky.generate(_equal_count(machines, jobs, stages), jobs, seed, stages=stages)


def _mahdavi(seed: int, *, jobs: int = 6, stages: int = 3, machines: Machines | None = None) -> Instance:
    return mahdavi.generate(jobs, seed, stages=stages, machines=_equal_count(machines, jobs, stages))


def _nahavandi(seed: int, *, jobs: int | None = None, machines: Machines | None = None) -> Instance:
    if isinstance(machines, Span):
        raise InputError("nahavandi takes --machines as a count for each stage, as in 2,2,3")
    most = machines or [3] * 4
    check_size(jobs or 1, len(most))
    check_stored_times((jobs or 1) * sum(most))
    return nahavandi_shop(seed, jobs, machines)


def _equal_count(machines: Machines | None, jobs: int, stages: int) -> int:
    machines = machines or Span(2, 2)
    if not isinstance(machines, Span) or machines.low != machines.high:
        raise InputError("this generator has equally many machines at each stage: give --machines one number")
    check_size(jobs, stages)
    check_stored_times(jobs * stages * machines.low)
    return machines.low


GENERATORS: dict[str, Callable[..., Instance]] = {
    **{kind: partial(random_shop, kind) for kind in STAGES},
    "naderi": _naderi,
    "taillard": _taillard,
    "bedhief": _bedhief,
    "dessouky": _dessouky,
    "mahdavi": _mahdavi,
    "nahavandi": _nahavandi,
}


def generate(kind: str, seed: int, **options: Any) -> Instance:
    """Options that are None take the generator's default. ``machines`` and the ranges are texts, such as "1-4"."""
    if kind not in GENERATORS:
        raise unknown("generator", kind, GENERATORS)
    given = {name: value for name, value in options.items() if value is not None}
    taken = list(inspect.signature(GENERATORS[kind]).parameters)[1:]
    for name in given.keys() - taken - set(_FEATURES):
        raise InputError(f"{kind} takes no {_flag(name)}. It takes {', '.join(map(_flag, taken))}")
    if "machines" in given:
        given["machines"] = _machines(given["machines"])
    given |= {name: _span(given[name], _flag(name), *ends) for name, ends in _RANGES.items() if name in given}
    features = {name: given.pop(name) for name in _FEATURES if name in given}
    return with_features(GENERATORS[kind](seed, **given), seed, **features)


def _flag(name: str) -> str:
    return f"--{name.removeprefix('problem_').replace('_', '-')}"


def _machines(text: str) -> Machines:
    spans = [_span(word, "--machines", 1, MAX_MACHINES) for word in text.split(",")]
    if len(spans) > 1 and any(low < high for low, high in spans):
        raise InputError(f"--machines takes one count, one range or a count for each stage, not {text!r:.60}")
    return spans[0] if len(spans) == 1 else [low for low, _ in spans]


def _span(text: str, flag: str, least: int, most: int) -> Span:
    match = re.fullmatch(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?", text)
    span = match and Span(int(match[1]), int(match[2] or match[1]))
    if not span or not least <= span.low <= span.high <= most:
        raise InputError(f"{flag} takes a number or a range such as 2-4, within {least} to {most:,}, not {text!r:.60}")
    return span
