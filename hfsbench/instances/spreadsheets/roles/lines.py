"""The evidence about one row or column. A row is looked at as a column of the turned table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hfsbench.instances.spreadsheets.cells import TIME, WORD
from hfsbench.instances.spreadsheets.measures import are_units, measure_alone, measure_in
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering, is_series, step_of
from hfsbench.instances.spreadsheets.table import TOP, Table
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, is_step, meaning_of, words_of

# What a line is taken for unless a rule says otherwise: a job, a stage's times, or the times of long rows.
JOB, STAGE, LONG = "job", "stage", "long"


@dataclass
class Line:
    """Column ``at`` of the table, in the rows ``crossing``. ``group`` is the heading that stands over its own."""

    table: Table
    at: int
    crossing: np.ndarray
    side: str
    group: str = ""

    def __post_init__(self) -> None:
        self.axis, self.options = self.table.across, self.table.log.options
        self.name, self.said = self.axis.name(self.at), self.axis.said(self.at)
        _, topic, self.is_whole = meaning_of(self.name if meaning_of(self.name).topic else self.group)
        self.topic = topic or ""
        self.noun = NOUNS.get(self.topic, self.topic)
        self.codes = self.table.codes[self.crossing, self.at]
        self.kinds = self.table.cells.kinds[self.codes]
        self.has_times, self.is_blank = bool((self.kinds == TIME).any()), not self.codes.any()

    @cached_property
    def cells(self) -> list[str]:
        return self.table.texts(self.crossing[:1000], self.at)

    @cached_property
    def is_counted(self) -> bool:
        """A machine count vouches for a stage."""
        row = self.table.down.first("machines")
        return row is not None and (count := self.table.text(row, self.at)).isdecimal() and count != "0"

    @cached_property
    def word(self) -> str:
        """One of its cells, if they are all text. Among a stage's times, one alone is more likely a slip."""
        words = self.codes[:TOP][self.kinds[:TOP] == WORD]
        is_text = len(words) >= (1 if self.side == JOB else min(2, len(self.codes))) and not self.has_times
        return self.table.cells.shown(words[0]) if is_text and len(words) else ""

    @property
    def sample(self) -> str:
        first = int(self.crossing[np.argmax(self.codes > 0)])
        return f"{self.table.cells.shown(self.table.codes[first, self.at])} in {self.table.line(first, self.at)}"

    @property
    def foreign(self) -> str | None:
        """Its unit, if that is none of time."""
        return measure_in(self.name).foreign or measure_in(self.group).foreign

    @property
    def is_bare(self) -> bool:
        """Whether it has a name or a remark, and nothing else."""
        codes = self.table.codes[self.table.down.having(""), self.at]
        has_remark = not self.table.down.labels and len(codes) > 1 and self.table.cells.kinds[codes[0]] == WORD
        return not codes[int(has_remark) :].any()

    @property
    def is_label(self) -> bool:
        """A job may be named like one, so it takes more than the name to leave out a row."""
        if self.side != JOB:
            return self.said in ("label", "job") and not self.is_counted
        is_in_front = self.table.layout == "stage-table" and self.at < 4
        return self.said == "label" and (is_in_front or not self.has_times)

    @property
    def holds_units(self) -> bool:
        if self.side == JOB:
            return not self.has_times and are_units(self.cells)
        cells = set(self.cells) - {""}
        units = [cell for cell in cells if len(cells) < TOP and measure_alone(cell).seconds]
        is_headed_so = any(word.startswith(("unit", "uom", "einheit", "unidad")) for word in words_of(self.name))
        # Letters alone, such as S and M, may be sizes.
        are_sure = are_units(cells) and any(len(cell) > 1 or cell == "h" for cell in units)
        return bool(units) and (is_headed_so or are_sure) and self.said != "label"

    @property
    def holds_families(self) -> bool:
        """Whether a matrix of setups has all its cells as names."""
        return bool(self.word) and not self.said and set(map(folded, self.cells)) - {""} <= self.table.family_names

    @cached_property
    def steps(self) -> list[str]:
        """Its cell for each stage as they first appear, or nothing if it has no such one."""
        if self.side != LONG:
            return self.cells if self.side == JOB else []
        stages = self.table.texts(self.crossing[:1000], self.axis.roles.index("stage names"))
        pairs = list(dict.fromkeys(zip(stages, self.cells, strict=True)))
        return [cell for _, cell in pairs] if len(dict(pairs)) == len(pairs) and "step" not in self.axis.roles else []

    @property
    def numbers_steps(self) -> bool:
        is_loose = self.table.layout == "stage-table"
        return is_step(self.name) and (
            is_series(self.cells) if is_loose else bool(step_of([*filter(None, self.cells)]))
        )

    @property
    def numbers_rows(self) -> bool:
        """As a data frame's index does, before the names."""
        return not self.name and self.at < min(self.axis.labels, default=0) and is_numbering(self.cells)

    @property
    def before(self) -> list[int]:
        """The jobs or stages before it."""
        return [at for at in self.axis.having("job", "time") if at < self.at]

    @property
    def rest(self) -> list[int]:
        """Itself, and all that follows it."""
        return [at for at in self.axis.having("", "job") if at >= self.at]

    @property
    def is_sum(self) -> bool:
        """Of the jobs or stages before it."""
        return adds_up(self.table.numbers(self.crossing, [*self.before, self.at]).T)

    @property
    def is_nameless(self) -> bool:
        """Where the others have names."""
        return not self.name and bool(self.table.down.labels)

    @property
    def is_header(self) -> bool:
        others = self.table.down.having("") + self.table.down.labels
        return self.table.texts(others, self.at) == [self.table.down.names[at] for at in others] and bool(self.before)

    @property
    def heads_a_table(self) -> bool:
        """A row of words after a gap, or a caption such as "Due dates", with more rows under it."""
        if self.has_times or not (before := self.before):
            return False
        is_apart = self.axis.numbers[self.at] - self.axis.numbers[before[-1]] > 1
        is_head = (self.word and is_apart) or (self.is_whole and self.is_bare)
        return bool(is_head) and self.table.block(self.crossing, self.rest[1:]).any()

    @property
    def has_old_names_below(self) -> bool:
        return not {folded(self.axis.names[at]) for at in self.before}.isdisjoint(
            folded(self.axis.names[at]) for at in self.rest[1:]
        )


def adds_up(rows: np.ndarray) -> bool:
    """Whether the last of the rows is the sum of the others."""
    return len(rows) > 1 and np.allclose(rows[-1], rows[:-1].sum(axis=0), rtol=1e-12)
