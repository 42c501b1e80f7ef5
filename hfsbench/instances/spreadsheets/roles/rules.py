"""What a row or column is, by its name and the kinds of its cells. The first rule that holds decides."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.cells import WORD
from hfsbench.instances.spreadsheets.measures import counts_pieces
from hfsbench.instances.spreadsheets.options import JOB_DATA
from hfsbench.instances.spreadsheets.questions import Answer, offer
from hfsbench.instances.spreadsheets.roles.lines import JOB, LONG, STAGE, Line
from hfsbench.instances.spreadsheets.roles.numbering import is_shuffled, step_of
from hfsbench.instances.spreadsheets.table import Places, Table
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, is_unsure, name_in


class Ask(NamedTuple):
    """``cause`` is a format for the `Line`, and ``offers`` are roles. See `_answers` for the others among them."""

    cause: str
    offers: tuple[str, ...] = ("ignore", "plain")
    is_strong: bool = True


class Rule(NamedTuple):
    """``then`` is a role, which is a format for the `Line` too, or a question."""

    sides: set[str]
    holds: Callable[[Line], object]
    then: str | Ask


ALL, COLUMNS = {JOB, STAGE, LONG}, {STAGE, LONG}
_NAMED = Ask("holds {0.noun}, to judge by its name", ("ignore", "topic", "plain"))
_LACKING = Ask("holds {0.noun}, which the model lacks", _NAMED.offers)
_STEPS = Ask("may number the operations in another order than the table's", ("step", "ignore"))


def _is_free(line: Line) -> bool:
    """Whether a column may be something else than a stage: no machine count vouches for it."""
    return not line.is_counted


def _is_about_topic(line: Line) -> bool:
    """A stage with a count, or a job, may have a word such as "Speed" in its name."""
    is_sure = line.topic == "setup" or (line.is_whole and line.topic != "family")
    return is_sure or bool(line.topic and line.side != JOB and _is_free(line))


def _is_remark(line: Line) -> bool:
    """In a table of stages, a name alone is a stage that all jobs skip only if --machines counts it."""
    if line.table.layout != "stage-table" or len(line.options.machines) == len(line.axis.having("", "time")):
        return False
    kinds = line.table.cells.kinds[line.table.codes[:, line.at]]
    return np.count_nonzero(kinds) == 1 and kinds[(line.table.down.labels or [0])[0]] == WORD


RULES = (
    # Structure
    Rule({STAGE}, lambda line: line.is_blank and (not line.name or (line.topic and _is_free(line))), "empty"),
    Rule({LONG}, lambda line: line.is_blank and line.said != "time", "empty"),
    Rule(ALL, lambda line: _is_free(line) and line.holds_units, "unit"),
    Rule(
        {JOB}, lambda line: line.is_header and not line.has_old_names_below, Ask("repeats the header", ("line", "rest"))
    ),
    Rule({JOB}, lambda line: line.is_header, Ask("repeats the header", ("rest", "line"))),
    Rule({JOB}, lambda line: line.heads_a_table, Ask("begins another table", ("rest",))),
    Rule({JOB}, lambda line: line.is_bare, "left out: no times"),
    Rule({STAGE}, _is_remark, "left out: no times"),
    # Figures about the stages
    Rule({JOB}, lambda line: line.said in ("machines", "machine") and not line.word, "machines"),
    Rule({JOB}, lambda line: line.numbers_steps, "step"),
    Rule(
        {JOB},
        lambda line: line.said == "job" and step_of(line.steps),
        Ask("may number the operations", ("step", "job", "ignore")),
    ),
    Rule({JOB, LONG}, lambda line: line.is_label and step_of(line.steps) == 10 and is_shuffled(line.steps), _STEPS),
    Rule(
        {JOB, LONG},
        lambda line: line.is_label and step_of(line.steps) and is_shuffled(line.steps),
        _STEPS._replace(is_strong=False),
    ),
    Rule({JOB}, lambda line: line.topic == "setup" and line.is_whole and line.table.layout == "job-table", "setup"),
    # Data about the jobs
    Rule(
        {STAGE},
        lambda line: line.topic == "setup" and line.is_counted and not (line.group or name_in(line.name)),
        _NAMED,
    ),
    Rule(COLUMNS, lambda line: line.topic == "setup", "setup"),
    Rule(
        COLUMNS,
        lambda line: line.topic in JOB_DATA and line.is_whole and _is_free(line) and not is_unsure(line.name),
        "{0.topic}",
    ),
    Rule(COLUMNS, lambda line: line.holds_families and _is_free(line), "family"),
    Rule({STAGE}, lambda line: line.options.stage_columns, "left out: not among --stage-columns"),
    Rule(ALL, lambda line: line.topic in NOUNS and _is_about_topic(line), _NAMED),
    Rule(ALL, _is_about_topic, _LACKING),
    # Labels and text
    Rule(ALL, lambda line: line.is_label, "left out: a label"),
    Rule({STAGE}, lambda line: line.numbers_rows, "left out: the rows' numbers"),
    Rule(
        {JOB, STAGE},
        lambda line: line.word and line.said != "total" and _is_free(line),
        Ask("holds text such as {0.word}, and no times", ("ignore", "family")),
    ),
    Rule(
        {STAGE},
        lambda line: line.said in ("stage", "machine", "machines") and _is_free(line),
        Ask("does not look like a stage's times"),
    ),
    Rule(COLUMNS, lambda line: line.foreign, Ask("is in {0.foreign}, and not in s, min, h or d", _NAMED.offers)),
    Rule(
        {LONG},
        lambda line: line.said != "time" and (line.said or line.word),
        Ask("is more than a job, stage, machine and time", ("ignore", "machine", "family")),
    ),
)
# Sums need the other lines' roles, so for rows these rules wait until the columns have theirs.
SUM_RULES = (
    Rule({JOB, STAGE}, lambda line: line.said == "total" and " " not in line.axis.names[line.at], "left out: totals"),
    Rule({JOB, STAGE}, lambda line: (line.said == "total" or line.is_nameless) and line.is_sum, "left out: totals"),
    Rule(
        {JOB, STAGE}, lambda line: line.said == "total", Ask("is named like a total, but is not the sum of the others")
    ),
    Rule({JOB}, lambda line: line.is_nameless, Ask("has no name")),
    Rule(COLUMNS, lambda line: line.is_nameless, Ask("has {0.sample} under no heading")),
)
# The roles that an option may give, and what they come to. A table has at most one line with each of `_SINGLE`.
_OF_A_COLUMN = {role: role for role in ("time", "unit", "setup", *JOB_DATA)} | {"stage": "time", "machine": "time"}
_OF_A_ROW = {role: role for role in ("job", "machines", "unit", "setup", "step")} | {"stage": "job", "time": "job"}
_GIVEN = {JOB: _OF_A_ROW, STAGE: _OF_A_COLUMN, LONG: _OF_A_COLUMN | {"step": "step"}}
_SINGLE = {JOB: ("machines", "unit", "setup", "step"), STAGE: JOB_DATA, LONG: JOB_DATA}
# A group goes on past a column that is left out for these reasons, and ends at any other.
_KEEP_THEIR_GROUP = ("time", "setup", "unit", "job", "left out: --ignore", "left out: no times")


def apply(rules: Iterable[Rule], table: Table, side: str, ats: Iterable[int], crossing: Places) -> None:
    """Gives the columns ``ats`` their roles, by what they hold in the rows ``crossing``."""
    axis, rules, ats = table.across, [rule for rule in rules if side in rule.sides], list(ats)
    crossing, group, done = np.asarray(crossing, np.intp), "", 0
    for at in ats:
        for before in range(done, at) if any(axis.groups) else ():
            if axis.groups[before] and axis.roles[before] in _KEEP_THEIR_GROUP:
                group = axis.groups[before]
        line, done = Line(table, at, crossing, side, axis.groups[at] or group), at
        # A column that is said to be a stage has left the group before it.
        is_apart = axis.given.get(at) == "stage" and group and not axis.groups[at]
        axis.spans[at] = line.name if is_apart else line.group
        role = _given_role(line) if at in axis.given else _role(rules, line, ats)
        if role in _SINGLE[side] and role in axis.roles:
            other = axis.name(axis.roles.index(role))
            table.doubt(axis, [at], f"holds what {other!r:.40} holds", *_answers(line, ("ignore", "plain")))
        if role.startswith("left out"):
            table.leave_out(axis, at, role.partition(": ")[2])
        axis.roles[at] = role


def _given_role(line: Line) -> str:
    given = line.axis.given[line.at]
    if not (role := _GIVEN[line.side].get(given.partition(":")[0])):
        raise InputError(f"{line.axis.where(line.at)} {line.name!r:.40} cannot have the role {given} in this table")
    return role


def _role(rules: list[Rule], line: Line, ats: list[int]) -> str:
    for _, holds, then in rules:
        if not holds(line):
            continue
        if isinstance(then, str):
            return then.format(line)
        # One question serves for all the lines of that name.
        others = (at for at in ats if at > line.at and line.axis.name(at) == line.name and at not in line.axis.given)
        alike = [
            line.at,
            *(at for at in others if _is_asked(rules, Line(line.table, at, line.crossing, line.side), then)),
        ]
        line.table.doubt(
            line.axis, alike, then.cause.format(line), *_answers(line, then.offers), is_strong=then.is_strong
        )
    return "job" if line.side == JOB else "time"


def _is_asked(rules: list[Rule], line: Line, question: Ask) -> bool:
    return next((then for _, holds, then in rules if holds(line)), None) == question


def _answers(line: Line, offers: tuple[str, ...]) -> Iterable[str | Answer]:
    """ "plain" is a job or a stage, "topic" what the name suggests, "rest" all from the line on, and "line" only it."""
    suggested = "quantity" if counts_pieces(line.foreign) else "weight" if line.topic == "priorities" else line.topic
    meant = {
        "plain": {JOB: "job", STAGE: "stage"}.get(line.side, "") * line.has_times,
        "topic": suggested * (line.has_times or suggested == "family") * (line.side != JOB),
    }
    for each in offers:
        role = meant.get(each, each)
        if role == "rest":
            yield offer(line.axis.handle(line.rest), "ignore", "to leave out all from there on")
        elif role == "line":
            yield offer(line.axis.handle([line.at]), "ignore", "if more jobs follow")
        elif role == "machine":
            yield offer(line.axis.handle([line.at]), role, "if it names the machines")
        elif role == "ignore" or (role in _GIVEN[line.side] and not (role in JOB_DATA and role in line.axis.roles)):
            yield role
