"""What a row or column is, by its name and the kinds of its cells. The first rule that holds decides."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.measures import counts_pieces
from hfsbench.instances.spreadsheets.options import JOB_DATA
from hfsbench.instances.spreadsheets.questions import Answer, offer
from hfsbench.instances.spreadsheets.roles.lines import COUNTED, JOB, LONG, STAGE, Line
from hfsbench.instances.spreadsheets.roles.numbering import is_shuffled
from hfsbench.instances.spreadsheets.table import Places, Table
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, is_unsure, name_in


class Ask(NamedTuple):
    """``cause`` is a format for the `Line`. ``offers`` has roles, or what `_answers` turns into some."""

    cause: str
    offers: str = "ignore plain"
    is_strong: bool = True


# Whom a rule is for, when it holds, and then a role (a format for the `Line` too) or a question.
Rule = tuple[set[str], Callable[[Line], object], str | Ask]
ROWS, OPEN, STAGES = {JOB}, {STAGE, LONG}, {STAGE, COUNTED}
ALL, WIDE = ROWS | OPEN | STAGES, ROWS | STAGES
_TOPIC = Ask("holds {0.noun}", "ignore topic plain")
_STEPS = Ask("may number the operations", "step ignore plain")
_TEXT = Ask("holds text such as {0.word}, and no times", "ignore family")
_MORE = Ask("is more than a job, stage, machine and time", "ignore machine family")
_UNITS = Ask("may hold the units of the times before it", "unit ignore family")
_NO_TOTAL = Ask("is named like a total, but is not the sum of the others")

RULES: tuple[Rule, ...] = (
    # Structure
    (STAGES, lambda line: line.is_blank and not line.name, "empty"),
    ({STAGE}, lambda line: line.is_blank and line.topic, "empty"),
    ({LONG}, lambda line: line.is_blank and line.said != "time", "empty"),
    (ROWS | OPEN, lambda line: line.holds_units, "unit"),
    (ROWS, lambda line: line.is_header and line.has_old_names_below, Ask("repeats the header", "rest line")),
    (ROWS, lambda line: line.is_header, Ask("repeats the header", "line rest")),
    (ROWS, lambda line: line.heads_a_table, Ask("begins another table", "rest")),
    (ROWS | {STAGE}, lambda line: line.is_remark, "left out: no times"),
    # Figures about the stages
    (ROWS, lambda line: line.said in ("machines", "machine") and not line.word, "machines"),
    (ROWS, lambda line: line.is_named_steps, "step"),
    (ROWS, lambda line: line.step and (line.said == "job" or line.stands_in_front), _STEPS),
    ({JOB, LONG}, lambda line: line.is_label and line.step == 10 and is_shuffled(line.steps), _STEPS),
    (
        {JOB, LONG},
        lambda line: line.is_label and line.step and is_shuffled(line.steps),
        _STEPS._replace(is_strong=False),
    ),
    (ROWS, lambda line: line.topic == "setup" and line.is_whole and line.table.layout == "job-table", "setup"),
    # Data about the jobs. A job, or a stage with a count, may have a word such as "Speed" in its name.
    ({COUNTED}, lambda line: line.topic == "setup" and not (line.group or name_in(line.name)), _TOPIC),
    (OPEN | STAGES, lambda line: line.topic == "setup", "setup"),
    (OPEN, lambda line: line.topic in JOB_DATA and line.is_whole and not is_unsure(line.name), "{0.topic}"),
    (OPEN, lambda line: line.holds_families, "family"),
    (STAGES, lambda line: line.table.log.options.stage_columns, "left out: not among --stage-columns"),
    (OPEN, lambda line: line.topic, _TOPIC),
    (ALL, lambda line: line.topic == "setup" or (line.is_whole and line.topic != "family"), _TOPIC),
    # Labels and text
    (ROWS | OPEN, lambda line: line.is_label, "left out: a label"),
    (STAGES, lambda line: line.numbers_rows, "left out: the rows' numbers"),
    (OPEN, lambda line: line.may_hold_units, _UNITS),
    (ROWS | {STAGE}, lambda line: line.word and line.said != "total", _TEXT),
    ({STAGE}, lambda line: line.said in ("stage", "machine", "machines"), Ask("does not look like a stage's times")),
    (OPEN | STAGES, lambda line: line.foreign, Ask("is in {0.foreign}, and not in s, min, h or d", _TOPIC.offers)),
    ({LONG}, lambda line: line.said != "time" and (line.said or line.word), _MORE),
)
# Sums need the other lines' roles, so for rows these rules wait until the columns have theirs.
SUM_RULES: tuple[Rule, ...] = (
    (WIDE, lambda line: line.said == "total" and " " not in line.axis.names[line.at], "left out: totals"),
    (WIDE, lambda line: (line.said == "total" or line.is_nameless) and line.is_sum, "left out: totals"),
    (WIDE, lambda line: line.said == "total", _NO_TOTAL),
    (ROWS, lambda line: line.is_nameless, Ask("has no name")),
    (ALL, lambda line: line.is_nameless, Ask("has {0.sample} under no heading")),
)

# The roles that an option may give, with what they come to, and those that only one row or column can have.
_OF_A_ROW = {role: role for role in ("job", "machines", "unit", "setup", "step")} | {"stage": "job", "time": "job"}
_OF_A_COLUMN = {role: role for role in ("time", "unit", "setup", *JOB_DATA)} | {"stage": "time", "machine": "time"}
_ONE_ROW, _ONE_COLUMN = ("machines", "unit", "setup", "step"), JOB_DATA
# A group goes on past a column with one of these roles, and ends at any other.
_KEEP_THEIR_GROUP = ("time", "setup", "unit", "job", "left out: --ignore", "left out: no times")


def apply(rules: Sequence[Rule], table: Table, side: str, ats: list[int], crossing: Places) -> None:
    """Gives the columns ``ats`` their roles, by what they hold in the rows ``crossing``."""
    axis, crossing, group, done = table.across, np.asarray(crossing, np.intp), "", 0
    roles, single = (_OF_A_ROW, _ONE_ROW) if side == JOB else (_OF_A_COLUMN, _ONE_COLUMN)
    for at in ats:
        for before in compress(range(done, at), axis.groups[done:at]):
            group = axis.groups[before] if axis.roles[before] in _KEEP_THEIR_GROUP else group
        line, given, done = Line(table, at, crossing, side, axis.groups[at] or group), axis.given.get(at), at
        # A column that is said to be a stage has left the group before it.
        axis.spans[at] = line.name if given == "stage" and group and not axis.groups[at] else line.group
        if not (role := roles.get(given.partition(":")[0]) if given else _role(rules, line, ats)):
            raise InputError(f"{axis.where(at)} {line.name!r:.40} cannot have the role {given} in this table")
        if role in single and role in axis.roles:
            other = axis.name(axis.roles.index(role))
            table.doubt(axis, [at], f"holds the same as {other!r:.40}", *_answers(line, "ignore plain"))
        if role.startswith("left out"):
            table.leave_out(axis, at, role.partition(": ")[2])
        axis.roles[at] = role


def _role(rules: Sequence[Rule], line: Line, ats: list[int]) -> str:
    for then in _outcomes(rules, line):
        if isinstance(then, str):
            return then.format(line)
        # One question serves for all the lines of that name.
        namesakes = (at for at in ats if at > line.at and line.axis.name(at) == line.name and at not in line.axis.given)
        alike = [line.at, *(at for at in namesakes if next(_outcomes(rules, replace(line, at=at)), None) == then)]
        answers = _answers(line, then.offers)
        line.table.doubt(line.axis, alike, then.cause.format(line), *answers, is_strong=then.is_strong)
    return "job" if line.side == JOB else "time"


def _outcomes(rules: Sequence[Rule], line: Line) -> Iterator[str | Ask]:
    return (
        then for sides, holds, then in rules if (COUNTED if line.is_counted else line.side) in sides and holds(line)
    )


def _answers(line: Line, offers: str) -> Iterator[str | Answer]:
    """ "plain" is a job or a stage, "topic" what the name suggests, "rest" all from the line on, and "line" only it."""
    suggested = "quantity" if counts_pieces(line.foreign) else "weight" if line.topic == "priorities" else line.topic
    for role in offers.split():
        if role == "rest":
            yield offer(line.axis.handle(line.rest), "ignore", "to leave out all from there on")
        elif role == "line":
            yield offer(line.axis.handle([line.at]), "ignore", "if more jobs follow")
        elif role == "plain":
            yield from [line.side] * (line.has_times and line.side != LONG)
        elif role == "topic":
            is_free = line.side != JOB and suggested not in set(line.axis.roles) - {"setup"}
            yield from [suggested] * (is_free and suggested in NOUNS and (line.has_times or suggested == "family"))
        elif role != "family" or (line.side != JOB and role not in line.axis.roles):
            yield role
