"""Which columns of a table form each stage: one for all its machines, or one for each."""

import re
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from hfsbench._errors import InputError
from hfsbench.files.numerals import parse_number
from hfsbench.instances.spreadsheets.vocabulary import role_of, stem

_STAGE_AND_MACHINE = re.compile(r"(.+?)(?:\s*[/:|]\s*|\s-\s|(?<=\d)[\s_.-]*(?=M(?:achine)?\s?\d+$))(.+)", re.IGNORECASE)


class Stages(NamedTuple):
    """``widths`` has each stage's number of columns."""

    names: list[str]
    machines: list[int]
    widths: list[int]
    machine_names: list[list[str]] | None = None


def machine_count(cell: str, place: str) -> int:
    count = parse_number(cell, "." if "." in cell else ",")
    if count is None or not 1 <= count < 10**18 or count % 1:
        raise InputError(f"{place}: the machine count is {cell!r:.40}, but must be a whole number of at least 1")
    return int(count)


def counts_needed(names: Sequence[str], given: Sequence[int] | None, where: str) -> InputError:
    listed = ", ".join(f"{name:.30}" for name in names[:12]) + (", ..." if len(names) > 12 else "")
    stages = f"{len(names)} stages" + (f" ({listed})" if any(names) else "")
    if given:
        return InputError(f"--machines gives {len(given)} counts, but the table has {stages}")
    example = ",".join("231"[at % 3] for at in range(min(len(names), 12)))
    return InputError(
        f"the machine counts of its {stages} are missing. Pass them as in --machines {example}, or add {where}"
    )


def stages_of(headings: list[str], groups: list[str] | None, counts: Sequence[int] | None) -> Stages:
    """``counts`` come from the table or from the user."""
    spans = _spans(headings, groups)
    if counts and len(counts) == len(headings) and (spans is None or len(spans.names) != len(counts)):
        return Stages(headings, list(counts), [1] * len(counts))
    if spans:
        return spans
    if counts and sum(counts) == len(headings):
        parts = [headings[start:end] for start, end in pairwise([0, *accumulate(counts)])]
        stems = [{stem(heading) for heading in part} for part in parts]
        # Only like names show that the columns are machines, and not that a count was forgotten.
        if all(len(one) == 1 and role_of(min(one)) != "stage" and min(one) not in ("", "S") for one in stems):
            names = [min(one) for one in stems]
            return Stages(names if len(set(names)) == len(names) else [], list(counts), list(counts), parts)
    raise counts_needed(headings, counts, "a row named 'machines'")


def filled_forward(cells: Sequence[str]) -> list[str]:
    """Merged cells leave a name in the first of them only."""
    name = ""
    return [name := cell or name for cell in cells]


def _spans(headings: list[str], groups: list[str] | None) -> Stages | None:
    """The stages, if the header shows a column per machine."""
    machines = headings
    if groups and groups[0] and (len(set(groups) - {""}) > 1 or all(stem(h) != h for h in headings)):
        stages = filled_forward(groups)
        if len(set(stages)) == 1 and (role_of(stages[0]) or role_of(stem(headings[0])) == "stage"):
            return None
        # Nothing marks where the last stage ends, so a further column would pass for one of its machines.
        if not groups[-1] and [stem(h) == h for h in headings] == [False] * (len(headings) - 1) + [True]:
            raise InputError(
                f"the column {headings[-1]!r:.40} is not numbered like the machines before it. "
                f"Remove it, or write {stages[-1]!r:.40} above it if it is a machine"
            )
    else:
        parts = [_STAGE_AND_MACHINE.fullmatch(heading[:200]) for heading in headings]
        stages = [part[1] for part in parts if part] if all(parts) else headings
        machines = [part[2] for part in parts if part] if all(parts) else []
        if len({stage.casefold() for stage in stages}) == len(stages) or not all(stages):
            return None
    runs = [list(run) for _, run in groupby(stages, str.casefold)]
    names, widths = [run[0] for run in runs], list(map(len, runs))
    if len({name.casefold() for name in names}) < len(names):
        again = next(name for at, name in enumerate(names) if name.casefold() in map(str.casefold, names[:at]))
        raise InputError(
            f"the stage {again!r:.40} appears in two places. Routes that return to a stage are not in the model. "
            "Put a stage's machines side by side, or give different stages different names"
        )
    by_stage = [machines[start:end] for start, end in pairwise([0, *accumulate(widths)])]
    return Stages(names, widths, widths, by_stage if machines and all(machines) else None)
