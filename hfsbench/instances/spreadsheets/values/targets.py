"""Which stage or machine each column, row or table of setups belongs to."""

import numpy as np

from hfsbench._errors import unknown
from hfsbench.instances.spreadsheets.questions import Answer, Log, Question, answer, offer
from hfsbench.instances.spreadsheets.table import Stage, Table
from hfsbench.instances.spreadsheets.values.changeovers import Setups
from hfsbench.instances.spreadsheets.values.series import Columns
from hfsbench.instances.spreadsheets.vocabulary import ABOUT_A_MATRIX, EVERY, folded, name_in, words_of

Target = tuple[int, int | None]
_EXACT = 1000


def own_setups(table: Table, columns: Columns, stages: list[Stage]) -> list[Setups]:
    """From columns of setups, and from a row with one for each stage."""
    found = [(columns.series("setup", [at]), targets) for at, targets in _column_targets(table, stages).items()]
    for row in table.down.having("setup"):
        rows = np.full(table.down.roles.count("job"), row)
        for at, stage in enumerate(stages):
            is_one = not table.codes[row, stage.columns[1:]].any()
            for machine, column in enumerate(stage.columns[:1] if is_one else stage.columns):
                found.append((columns.series("setup", [column], rows), [(at, None if is_one else machine)]))
    table.log.notes += ["a setup for each operation"] * bool(found)
    return [Setups(series, targets=targets) for series, targets in found if targets]


def _column_targets(table: Table, stages: list[Stage]) -> dict[int, list[Target]]:
    """ "Cut setup" and a "Setup" under "Cut" name their stage. Bare ones may come in turn."""
    across, setups, found = table.across, table.across.having("setup"), {}
    place = {
        at: (stage, k if each.columns[1:] else None)
        for stage, each in enumerate(stages)
        for k, at in enumerate(each.columns)
    }
    keys = {at: {*name_in(across.spans[at]), *name_in(across.names[at])} for at in (*place, *setups) if setups}
    by_place = sorted(range(len(stages)), key=lambda stage: stages[stage].columns[0])
    for turn, column in enumerate(setups):
        given = across.given.get(column, "")
        same = [place[at] for at in place if keys[column] and keys[at] == keys[column]]
        within = {place[at][0] for at in place if keys[column] and keys[at] >= keys[column]}
        if column in table.setup_of:
            found[column] = [place[at] for at in place if at == table.setup_of[column]]
        elif ":" in given:
            found[column] = _stated(given.partition(":")[2], stages)
        elif len(same) == 1 or len(within) == 1:
            found[column] = same if len(same) == 1 else [(min(within), None)]
        elif len(setups) == len(stages) and all(keys[at] == keys[column] for at in setups):
            found[column] = [(by_place[turn], None)]
        elif given:
            found[column] = [(stage, None) for stage in range(len(stages))]
        else:
            nearest, handle = (
                next((at for at in by_place if stages[at].columns[0] > column), by_place[-1]),
                across.handle([column]),
            )
            offers = (
                offer(handle, "setup", "if for every stage"),
                offer(handle, f"setup:{label(stages, nearest)}", "if for that one"),
            )
            table.doubt(
                across, [column], "holds setup times, but does not say for which stage", *offers, "ignore", "stage"
            )
        across.shown[column] = "setups" + "".join(
            f" of stage {at + 1}" for at, _ in found[column] if not found[column][1:]
        )
    return found


def place_tables(tables: list[Setups], stages: list[Stage], log: Log) -> None:
    """Sets the targets of the tables from further sheets and files."""
    taken: dict[tuple[Target, bool], Setups] = {}
    for table in tables:
        named = (_named(caption, stages) for caption in table.captions)
        table.targets = _stated(table.stated_stage, stages) if table.stated_stage else next(filter(None, named), [])
        if not table.targets and table.befores is None:
            refuse(table, f"{table.source!r:.60} has setups for {table.captions[0]!r:.40}, which is no stage", log)
        elif not table.targets:
            table.targets = [(at, None) for at in range(len(stages))]
            is_said = table.stated_stage is not None or any(set(words_of(text)) & EVERY for text in table.captions)
            if stages[1:] and not is_said:
                every, one = (
                    answer("if for every stage", setups=table.source),
                    answer("if for that one", setups=f"{label(stages, 0)}={table.source}"),
                )
                refuse(
                    table,
                    f"the sheet {table.source!r:.40} holds setup times, but does not say for which stage",
                    log,
                    every,
                    one,
                )
        for target in table.targets:
            if (other := taken.setdefault((target, table.befores is None), table)) is not table:
                both = " and ".join(dict.fromkeys(f"{each.source!r:.60}" for each in (other, table)))
                cause = f"two tables in {both} hold setups for the stage {label(stages, target[0])!r:.40}"
                refuse(table, f"{cause}. Write its stage's name above each", log)


def refuse(table: Setups, cause: str, log: Log, *answers: Answer) -> None:
    """A sheet that no option asked for can be left out."""
    if table.stated_stage is None:
        raise Question(cause, *answers, offer(table.source, "ignore"))
    log.faults.append(cause)


def label(stages: list[Stage], at: int) -> str:
    return stages[at].name or str(at + 1)


def _stated(name: str, stages: list[Stage]) -> list[Target]:
    if not (targets := _named(name, stages)):
        raise unknown("stage", name, [label(stages, at) for at in range(len(stages))])
    return targets


def _named(caption: str, stages: list[Stage]) -> list[Target]:
    """The stages or machines that a caption names."""
    scores = [_fit(label(stages, at), caption) for at in range(len(stages))]
    words = {at: set(name_in(stages[at].name)) for at, score in enumerate(scores) if score}
    # "Cut" is not meant by a caption that names "Laser cut".
    named = [at for at in words if not any(scores[other] > scores[at] and words[at] <= words[other] for other in words)]
    machines: list[Target] = [
        (at, k)
        for at in named or range(len(stages))
        for k, name in enumerate(stages[at].machines)
        if stages[at].columns[1:] and _fit(name, caption)
    ]
    return machines if len(machines) == 1 and _EXACT not in scores else [(at, None) for at in named]


def _fit(name: str, caption: str) -> int:
    """The length of the name, if the caption has it. A lone letter or number counts only if nothing else is said."""
    own, said = (tuple(word for word in name_in(text) if word not in ABOUT_A_MATRIX) for text in (name, caption))
    if folded(name) == folded(caption) or (own and own == said):
        return _EXACT
    is_telling = any(len(word) > 1 and word.isalpha() for word in own) or len(own) > 1
    return len(own) * (is_telling and f" {' '.join(own)} " in f" {' '.join(said)} ")
