"""The role of each row of a table with a row per job, from its name and from which of its cells are filled."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.cells import EMPTY, TIME, WORD
from hfsbench.instances.spreadsheets.measures import are_units
from hfsbench.instances.spreadsheets.questions import Answer, as_role, ignoring, option
from hfsbench.instances.spreadsheets.roles.evidence import adds_up, id_clue
from hfsbench.instances.spreadsheets.roles.frame import ASKED, CASES, Frame, is_numbering
from hfsbench.instances.spreadsheets.roles.ordering import is_series, is_whole_series
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, Meaning, folded, is_step, meaning_of

_NO_JOB = "the table has no job with times"
_PLAIN = Meaning(None)
_OTHERS = {"machines": "machine counts", "unit": "units", "setup": "setups", "step": "stage numbers"}


@dataclass
class Rows:
    """``jobs`` may still hold totals. ``others`` has the one row of each role in `_OTHERS`."""

    names: dict[int, str]
    jobs: list[int] = field(default_factory=list)
    others: dict[str, int] = field(default_factory=dict)
    captions: list[int] = field(default_factory=list)


def name_column(frame: Frame, machines: Sequence[int] | None) -> int | None:
    given = frame.across.given
    free = [at for at in frame.columns if at not in given and meaning_of(frame.heading(at)).topic in (None, "family")]
    stated = [at for at in frame.columns if given.get(at) in ("names", "job")]
    if named := stated + [at for at in frame.columns if frame.role(at) == "job" and (at in free or at < 1)]:
        return named[0]
    front = [at for at in frame.columns[:8] if at not in given and not meaning_of(frame.headings[at]).is_whole]
    filled = [at for at in sorted({*front, *free[:8]}) if frame.headings[at] or frame.codes[frame.rows, at].any()]
    if not filled:
        return None
    # A remark under a matrix does not make its first column one of names.
    has_room = len(machines or ()) == len(frame.columns) - 1
    full = replace(frame, rows=[row for row in frame.rows[:50] if has_room or np.count_nonzero(frame.codes[row]) > 1])
    first, wordy = filled[0], next(filter(full.has_words, filled), None)
    if wordy is not None and all(frame.role(at) == "label" or not frame.headings[at] for at in filled if at < wordy):
        return wordy
    if frame.role(first) == "label" or (frame.header and not frame.headings[first]):
        return first
    if machines and has_room and is_numbering(frame.texts(frame.rows, first)):
        return first
    clue, is_strong = id_clue(frame, frame.rows, first, filled[1:], may_be_names=True)
    if not (clue or machines or frame.header) and frame.rows[2:] and is_numbering(frame.texts(frame.rows, first)):
        clue = "counts the rows"
    if clue and (is_strong or not machines) and not frame.inquiry.options.stage_columns:
        handle = frame.across.handle([first])
        answers = Answer(option("job-column", handle), "if it names the jobs"), as_role(handle, "stage")
        frame.doubt(frame.across, [first], frame.headings[first], clue, *answers)
        return first
    return None


def sort_rows(frame: Frame) -> Rows:
    names = frame.texts(frame.rows, frame.names)
    rows = Rows(dict(zip(frame.rows, names, strict=True)))
    others = [column for column in frame.columns if column != frame.names]
    kinds = frame.kinds(frame.rows, others)
    is_numeric = (kinds == TIME).sum(axis=0) >= np.maximum((kinds == WORD).sum(axis=0), 1)
    is_numeric &= np.array([frame.role(column) != "label" for column in others], bool)
    has_times = (kinds[:, is_numeric] == TIME).any(axis=1)
    is_wordy = (kinds[:, is_numeric] == WORD).any(axis=1) & ~has_times
    is_bare = (kinds == EMPTY).all(axis=1)
    if frame.names is None:
        is_bare |= (kinds[:, 0] == WORD) & (kinds[:, 1:] == EMPTY).all(axis=1) & (len(others) > 1)
        is_wordy &= ~is_bare
    top = frame.rows[:4]
    for row, name, times, wordy, bare in zip(
        frame.rows, names, *map(list, (has_times, is_wordy, is_bare)), strict=True
    ):
        if not name and frame.names is not None:
            # With several columns of labels, a word such as "Total" may stand in any of them.
            first = next(filter(None, frame.across_row(row, frame.columns[:8])), "")
            name = rows.names[row] = first if meaning_of(first).role else ""
        meaning = meaning_of(name)
        if times and meaning == _PLAIN and row not in frame.down.given and not (row in top and is_step(name)):
            role: str | None = "job"
        else:
            role = _role(frame, rows, row, meaning, "times" if times else "words" if wordy else "" if bare else "skips")
        if role == "end":
            break
        if role == "job":
            rows.jobs.append(row)
        elif role in rows.others:
            frame.doubt_rows([row], f"gives the {_OTHERS[role]} again")
        elif role:
            rows.others[role] = row
            frame.down.roles[row] = _OTHERS[role]
    if not rows.jobs:
        raise InputError(_NO_JOB)
    frame.counts_row = rows.others.get("machines")
    if "step" in rows.others:
        frame.steps = frame.across_row(rows.others["step"], range(len(frame.headings)))
    return rows


def _role(frame: Frame, rows: Rows, row: int, meaning: Meaning, content: str) -> str | None:
    """None for a row that is left out or in question, and "end" where another table begins."""
    name, (role, topic, is_whole) = rows.names[row], meaning
    if given := frame.down.given.get(row):
        if given not in ("job", "stage", "time", *_OTHERS):
            raise InputError(f"{frame.down.where(row)} {name!r:.40} cannot have the role {given} in this table")
        return given if given in _OTHERS else "job"
    cells = frame.across_row(row, [column for column in frame.columns if column != frame.names])
    if content != "times" and are_units(cells):
        return "unit"
    if rows.jobs and _begins_a_table(frame, rows, row, content, bool(topic and is_whole)):
        return "end"
    if row in frame.down.roles:
        return None
    if not content or (role == "label" and content != "times"):
        rows.captions.append(row)
        frame.leave_out(frame.down, row, name or frame.text(row, frame.columns[0]), "no times")
    elif content == "words" and role != "total":
        word = next(code for code in frame.codes[row, frame.columns][::-1] if frame.cells.kinds[code] == WORD)
        frame.doubt_rows([row], f"holds {frame.cells.shown(word)}, and no times", may_be_job=False)
    elif role in ("machines", "machine"):
        return "machines"
    elif is_step(name) and (is_series if frame.layout == "stage-table" else is_whole_series)(list(filter(None, cells))):
        return "step"
    elif role == "job" and is_whole_series(cells):
        handle = frame.down.handle([row])
        answers = as_role(handle, "step", CASES["step"]), as_role(handle, "job"), ignoring(handle)
        frame.doubt(frame.down, [row], name, "may number the operations", *answers)
        return "step"
    elif topic == "setup" and is_whole and frame.layout == "job-table":
        return "setup"
    elif topic == "setup" or (is_whole and topic != "family"):
        frame.doubt_rows([row], f"holds {NOUNS.get(topic or '', topic)}, to judge by its name")
    else:
        return "job"
    return None


def _begins_a_table(frame: Frame, rows: Rows, row: int, content: str, is_topic: bool) -> bool:
    """A header again, or a row of words after a gap or a caption. Asks about all that follows."""
    is_header = frame.across_row(row, frame.columns) == [frame.headings[column] for column in frame.columns]
    is_apart = frame.down.numbers[row] - frame.down.numbers[rows.jobs[-1]] > 1
    if not (is_header or (content == "words" and is_apart) or (not content and is_topic)):
        return False
    rest = [below for below in frame.rows if below >= row]
    if not any(frame.codes[below, frame.columns[1:]].any() for below in rest[1:]) and not is_header:
        return False
    cause = "repeats the header" if is_header else "begins another table"
    answers = [ignoring(frame.down.handle(rest), "to leave out all from there on")]
    if is_header:
        answers.append(ignoring(frame.down.handle([row]), "if more jobs follow"))
        known = {folded(rows.names[job]) for job in rows.jobs}
        if rest[1:] and not any(folded(rows.names[below]) in known for below in rest[1:]):
            frame.doubt(frame.down, [row], "", cause, *answers[::-1])
            return False
    return frame.doubt(frame.down, rest, "" if is_header else rows.names[row], cause, *answers)


def without_totals(frame: Frame, rows: Rows, columns: list[int]) -> list[int]:
    """The jobs, once the columns of times are known."""
    is_total = {row: meaning_of(rows.names[row]).role == "total" for row in rows.jobs}
    is_named = any(rows.names[row] and not is_total[row] for row in rows.jobs)
    jobs: list[int] = []
    totals, nameless = [], []
    for row in rows.jobs:
        name = rows.names[row]
        if row in frame.down.given or (not is_total[row] and (name or not is_named)):
            jobs.append(row)
        elif len(name.split()) == 1 or (row in rows.jobs[-3:] and adds_up(frame.numbers([*jobs, row], columns))):
            frame.leave_out(frame.down, row, name, "totals")
            totals += [row] * bool(jobs)
        elif name:
            frame.doubt_rows([row], "is named like a total, but is not the sum of the jobs")
        else:
            nameless.append(row)
    if nameless:
        frame.doubt_rows(nameless, "has no name")
    below = [row for row in jobs if totals and row > totals[-1] and row not in frame.down.given]
    if below and jobs[-1] == rows.jobs[-1]:
        frame.doubt_rows(below, f"is below the totals in {rows.names[totals[-1]]!r:.40}")
    if not (jobs := [row for row in jobs if frame.down.roles.get(row) != ASKED]):
        raise InputError(_NO_JOB)
    return jobs


def refuse_short_rows(frame: Frame, rows: Sequence[int], last_column: int) -> None:
    """A row that ends early may have lost a cell anywhere, which would shift its times to other stages."""
    grid = frame.cells.grid
    if short := [row for row in rows if grid.widths[row] <= last_column and row not in frame.down.given]:
        others = f", as have {len(short) - 1:,} more" * (len(short) > 1)
        handle = frame.down.handle(short)
        answers = [
            as_role(handle, "time", "if only skips are missing, at the end"),
            ignoring(handle, "to leave such rows out"),
        ]
        # One number under the table is more likely a figure than a job.
        is_footer = short == list(rows[-len(short) :]) and all(grid.widths[row] <= 2 < last_column for row in short)
        frame.inquiry.ask(
            f"{frame.down.where(short[0])} {grid.rows[short[0]][0]!r:.40} has fewer cells than the header{others}. "
            "If a cell was lost before the end, write it in",
            *answers[:: -1 if is_footer else 1],
        )
