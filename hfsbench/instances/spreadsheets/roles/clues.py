"""Rows and columns that pass for jobs and stages by their names, but whose numbers say otherwise.

One clue is often chance (a job may well be long), so it only gets a warning. Two that agree get a question.
"""

import re
from itertools import compress, islice, pairwise
from typing import NamedTuple

import numpy as np

from hfsbench.files.durations import unit_named
from hfsbench.instances.spreadsheets.measures import NOTHING, measure_in
from hfsbench.instances.spreadsheets.roles.lines import adds_up
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering, step_of
from hfsbench.instances.spreadsheets.table import TOP, Stage, Table
from hfsbench.instances.spreadsheets.vocabulary import BRACKETS, FOOTER, folded, likeness_to_a_figure

OUT_OF_SCALE = 5
_FOOTER_ROWS, _HANDMADE_ROWS = 8, 300
# What a clue weighs. A row's clues add up: to a warning from ODD on, and to a question from SURE on.
HINT, SIGN, ODD, CLUE, STRONG, SURE = 2, 3, 5, 10, 18, 20
_STEPS, _UNLIKE = "may number the operations", "is not numbered like the jobs"
Clues = dict[str, int]


class Suspect(NamedTuple):
    """A job's numbers beside those of other jobs. ``counts`` has the machines that each number is for."""

    name: str
    own: np.ndarray
    others: np.ndarray
    other_names: list[str]
    counts: np.ndarray

    @property
    def ratios(self) -> tuple[np.ndarray, np.ndarray]:
        """How many times each number is longer than the others' longest, and shorter than their shortest."""
        used = (self.own > 0) & self.others.any(axis=0)
        own, others = self.own[used], self.others[:, used]
        return own / others.max(axis=0), others.min(axis=0, where=others > 0, initial=np.inf) / own


def _by_name(job: Suspect) -> Clues:
    shapes = set(map(_shape, job.other_names))
    is_unlike = len(shapes) == 1 and "0" in min(shapes) and "0" not in _shape(job.name)
    return {
        "is named like a figure about the stages": (0, HINT, ODD, STRONG, SURE)[likeness_to_a_figure(job.name)],
        "has a unit in its name": CLUE * (_has_unit(job.name) and not any(map(_has_unit, job.other_names))),
        _UNLIKE: ODD * (is_unlike and len(job.others) > 2),
    }


def _by_scale(job: Suspect) -> Clues:
    overs, unders = job.ratios
    if not overs.size:
        return {}
    if len(overs) == 1 and job.own[0] and job.others[:, 1:].any(axis=1).mean() > 0.6:
        return {"has one number only": CLUE if overs[0] >= 10 else ODD if overs[0] >= 2 else HINT}
    if len(overs) == 1:
        return {"is out of the jobs' range": HINT * (max(overs[0], unders[0]) >= 2)}
    over, under, is_broad = overs.min(), unders.min(), len(job.others) > 1
    if over >= (OUT_OF_SCALE if is_broad else OUT_OF_SCALE**2):
        return {"is far larger than every job": STRONG}
    if under >= (2 * OUT_OF_SCALE if is_broad else OUT_OF_SCALE**2):
        return {"is far smaller than every job": CLUE}
    mean = np.exp(np.log(overs if over > 1 else unders / 2).mean())
    weight = ODD if is_broad and job.name and mean >= OUT_OF_SCALE / 2 else SIGN if is_broad else HINT
    return {"is out of the jobs' range": weight} if max(over, under) > (1 if is_broad else 2) else {}


def _by_pattern(job: Suspect) -> Clues:
    own, others, is_wide = job.own, job.others, len(job.own) > 2
    if len(own) < 2 or not own.all() or (others == own).all(axis=1).any():
        return {}
    others_vary = len(others) > 1 and 2 * np.count_nonzero(np.ptp(others, axis=1)) > len(others)
    are_shares = own.max() <= 1 and (own % 1).any() and not (others % 1).any()
    are_small = job.ratios[1].min(initial=np.inf) >= OUT_OF_SCALE
    follows_counts = np.ptp(job.counts) > 0 and np.allclose(own / job.counts, own[0] / job.counts[0])
    step = step_of([f"{number:g}" for number in own]) * is_wide
    return {
        "is the same at every stage": (ODD if job.name and is_wide and others_vary else HINT) * (not np.ptp(own)),
        "has fractions of 1 among whole numbers": (STRONG if are_small else CLUE) * are_shares,
        "follows the machine counts": (CLUE if is_wide else HINT) * follows_counts,
        _STEPS: (ODD if len(own) > 3 or (others % step).any() else HINT) if step else 0,
    }


def _by_formula(job: Suspect) -> Clues:
    """A formula that fits two jobs, or two stages, is too often chance. Its values may be rounded."""
    own, others, sums = job.own, job.others, job.others.sum(axis=0)
    figures = {"sum": sums} if len(others) > 1 else {}
    if len(others) > 2:
        figures |= {"mean": others.mean(axis=0), "sum by machine": sums / job.counts}
        figures |= {"largest": others.max(axis=0), "smallest": others.min(axis=0)} if own[2:].any() else {}
    is_new, slack = own[1:].any() and not (others == own).all(axis=1).any(), 0.051 * (own % 1).any() * (own > 1)
    fits = [what for what, figure in figures.items() if is_new and np.allclose(own, figure, rtol=0.002, atol=slack)]
    return {f"is the {what} of the others": CLUE for what in fits[:1]}


def doubt_jobs(table: Table, stages: list[Stage]) -> None:
    """Figures stand at either end of a table. A row between two ordinary jobs gets a warning at most."""
    jobs = table.down.having("job")
    counts = {at: stage.count // len(stage.columns) or 1 for stage in stages for at in stage.columns}
    times, names = table.numbers(jobs, list(counts)), [table.down.names[row] for row in jobs]
    found = _clues(times, names, np.array([*counts.values()]), _by_place(table, times, names))
    start, apart = _last_block(table, jobs, names)
    block = range(start, len(jobs))
    if block and all(map(found.get, block)):
        _doubt(table, jobs[start:], max((found.pop(at) for at in block), key=_weight) | apart)
    elif block and (_weight(apart) > CLUE or not _is_named_alike(names, start)):
        _doubt(table, jobs[start:], apart)
    odd, longest = {*block, *(at for at in found if _weight(found[at]) >= ODD)}, times.sum(axis=1).argmax()
    for at, clues in sorted(found.items()):
        is_at_an_end = odd.issuperset(range(at)) or odd.issuperset(range(at, len(jobs)))
        if is_at_an_end or _weight(clues) >= STRONG or (at == longest and _weight(clues) > ODD):
            _doubt(table, [jobs[at]], clues, may_ask=is_at_an_end)


def _clues(times: np.ndarray, names: list[str], counts: np.ndarray, found: dict[int, Clues]) -> dict[int, Clues]:
    """Adds those of the first two rows, the last few, and the longest."""
    footer = max(len(names) - _FOOTER_ROWS, 2)
    for at in dict.fromkeys([*range(footer, len(names)), 1, 0, int(times.sum(axis=1).argmax())]):
        if at < len(names) and not _is_named_alike(names, at):
            # Rows at the end are held against those above them, so that two large ones do not hide each other.
            is_other = np.arange(len(names)) < (at if at >= footer else len(names))
            is_other[[at, *(each for each in found if _weight(found[each]) >= CLUE)]] = False
            job = Suspect(names[at], times[at], times[is_other], [*islice(compress(names, is_other), TOP)], counts)
            for look in (_by_name, _by_scale, _by_pattern, _by_formula) if is_other.any() else ():
                clues = found.setdefault(at, {})
                clues |= {cause: weight for cause, weight in look(job).items() if weight and cause not in clues}
    return found


def _has_unit(name: str) -> bool:
    return name.endswith("%") or (bool(BRACKETS.search(name)) and measure_in(name) != NOTHING)


def _shape(name: str) -> str:
    return re.sub(r"\d+|^[A-Z]$", "0", name)


def _weight(clues: Clues) -> int:
    """An odd name is worth a warning, but a real job may have one as well as odd times."""
    return max(sum(clues.values()) - clues.get(_UNLIKE, 0), clues.get(_UNLIKE, 0))


def _doubt(table: Table, rows: list[int], clues: Clues, *, may_ask: bool = True) -> None:
    if (rows := [row for row in rows if row not in table.down.given]) and _weight(clues) >= ODD:
        *causes, last = sorted(clues, key=lambda cause: -clues[cause])
        cause = "begins a block that " * (len(rows) > 1) + (f"{', '.join(causes)} and {last}" if causes else last)
        offers = ["step"] * (_STEPS in clues and not rows[1:]) + ["ignore", "job"]
        table.doubt(table.down, rows, cause, *offers, is_strong=may_ask and _weight(clues) >= SURE)


def _is_named_alike(names: list[str], at: int) -> bool:
    """J8 after J7 is one more job, whatever its times."""
    shapes = set(map(_shape, names[max(at - 1, 0) : max(at + 1, 2)]))
    return len(shapes) == 1 and "0" in min(shapes)


def _by_place(table: Table, times: np.ndarray, names: list[str]) -> dict[int, Clues]:
    """Clues that hold whatever a row's neighbours are named. Nobody adds sums or counts to the jobs of long rows."""
    last, found = len(times) - 1, {}
    if table.layout == "long-table" or not last:
        return {}
    sums = np.cumsum([0, *times[:_HANDMADE_ROWS, 0]])
    for at, first in np.argwhere(np.isclose((2 * sums[:-1] - sums[1:])[:, None], sums, rtol=1e-12)).tolist():
        if first < at and _is_telling_sum(times[first : at + 1]):
            found[at] = {"is the sum of the others": STRONG}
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

    def doubt(ats: list[int], cause: str, is_strong: bool) -> None:
        if ats := [at for at in ats if at not in across.given]:
            table.doubt(across, ats, cause, "ignore", "stage", is_strong=is_strong)

    for ordered in (columns, columns[::-1]) if len(columns) > 2 and len(jobs + counts) > 1 and not has_groups else ():
        # A column of sums may have the sum of the machine counts, too.
        if adds_up(numbers := table.numbers(jobs + counts, ordered).T):
            doubt(ordered[-1:], "is the sum of the other stages", _is_telling_sum(numbers))
    if counts or not columns[1:]:
        return
    is_open, names = not (options.machines or options.is_flow_shop or has_groups), [across.names[at] for at in columns]
    gaps = [k for k, (at, to) in enumerate(pairwise(columns), 1) if across.numbers[to] - across.numbers[at] > to - at]
    if len(gaps) == 1 < gaps[0] and not any(across.groups):
        is_again = not set(names[: gaps[0]]).isdisjoint(filter(None, names[gaps[0] :]))
        doubt(columns[gaps[0] :], "stands apart from the stages before it", is_open or is_again)
    for at, name in zip(columns, names, strict=True):
        cause, is_strong = id_clue(
            table, jobs, at, [other for other in columns[:21] if other != at], may_be_names=False
        )
        if cause:
            doubt([at], cause, is_strong or is_open)
        elif len(name) > 3 and unit_named(name) and len(set(names)) > 1 and not any(across.groups):
            doubt([at], "is named like a unit, and not like a stage", is_open)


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
