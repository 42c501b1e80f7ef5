"""Rows and columns that pass for jobs and stages by their names, but whose numbers say otherwise.

Each clue has a weight. One is often chance (a job may well be long), so it only gets a warning. Two get a question.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hfsbench.instances.spreadsheets.cells import TIME
from hfsbench.instances.spreadsheets.roles.frame import Frame, is_numbering
from hfsbench.instances.spreadsheets.vocabulary import folded, likeness_to_a_figure

_HINT, _WEAK_CLUE, _CLUE, _STRONG_CLUE, _ENOUGH = 0.5, 0.75, 1, 1.5, 2
OUT_OF_SCALE = 5
# With fewer cells than this, a sum is too often chance.
_FEWEST_ADDENDS = 6
_FOOTER_ROWS, _HANDMADE_ROWS = 8, 300
_FOOTER = re.compile(r"min\.?|(?:work)?load|page|seite|p[aá]gina|printed|version|revision", re.IGNORECASE)


class Clue(NamedTuple):
    weight: float
    cause: str


_SUBTOTAL = Clue(_CLUE, "is the sum of the jobs above it")


def adds_up(rows: np.ndarray) -> bool:
    """Whether the last of the rows is the sum of the others."""
    return len(rows) > 1 and np.allclose(rows[-1], rows[:-1].sum(axis=0), rtol=1e-12)


def is_telling_sum(rows: np.ndarray) -> bool:
    addends = rows[:-1]
    is_telling = min(addends.shape) > 1 and addends.size >= _FEWEST_ADDENDS
    return is_telling and adds_up(rows) and bool((rows[-1] > addends.max(axis=0)).any())


def id_clue(frame: Frame, rows: list[int], column: int, others: list[int], *, may_be_names: bool) -> tuple[str, bool]:
    """Why a column looks like IDs, if it does, and whether that is strong evidence."""
    head = frame.texts(rows[:_HANDMADE_ROWS], column)
    if len(head) < 2 or not all(cell.isdecimal() and len(cell) < 16 for cell in head):
        return "", False
    numbers, digits = frame.numbers(rows, [column])[:, 0], len(head[0])
    if len(head) >= (3 if digits > 2 else 5) and (np.diff(numbers) == 1).all():
        return f"counts up from {head[0]}", may_be_names
    if digits < 3 or set(map(len, head)) != {digits} or (may_be_names and len(set(head)) < len(head)):
        return "", False
    is_round = not (numbers % 5).any()
    is_far = bool(others) and numbers.min() >= 2 * OUT_OF_SCALE * frame.numbers(rows, others).max()
    signs = [len(head) > 2 and (np.diff(numbers) > 0).all(), digits > 3 and numbers.max() < 1.1 * numbers.min()]
    is_strong = is_far and not is_round and (digits > 4 or (may_be_names and any(signs)))
    if is_strong or all(signs) or (is_far and (digits > 4 or not is_round)) or all(cell[0] == "0" for cell in head):
        return "looks like IDs, and not like times", is_strong
    return "", False


def without_strangers(
    frame: Frame,
    jobs: list[int],
    columns: list[int],
    captions: list[int],
    counts: list[int],
    given: Sequence[int] | None,
) -> list[int]:
    """The rows that stay jobs. ``counts`` has each column's machines, and ``given`` the counts from the user."""
    times, names = frame.numbers(jobs, columns), frame.texts(jobs, frame.names)
    clues = _clues_at_the_ends(times, names, np.array(counts))
    # Nobody adds sums or counts to a long table's jobs.
    for at, clue in _plain_clues(times, names, given) if frame.layout != "long-table" else ():
        clues.setdefault(at, []).insert(0, clue)
    start, apart = _last_block(frame, jobs, names, captions)
    block = [at for at in range(start, len(jobs)) if jobs[at] not in frame.down.given]
    suspects: list[tuple[list[int], list[Clue]]] = []
    if block and all(map(clues.get, block)):
        suspects.append((block, [*max((clues.pop(at) for at in block), key=_weight), apart]))
    elif block and (apart.weight > _CLUE or not _is_named_alike(names, start)):
        suspects.append((block, [apart]))
    weighty = {at for at in clues if _weight(clues[at]) and jobs[at] not in frame.down.given}
    for at in sorted(weighty):
        is_at_an_end = any(
            all(each in weighty or each in block for each in side) for side in (range(at), range(at, len(jobs)))
        )
        if is_at_an_end:
            suspects.append(([at], clues[at]))
        elif _weight(clues[at]) >= _ENOUGH or clues[at][0] == _SUBTOTAL:
            suspects.append(([at], [clues[at][0]._replace(weight=_CLUE)]))
    doubted = {at for places, found in suspects if _weight(found) for at in places}
    for at, cause in _oddities(times, names).items():
        if at not in doubted and jobs[at] not in frame.down.given:
            suspects.append(([at], [Clue(_CLUE, cause)]))
    asked: set[int] = set()
    for places, found in suspects:
        rows = [jobs[at] for at in places]
        if _weight(found) and not asked.issuperset(rows):
            *causes, last = dict.fromkeys(clue.cause for clue in found if clue.cause)
            cause = f"{', '.join(causes)} and {last}" if causes else last
            is_strong = _weight(found) >= _ENOUGH and len(asked.union(rows)) < len(jobs)
            if frame.doubt_rows(rows, "begins a block that " * (len(rows) > 1) + cause, is_strong=is_strong):
                asked.update(rows)
    return [row for row in jobs if row not in asked]


def _weight(clues: list[Clue]) -> float:
    """Hints count once, and only beside a clue."""
    weight = sum(clue.weight for clue in clues if clue.weight > _HINT)
    return weight and weight + _HINT * any(clue.weight == _HINT for clue in clues)


def _is_named_alike(names: list[str], at: int) -> bool:
    """J8 after J7 is one more job, whatever its times."""
    shapes = {re.sub(r"\d+|^[A-Z]$", "0", name) for name in (names[at], names[at - 1 if at else 1])}
    return len(shapes) == 1 and "0" in min(shapes)


def _clues_at_the_ends(times: np.ndarray, names: list[str], counts: np.ndarray) -> dict[int, list[Clue]]:
    clues: dict[int, list[Clue]] = {}
    for at in [*range(max(len(names) - _FOOTER_ROWS, 2), len(names)), 1, 0] if names[1:] else ():
        is_other = np.ones(len(names), bool)
        is_other[[at, *(each for each in clues if _weight(clues[each]))]] = False
        # Rows at the end are held against those above them, so that two large ones do not hide each other.
        is_other[at if at > 1 else len(names) :] = False
        if is_other.any() and not _is_named_alike(names, at):
            clues[at] = list(_clues(names[at], times[at], times[is_other], counts))
    return clues


def _clues(name: str, row: np.ndarray, others: np.ndarray, counts: np.ndarray) -> Iterator[Clue]:
    if likeness := likeness_to_a_figure(name):
        yield Clue((_HINT, _WEAK_CLUE, _STRONG_CLUE, _ENOUGH)[likeness - 1], "is named like a figure about the stages")
    if not (used := (row > 0) & others.any(axis=0)).any():
        return
    over, under = map(np.min, _beyond(row, others, used))
    is_broad = used.sum() > 1 and (len(others) > 1 or max(over, under) >= OUT_OF_SCALE**2)
    if are_shares := row.all() and row.max() <= 1 and (row % 1).any() and not (others % 1).any() and used.sum() > 1:
        yield Clue(_CLUE, "has fractions of 1 among whole numbers")
    if is_broad and over >= OUT_OF_SCALE:
        yield Clue(_STRONG_CLUE, "is far larger than every job")
        if not np.ptp(row):
            yield Clue(_HINT, "is the same at every stage")
    elif is_broad and (under >= 2 * OUT_OF_SCALE or (are_shares and under >= OUT_OF_SCALE)):
        yield Clue(_CLUE, "is far smaller than every job")
    elif max(over, under) >= 2 or (likeness > 2 and is_broad and max(over, under) > 1):
        yield Clue(_HINT, "is out of the jobs' range")
    if len(row) > 1 and not row[1:].any() and others[:, 1:].any(axis=1).all():
        yield Clue(_CLUE if over >= 2 * OUT_OF_SCALE else _WEAK_CLUE if over >= 2 else _HINT, "has one number only")
    if np.ptp(counts) and np.allclose(row / counts, row[0] / counts[0]):
        yield Clue(_CLUE if len(row) > 2 else _HINT, "follows the machine counts")
    if len(others) > 2 and len(row) > 1 and not (others == row).all(axis=1).any():
        figures = {"the mean": others.mean(axis=0), "the sum by machine": others.sum(axis=0) / counts}
        figures |= {"the largest": others.max(axis=0), "the smallest": others.min(axis=0)} if row[2:].any() else {}
        for what in (what for what, figure in figures.items() if np.allclose(row, figure, rtol=0.002)):
            yield Clue(_CLUE, f"is {what} of the others")


def _oddities(times: np.ndarray, names: list[str]) -> dict[int, str]:
    """Worth a warning, and never a question: in the rows at either end, and in the longest wherever it stands."""
    found: dict[int, str] = {}
    last = len(names) - 1
    for places in (range(last, -1, -1), range(last), [int(times.sum(axis=1).argmax())]):
        for at in places[:_FOOTER_ROWS]:
            if len(names) - len(found) < 3 or not names[at] or _is_named_alike(names, at):
                break
            if not (cause := _oddity(names[at], times[at], np.delete(times, [at, *found], axis=0))):
                break
            found[at] = cause
    return found


def _oddity(name: str, row: np.ndarray, others: np.ndarray) -> str:
    if (used := (row > 0) & others.any(axis=0)).sum() < 2:
        return ""
    over, under = _beyond(row, others, used)
    is_outside = max(over.min(), under.min()) > 1
    if adds_up(np.array([others.sum(axis=0), row])):
        return "is the sum of the others"
    if not np.ptp(row) and (len(row) > 2 or is_outside) and np.count_nonzero(np.ptp(others, axis=1)) > len(others) / 2:
        return "is the same at every stage"
    factor = np.exp(np.log(over).mean()) if over.min() > 1 else np.exp(np.log(under).mean()) / 2
    is_far = factor >= OUT_OF_SCALE / 2 or likeness_to_a_figure(name)
    return "is out of the jobs' range at every stage" if is_outside and is_far else ""


def _beyond(row: np.ndarray, others: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In the ``used`` columns, how many times the row is longer than the longest, and shorter than the shortest."""
    return row[used] / others.max(axis=0)[used], others.min(axis=0, where=others > 0, initial=np.inf)[used] / row[used]


def _plain_clues(times: np.ndarray, names: list[str], counts: Sequence[int] | None) -> Iterator[tuple[int, Clue]]:
    """Those that need no other jobs to compare with, by the row's place among the jobs."""
    last = len(times) - 1
    if last and _FOOTER.fullmatch(names[last]):
        yield last, Clue(_ENOUGH, "looks like a footer")
    for at, ordered, shortest in ((0, times[::-1], 1), (last, times, 4)):
        is_word = len(names[at]) >= shortest and not any(map(str.isdecimal, names[at]))
        if is_word and last and times.shape[1] > 1 and times[at].tolist() == list(counts or ()):
            yield at, Clue(_ENOUGH, "equals --machines")
        if is_telling_sum(ordered):
            yield at, Clue(_ENOUGH, "is the sum of the others")
    if not names[0] and last and times.shape[1] > 2 and is_numbering([f"{time:g}" for time in times[0]]):
        yield 0, Clue(_CLUE if times.shape[1] < 5 else _ENOUGH, "may number the stages")
    if len(times) <= _HANDMADE_ROWS and times.shape[1] > 1:
        sums = np.cumsum(np.vstack([times[:1] * 0, times]), axis=0)
        for at in range(2, last + 1):
            starts = np.flatnonzero(np.isclose(sums[:at, 0], sums[at, 0] - times[at, 0], rtol=1e-12))
            if any(is_telling_sum(times[first : at + 1]) and (first or at < last) for first in starts):
                yield at, _SUBTOTAL


def _last_block(frame: Frame, jobs: list[int], names: list[str], captions: list[int]) -> tuple[int, Clue]:
    """Where the jobs after the last gap or caption begin, and what speaks against them."""
    numbers, rows = np.array(frame.down.numbers), np.array(jobs)
    is_break = np.diff(numbers[rows]) > np.diff(rows)
    is_break |= np.diff(np.searchsorted(captions, rows)) > 0
    half = len(jobs) // 2
    if half > 1 and not is_break.any() and len(set(names)) == half and names[:half] == names[half:]:
        is_new = (frame.block(jobs[:half], frame.columns) != frame.block(jobs[half:], frame.columns)).any()
        return half, Clue(_STRONG_CLUE * bool(is_new), "names the same jobs again, as a second table would")
    if not is_break.any() or (is_break.all() and len(jobs) > 2):
        return len(jobs), Clue(0, "")
    breaks = (np.flatnonzero(is_break) + 1).tolist()
    is_habit = len(breaks) > 1 or (jobs[0] and (jobs[0] - 1 in captions or numbers[jobs[0]] - numbers[jobs[0] - 1] > 1))
    seen = set(map(folded, names[: breaks[0]]))
    for start, end in pairwise([*breaks, len(jobs)]):
        block = set(map(folded, names[start:end])) - {""}
        if 2 * len(block & seen) > len(block):
            weight = _CLUE if jobs[0] - 1 in captions else _ENOUGH if len(block) > 1 else _STRONG_CLUE
            return start, Clue(weight, "names the same jobs again, as a second table would")
        seen |= block
    return breaks[-1], Clue(_HINT if is_habit else _CLUE, "stands apart from the jobs above")


def refuse_spilled_time(frame: Frame, column: int, rows: list[int]) -> None:
    """An unquoted 1,200 becomes two cells, and pushes its row's last time into the notes that follow."""
    numbered = np.array(rows)[frame.kinds(rows, [column])[:, 0] == TIME].tolist()
    for row in numbered if len(numbered) < len(rows) else ():
        if any(len(cell) == 3 and cell.isdecimal() for cell in frame.across_row(row, range(2, column + 1))):
            frame.inquiry.ask(
                f"{frame.down.where(row)} has a number under {frame.headings[column]!r:.40}, so a time with a "
                "thousands separator may have been split. Write it without one"
            )
            return
