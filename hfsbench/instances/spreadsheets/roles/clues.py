"""Rows and columns that pass for jobs and stages by their names, but whose numbers say otherwise.

One clue is often chance (a job may well be long), so it only gets a warning. Two that agree get a question.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hfsbench.files.durations import unit_named
from hfsbench.instances.spreadsheets.roles.lines import adds_up
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering
from hfsbench.instances.spreadsheets.table import Stage, Table
from hfsbench.instances.spreadsheets.vocabulary import FOOTER, folded, likeness_to_a_figure

OUT_OF_SCALE = 5
_FOOTER_ROWS, _HANDMADE_ROWS = 8, 300
# What a clue weighs. A row's clues add up: to a warning from ODD on, and to a question from SURE on.
HINT, ODD, CLUE, STRONG, SURE = 0.5, 1, 2, 3.5, 4
Clues = dict[str, float]


class Suspect(NamedTuple):
    """A job's numbers beside those of other jobs. ``counts`` has the machines that each number is for."""

    name: str
    own: np.ndarray
    others: np.ndarray
    counts: np.ndarray

    @property
    def ratios(self) -> tuple[np.ndarray, np.ndarray]:
        """How many times each number is longer than the others' longest, and shorter than their shortest."""
        used = (self.own > 0) & self.others.any(axis=0)
        own, others = self.own[used], self.others[:, used]
        return own / others.max(axis=0), others.min(axis=0, where=others > 0, initial=np.inf) / own


def _by_name(job: Suspect) -> Clues:
    return {"is named like a figure about the stages": (0, HINT, ODD, STRONG, SURE)[likeness_to_a_figure(job.name)]}


def _by_scale(job: Suspect) -> Clues:
    overs, unders = job.ratios
    if len(overs) < 2:
        is_single = len(job.own) > 1 and overs.size and job.own[0] and job.others[:, 1:].any(axis=1).all()
        return {"has one number only": CLUE if overs[0] >= 10 else ODD if overs[0] >= 2 else HINT} if is_single else {}
    over, under, is_broad = overs.min(), unders.min(), len(job.others) > 1
    if over >= (OUT_OF_SCALE if is_broad else OUT_OF_SCALE**2):
        return {"is far larger than every job": STRONG}
    if under >= (2 * OUT_OF_SCALE if is_broad else OUT_OF_SCALE**2):
        return {"is far smaller than every job": CLUE}
    mean = np.exp(np.log(overs if over > 1 else unders / 2).mean())
    weight = ODD if is_broad and job.name and mean >= OUT_OF_SCALE / 2 else HINT
    return {"is out of the jobs' range": weight} if max(over, under) > (1 if is_broad else 2) else {}


def _by_pattern(job: Suspect) -> Clues:
    own, others, is_wide = job.own, job.others, len(job.own) > 2
    if len(own) < 2 or not own.all() or (others == own).all(axis=1).any():
        return {}
    others_vary = len(others) > 1 and 2 * np.count_nonzero(np.ptp(others, axis=1)) > len(others)
    are_shares = own.max() <= 1 and (own % 1).any() and not (others % 1).any()
    follows_counts = np.ptp(job.counts) > 0 and np.allclose(own / job.counts, own[0] / job.counts[0])
    return {
        "is the same at every stage": (ODD if job.name and is_wide and others_vary else HINT) * (not np.ptp(own)),
        "has fractions of 1 among whole numbers": (STRONG if job.ratios[1].min(initial=9) >= OUT_OF_SCALE else CLUE)
        * are_shares,
        "follows the machine counts": (CLUE if is_wide else HINT) * follows_counts,
    }


def _by_formula(job: Suspect) -> Clues:
    """A formula that fits two jobs, or two stages, is too often chance."""
    others, sums = job.others, job.others.sum(axis=0)
    figures = {"sum": sums} if len(others) > 1 else {}
    if len(others) > 2:
        figures |= {"mean": others.mean(axis=0), "sum by machine": sums / job.counts}
        figures |= {"largest": others.max(axis=0), "smallest": others.min(axis=0)} if job.own[2:].any() else {}
    is_new = job.own[1:].any() and not (others == job.own).all(axis=1).any()
    fits = [what for what, figure in figures.items() if is_new and np.allclose(job.own, figure, rtol=0.002)]
    return {f"is the {what} of the others": CLUE for what in fits[:1]}


def doubt_jobs(table: Table, stages: list[Stage]) -> None:
    """Figures stand at either end of a table. A row between two ordinary jobs gets a warning at most."""
    jobs, counts = (
        table.down.having("job"),
        {at: stage.count // len(stage.columns) or 1 for stage in stages for at in stage.columns},
    )
    times, names = table.numbers(jobs, list(counts)), [table.down.names[row] for row in jobs]
    found, longest, footer = (
        _by_place(table, times, names),
        int(times.sum(axis=1).argmax()),
        max(len(jobs) - _FOOTER_ROWS, 2),
    )
    for at in dict.fromkeys([*range(footer, len(jobs)), 1, 0, longest]) if jobs[1:] else ():
        if not _is_named_alike(names, at):
            # Rows at the end are held against those above them, so that two large ones do not hide each other.
            is_other = np.arange(len(jobs)) < (at if at >= footer else len(jobs))
            is_other[[at, *(each for each in found if _weight(found[each]) >= CLUE)]] = False
            job = Suspect(names[at], times[at], times[is_other], np.array([*counts.values()]))
            for look in (_by_name, _by_scale, _by_pattern, _by_formula) if is_other.any() else ():
                found[at] = found.get(at, {}) | {cause: weight for cause, weight in look(job).items() if weight}
    start, apart = _last_block(table, jobs, names)
    block = range(start, len(jobs))
    if block and all(map(found.get, block)):
        _doubt(table, jobs[start:], max((found.pop(at) for at in block), key=_weight) | apart)
    elif block and (_weight(apart) > CLUE or not _is_named_alike(names, start)):
        _doubt(table, jobs[start:], apart)
    odd = {*block, *(at for at in found if _weight(found[at]) >= ODD)}
    for at, clues in sorted(found.items()):
        is_at_an_end = odd.issuperset(range(at)) or odd.issuperset(range(at, len(jobs)))
        if is_at_an_end or _weight(clues) >= STRONG or (at == longest and _weight(clues) >= ODD):
            _doubt(table, [jobs[at]], clues, may_ask=is_at_an_end)


def _weight(clues: Clues) -> float:
    return sum(clues.values())


def _doubt(table: Table, rows: list[int], clues: Clues, *, may_ask: bool = True) -> None:
    if (rows := [row for row in rows if row not in table.down.given]) and _weight(clues) >= ODD:
        *causes, last = clues
        cause = "begins a block that " * (len(rows) > 1) + (f"{', '.join(causes)} and {last}" if causes else last)
        table.doubt(table.down, rows, cause, "ignore", "job", is_strong=may_ask and _weight(clues) >= SURE)


def _is_named_alike(names: list[str], at: int) -> bool:
    """J8 after J7 is one more job, whatever its times."""
    shapes = {re.sub(r"\d+|^[A-Z]$", "0", name) for name in names[max(at - 1, 0) :][:2]}
    return len(shapes) == 1 and "0" in min(shapes)


def _by_place(table: Table, times: np.ndarray, names: list[str]) -> dict[int, Clues]:
    """Clues that hold whatever a row's neighbours are named. Nobody adds sums or counts to the jobs of long rows."""
    last, found = len(times) - 1, {}
    if table.layout == "long-table" or not last:
        return {}
    sums = np.cumsum([0, *times[:_HANDMADE_ROWS, 0]])
    for at, first in np.argwhere(np.isclose((2 * sums[:-1] - sums[1:])[:, None], sums, rtol=1e-12)).tolist():
        if first < at and _is_telling_sum(times[first : at + 1]):
            found[at] = {"is the sum of the jobs above it": STRONG}
    machines = () if "machines" in table.down.roles else table.log.options.machines
    for at, ordered, shortest in ((0, times[::-1], 1), (last, times, 4)):
        is_word = len(names[at]) >= shortest and not any(map(str.isdecimal, names[at]))
        if is_word and len(machines) > 1 and tuple(times[at]) == machines:
            found[at] = {"equals --machines": SURE}
        if _is_telling_sum(ordered):
            found[at] = {"is the sum of the others": SURE}
    if FOOTER.fullmatch(names[last]):
        found[last] = {"looks like a footer": SURE}
    if not names[0] and times.shape[1] > 2 and is_numbering([f"{time:g}" for time in times[0]]):
        found[0] = {"may number the stages": CLUE if times.shape[1] < 5 else SURE}
    return found


def _is_telling_sum(rows: np.ndarray) -> bool:
    """With fewer than six cells, a sum is too often chance."""
    addends = rows[:-1]
    return min(addends.shape) > 1 and addends.size >= 6 and adds_up(rows) and (rows[-1] > addends.max(axis=0)).any()


def _last_block(table: Table, jobs: list[int], names: list[str]) -> tuple[int, Clues]:
    """Where the jobs after the last gap or caption begin, and what speaks against them."""
    again, captions = "names the same jobs again, as a second table would", table.down.having("left out: no times")
    numbers, rows = np.array(table.down.numbers), np.array([max(jobs[0] - 1, 0), *jobs])
    is_break = (np.diff(numbers[rows]) > np.diff(rows)) | (np.diff(np.searchsorted(captions, rows)) > 0)
    breaks, half = np.flatnonzero(is_break[1:]) + 1, len(jobs) // 2
    if not breaks.size and half > 1 and names[:half] == names[half:] and len(set(names)) == half:
        return half, {again: STRONG * (table.codes[jobs[:half]] != table.codes[jobs[half:]]).any()}
    if not breaks.size or len(breaks) == len(jobs) - 1 > 1:
        return len(jobs), {}
    seen = set(map(folded, names[: breaks[0]]))
    for start, end in pairwise([*breaks.tolist(), len(jobs)]):
        block = set(map(folded, names[start:end])) - {""}
        if 2 * len(block & seen) > len(block):
            return start, {again: CLUE if jobs[0] - 1 in captions else SURE if len(block) > 1 else STRONG}
        seen |= block
    # Several gaps are a habit.
    return (len(jobs), {}) if is_break.sum() > 1 else (int(breaks[0]), {"stands apart from the jobs above": CLUE})


def doubt_stages(table: Table, *, has_groups: bool) -> None:
    """Where the machine counts have to be asked for anyway, one clue is worth a question."""
    across, options, columns = table.across, table.log.options, table.across.having("time")
    jobs, counts = table.down.having("job")[:_HANDMADE_ROWS], table.down.having("machines")
    for ordered in (columns, columns[::-1]) if len(columns) > 2 and len(jobs + counts) > 1 and not has_groups else ():
        # A column of sums may have the sum of the machine counts, too.
        if ordered[-1] not in across.given and adds_up(numbers := table.numbers(jobs + counts, ordered).T):
            cause = "is the sum of the other stages"
            table.doubt(across, ordered[-1:], cause, "ignore", "stage", is_strong=_is_telling_sum(numbers))
    gaps = [at for at in columns[1:] if across.numbers[at] - across.numbers[at - 1] > 1]
    for at in [at for at in columns if at not in across.given] if columns[1:] and not counts else ():
        name, others = across.names[at], [other for other in columns[:21] if other != at]
        cause, is_strong = id_clue(table, jobs, at, others, may_be_names=False)
        if not (cause or any(across.groups)):
            is_unit = len(name) > 3 and unit_named(name) and any(across.names[other] != name for other in others)
            is_apart = len(gaps) == 1 and at >= gaps[0] > columns[1]
            cause = (
                "is named like a unit, and not like a stage"
                if is_unit
                else "stands apart from the stages before it" * is_apart
            )
        if cause:
            is_strong |= not (options.machines or options.is_flow_shop or has_groups)
            table.doubt(across, [at], cause, "ignore", "stage", is_strong=is_strong)


def id_clue(table: Table, rows: list[int], column: int, others: list[int], *, may_be_names: bool) -> tuple[str, bool]:
    """Why a column looks like IDs, if it does, and whether that is strong evidence."""
    rows = rows[:_HANDMADE_ROWS]
    cells = table.texts(rows, column)
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 16 for cell in cells):
        return "", False
    numbers, digits = table.numbers(rows, [column])[:, 0], len(cells[0])
    if len(cells) >= (3 if digits > 2 else 5) and (np.diff(numbers) == 1).all():
        return f"counts up from {cells[0]}", may_be_names
    if digits < 3 or set(map(len, cells)) != {digits} or (may_be_names and len(set(cells)) < len(cells)):
        return "", False
    is_round = not (numbers % 5).any()
    is_far = bool(others) and numbers.min() >= 2 * OUT_OF_SCALE * table.numbers(rows, others).max()
    signs = [len(cells) > 2 and (np.diff(numbers) > 0).all(), digits > 3 and numbers.max() < 1.1 * numbers.min()]
    is_strong = is_far and not is_round and (digits > 4 or (may_be_names and any(signs)))
    if is_strong or all(signs) or (is_far and (digits > 4 or not is_round)) or all(cell[0] == "0" for cell in cells):
        return "looks like IDs, and not like times", bool(is_strong)
    return "", False
