"""The evidence about one row or column. A row is looked at as a column of the turned table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hfsbench.instances.spreadsheets.cells import TIME, WORD
from hfsbench.instances.spreadsheets.measures import are_units, measure_alone, measure_in
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering, is_series, step_of
from hfsbench.instances.spreadsheets.table import TOP, Table
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, UNIT, folded, is_step, meaning_of

# What a line is taken for unless a rule says otherwise: a job, a stage, a stage that a machine count vouches for, or
# the times of long rows.
JOB, STAGE, COUNTED, LONG = "job", "stage", "counted", "long"


@dataclass
class Line:
    """Column ``at`` of the table, in the rows ``crossing``. ``group`` is the heading that stands over its own."""

    table: Table
    at: int
    crossing: np.ndarray
    side: str
    group: str = ""

    def __post_init__(self) -> None:
        table, self.axis = self.table, self.table.across
        self.name, self.said = self.axis.name(self.at), self.axis.said(self.at)
        _, topic, self.is_whole = meaning_of(self.name if meaning_of(self.name).topic else self.group)
        self.topic = topic or ""
        self.noun = f"{NOUNS[topic]}, to judge by its name" if topic in NOUNS else f"{topic}, which the model lacks"
        self.foreign = measure_in(self.name).foreign or measure_in(self.group).foreign
        self.codes = table.codes[self.crossing, self.at]
        self.cells, self.kinds = table.texts(self.crossing[:1000], self.at), table.cells.kinds[self.codes]
        self.has_times, self.is_blank = bool((self.kinds == TIME).any()), not self.codes.any()
        self.is_nameless = not self.name and bool(table.down.labels)
        count = "" if (row := table.down.first("machines")) is None else table.text(row, self.at)
        self.is_counted = count.isdecimal() and count != "0"

    @cached_property
    def word(self) -> str:
        """One of its cells, if they are all text. Among a stage's times, one alone is more likely a slip."""
        words = self.codes[:TOP][self.kinds[:TOP] == WORD]
        is_text = len(words) >= (1 if self.side == JOB or len(self.codes) == 1 else 2) and not self.has_times
        return self.table.cells.shown(words[0]) if is_text else ""

    @property
    def sample(self) -> str:
        first = int(self.crossing[np.argmax(self.codes > 0)])
        return f"{self.table.cells.shown(self.table.codes[first, self.at])} in {self.table.line(first, self.at)}"

    @property
    def is_remark(self) -> bool:
        """A name and nothing else. In a table of stages, --machines may count it as a stage that all jobs skip."""
        table, labels = self.table, self.table.down.labels
        if self.side == JOB:
            codes = table.codes[table.down.having(""), self.at]
            return not codes[int(not labels and len(codes) > 1 and table.cells.kinds[codes[0]] == WORD) :].any()
        if table.layout != "stage-table" or not labels:
            return False
        kinds = table.cells.kinds[table.codes[:, self.at]]
        is_alone = np.count_nonzero(kinds) == 1 and kinds[labels[0]] == WORD
        return is_alone and len(table.log.options.machines) != len(self.axis.having("", "time"))

    @property
    def is_label(self) -> bool:
        """A job may be named like one, so it takes more than the name to leave out a row."""
        if self.side != JOB:
            return self.said in ("label", "job")
        return self.said == "label" and (not self.has_times or (self.table.layout == "stage-table" and self.at < 4))

    @property
    def holds_units(self) -> bool:
        if self.side == JOB:
            return not self.has_times and are_units(self.cells)
        cells = set(self.cells) - {""}
        units = [cell for cell in cells if len(cells) < TOP and measure_alone(cell).seconds]
        # Letters alone, such as S and M, may be sizes.
        are_sure = are_units(cells) and any(len(cell) > 1 or cell == "h" for cell in units)
        return bool(units) and self.said != "label" and (are_sure or bool(UNIT.search(self.name)))

    @property
    def may_hold_units(self) -> bool:
        """In any language, units are a few short words in lower case after each number."""
        cells = set(self.cells) - {""}
        are_short = 1 < len(cells) < 4 and all(cell.islower() and len(cell) < 5 for cell in cells)
        return are_short and bool(self.word) and self.side == LONG and self.axis.roles[self.at - 1] == "time"

    @property
    def holds_families(self) -> bool:
        """Whether a matrix of setups has all its cells as names."""
        return bool(self.word) and not self.said and set(map(folded, self.cells)) - {""} <= self.table.family_names

    @cached_property
    def steps(self) -> list[str]:
        """Its cell for each stage as they first appear, or nothing if it has no such one."""
        if self.side == JOB:
            return self.cells
        stages = self.table.texts(self.crossing[:1000], self.axis.roles.index("stage names"))
        pairs = list(dict.fromkeys(zip(stages, self.cells, strict=True)))
        return [cell for _, cell in pairs] if len(dict(pairs)) == len(pairs) and "step" not in self.axis.roles else []

    @property
    def step(self) -> int:
        return step_of([*filter(None, self.steps)])

    @property
    def is_named_steps(self) -> bool:
        return is_step(self.name) and bool(is_series(self.cells) if self.table.layout == "stage-table" else self.step)

    @property
    def stands_in_front(self) -> bool:
        """Of the stages' names or machine counts, where no job stands."""
        after = self.at + 1
        is_front = after < len(self.axis.roles) and (after in self.axis.labels or self.axis.said(after) == "machines")
        return is_front and len(self.steps) > 2 and not self.is_label and not self.before

    @property
    def numbers_rows(self) -> bool:
        """As a data frame's index does, before the names."""
        return not self.name and self.at < min(self.axis.labels, default=0) and is_numbering(self.cells)

    @cached_property
    def before(self) -> list[int]:
        """The jobs or stages before it."""
        return [at for at, role in enumerate(self.axis.roles[: self.at]) if role in ("job", "time")]

    @cached_property
    def rest(self) -> list[int]:
        """Itself, and all that follows it."""
        return [at for at in self.axis.having("", "job") if at >= self.at]

    @property
    def is_sum(self) -> bool:
        """Of all before it. Such a sum stands near the end."""
        is_near_end = len(self.axis.roles) - self.at < TOP
        return is_near_end and adds_up(self.table.numbers(self.crossing, [*self.before, self.at]).T)

    @property
    def is_header(self) -> bool:
        others = self.table.down.having("") + self.table.down.labels
        return self.table.texts(others, self.at) == [self.table.down.names[at] for at in others] and bool(self.before)

    @property
    def heads_a_table(self) -> bool:
        """A row of words after a gap, or a caption such as "Due dates", with more rows under it."""
        if self.has_times or not (self.word or self.is_whole) or not self.before:
            return False
        is_apart = self.axis.numbers[self.at] - self.axis.numbers[self.before[-1]] > 1
        is_head = is_apart if self.word else self.is_remark
        return is_head and bool(self.table.block(self.crossing, self.rest[1:]).any())

    @property
    def has_old_names_below(self) -> bool:
        above, below = ({folded(self.axis.names[at]) for at in side} for side in (self.before, self.rest[1:]))
        return bool(above & below)


def adds_up(rows: np.ndarray) -> bool:
    """Whether the last of the rows is the sum of the others."""
    return len(rows) > 1 and np.allclose(rows[-1], rows[:-1].sum(axis=0), rtol=1e-12)
