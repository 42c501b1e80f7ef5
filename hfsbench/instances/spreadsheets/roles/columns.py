"""The role of each column of a table with a row per job, from its heading and from what it holds."""

from dataclasses import dataclass, field

from hfsbench._errors import InputError, unknown
from hfsbench.files.durations import unit_named
from hfsbench.instances.spreadsheets.cells import TIME, WORD
from hfsbench.instances.spreadsheets.measures import NOTHING, are_units, measure_alone, measure_in
from hfsbench.instances.spreadsheets.options import JOB_DATA
from hfsbench.instances.spreadsheets.questions import as_role
from hfsbench.instances.spreadsheets.roles.evidence import adds_up, id_clue, refuse_spilled_time
from hfsbench.instances.spreadsheets.roles.frame import CASES, Frame, addressed, is_numbering
from hfsbench.instances.spreadsheets.roles.pointing import at_address, headed
from hfsbench.instances.spreadsheets.roles.rows import Rows
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, is_unsure, meaning_of, name_in

_TIMES = ("stage", "machine", "time")
# Columns that are left out, but whose group goes on.
_HEAD_OTHERS = ("left out: --ignore", "left out: no times")
_LIKE = {"priorities": "weight"}


@dataclass
class Columns:
    """``groups`` has the heading over each column of times or setups, and ``data`` the column of each of `JOB_DATA`."""

    times: list[int] = field(default_factory=list)
    setups: list[int] = field(default_factory=list)
    units: list[int] = field(default_factory=list)
    data: dict[str, int] = field(default_factory=dict)
    groups: dict[int, str] = field(default_factory=dict)
    # A name over all the times that is no stage's.
    title: str = ""

    def add(self, frame: Frame, column: int, role: str | None) -> None:
        if role in self.data:
            first = frame.heading(self.data[role or ""])
            frame.doubt_column(column, f"holds {NOUNS[role or '']}, as {first!r:.40} does")
        elif role in JOB_DATA:
            self.data[role or ""] = column
            frame.across.roles[column] = role or ""
        elif role == "unit":
            self.units.append(column)
            frame.across.roles[column] = "units"
        elif role:
            (self.setups if role.startswith("setup") else self.times).append(column)


def sort_columns(frame: Frame, rows: Rows, machines: tuple[int, ...] | None) -> Columns:
    found, group, stated = Columns(), "", stated_stages(frame)
    counts_row, columns = frame.counts_row, set(frame.columns) - {frame.names}
    # Where the machine counts have to be asked for anyway, a weak clue is worth a question too.
    has_groups = any(frame.groups) or any(set("/:|") & set(heading) for heading in frame.headings[1:])
    has_groups |= len(set(frame.headings)) < len(frame.headings)
    is_open = not (machines or has_groups or frame.inquiry.options.is_flow_shop)
    if not stated:
        ask_for_quantities(frame, rows.jobs, sorted(columns))
    for column, own_group in enumerate(frame.groups):
        if column not in columns:
            group = own_group if own_group and frame.across.roles.get(column) in _HEAD_OTHERS else group
            continue
        count = "" if counts_row is None else frame.text(counts_row, column)
        if not (role := frame.across.given.get(column) or ("time" if column in stated else None)):
            role = _role(
                frame, rows.jobs, column, own_group or group, found, count.isdecimal() and count != "0", stated
            )
        elif role not in (*_TIMES, *JOB_DATA, "unit") and not role.startswith("setup"):
            raise InputError(f"{frame.across.where(column)} {frame.heading(column)!r:.40} cannot have the role {role}")
        if own_group and role not in JOB_DATA and not frame.across.roles.get(column, "").startswith("left out"):
            group = own_group
        found.groups[column] = frame.headings[column] if role == "stage" and group and not own_group else group
        found.add(frame, column, role)
    if counts_row is None and not stated:
        found.times = [at for at in found.times if not _is_stranger(frame, rows.jobs, at, found.times, is_open)]
    if not found.times:
        raise InputError("the table has no column of times")
    apply_units(frame, rows.jobs, found)
    return found


def ask_for_quantities(frame: Frame, jobs: list[int], columns: list[int]) -> None:
    """Rates need quantities. If one column alone states no time, it may hold them, as "Bottles" or "Batch (kg)" do."""
    measures, given = {at: measure_in(frame.heading(at)) for at in columns}, frame.across.given
    topics = {at: given.get(at) or meaning_of(frame.heading(at)).topic or frame.role(at) for at in columns}
    if "quantity" in topics.values() or not any(measures[at].per == "rate" and not topics[at] for at in columns):
        return
    plain = [at for at in columns if measures[at].foreign or (measures[at] == NOTHING and not topics[at])]
    plain = [at for at in plain if at not in given and (frame.kinds(jobs, [at]) == TIME).all()]
    if len(plain) == 1 and (frame.counts_row is None or not frame.codes[frame.counts_row, plain[0]]):
        answer = as_role(frame.across.handle(plain), "quantity", CASES["quantity"])
        frame.inquiry.ask("the table holds rates, but no heading says which column has the quantities", answer)
        given[plain[0]] = "quantity"


def stated_stages(frame: Frame) -> list[int]:
    """The columns that --stage-columns names, in its order."""

    def find(name: str) -> list[int]:
        found = at_address(frame.across, name) if addressed(name) else headed(frame, name)
        return [column for column in found if column in frame.columns and column != frame.names]

    columns = []
    for text in frame.inquiry.options.stage_columns:
        for name in [text] if find(text) else map(str.strip, text.split(",")):
            if not find(name):
                headings = (frame.groups[at] or frame.headings[at] for at in frame.columns if at != frame.names)
                raise unknown("stage", name, filter(None, dict.fromkeys(headings)))
            columns += find(name)
    return columns


def _role(
    frame: Frame, jobs: list[int], column: int, group: str, found: Columns, is_counted: bool, stated: list[int]
) -> str | None:
    """None for a column that is left out or in question."""
    heading, role = frame.heading(column), frame.role(column)
    if not frame.codes[jobs, column].any() and (not heading or (meaning_of(heading).topic and not is_counted)):
        frame.across.roles[column] = "empty"
        return None
    if is_counted and meaning_of(heading).topic == "setup" and not (group or name_in(heading) or stated):
        _ask_about_topic(frame, column, "setup")
        return None
    if not is_counted and (data := data_role(frame, jobs, column, group, may_ask=not stated)) != "":
        return data
    meaning = max(meaning_of(heading), meaning_of(frame.groups[column]), key=lambda each: bool(each.topic))
    if meaning.topic == "setup":
        return "setup"
    sums = role == "total" or not heading
    if stated:
        frame.leave_out(frame.across, column, heading, "not among --stage-columns")
    elif is_counted and meaning.is_whole and meaning.topic != "family":
        _ask_about_topic(frame, column, meaning.topic or "")
    elif role == "total" and " " not in frame.headings[column]:
        frame.leave_out(frame.across, column, heading, "totals")
    elif role in ("label", "job") and not is_counted:
        if found.times and role == "label":
            refuse_spilled_time(frame, column, jobs)
        frame.leave_out(frame.across, column, heading, "a label")
    elif not heading and (frame.names or 0) > column and is_numbering(frame.texts(jobs, column)):
        frame.leave_out(frame.across, column, "", "the rows' numbers")
    elif sums and frame.header and adds_up(frame.numbers(jobs, [*found.times, column]).T):
        frame.leave_out(frame.across, column, heading, "totals")
    elif not heading and frame.header:
        row = next(row for row in jobs if frame.codes[row, column])
        where = f"{frame.down.where(row)} has {frame.text(row, column)!r:.40} under no heading"
        is_full = frame.counts_row is None and (frame.kinds(jobs, [column]) == TIME).all()
        frame.ask_to_ignore(column, where, *[as_role(frame.across.handle([column]), "stage")] * bool(is_full))
    elif not is_counted and (word := only_words(frame, jobs, column)):
        frame.doubt_column(
            column, f"holds text such as {word}, and no times", *["family"] * ("family" not in found.data)
        )
    elif role == "total" or (role in ("stage", "machine", "machines") and not is_counted):
        frame.doubt_column(column, "does not look like a stage's times", "stage")
    elif foreign := measure_in(heading).foreign or measure_in(group).foreign:
        like = ["quantity"] * (foreign in ("pcs", "pieces", "units", "stk"))
        frame.doubt_column(
            column, f"is in {foreign}, and not in s, min, h or d", *like, *["stage"] * ("week" not in foreign)
        )
    else:
        return "time"
    return None


def data_role(frame: Frame, rows: list[int], column: int, group: str, *, may_ask: bool = True) -> str | None:
    """The role of a column of units, setups or job data. None if it was asked about, and "" for any other column."""
    heading, cells = frame.heading(column), set(frame.texts(rows[:1000], column)) - {""}
    if frame.role(column) != "label" and _are_units_of_times(heading, cells):
        return "unit"
    _, topic, is_whole = meaning_of(heading) if meaning_of(heading).topic else meaning_of(group)
    if topic == "setup" or (topic in JOB_DATA and is_whole and not is_unsure(heading)):
        return topic
    if topic and may_ask:
        _ask_about_topic(frame, column, topic)
        return None
    is_family = cells and set(map(folded, cells)) <= frame.family_names and only_words(frame, rows, column)
    return "family" if is_family and not frame.role(column) else ""


def _are_units_of_times(heading: str, cells: set[str]) -> bool:
    """Letters alone, such as S and M, may be sizes."""
    units = [cell for cell in cells if len(cells) < 50 and measure_alone(cell).seconds]
    is_headed_so = any(word in heading.lower() for word in ("unit", "uom", "einheit", "unidad"))
    return bool(units) and (is_headed_so or (are_units(cells) and any(len(cell) > 1 or cell == "h" for cell in units)))


def _ask_about_topic(frame: Frame, column: int, topic: str) -> None:
    role = topic if topic in NOUNS else _LIKE.get(topic)
    kinds = frame.kinds(frame.rows[:50], [column])
    roles = [*filter(None, [role]), *["stage"] * (frame.layout != "long-table")] if (kinds == TIME).any() else []
    cause = f"holds {NOUNS[topic]}, to judge by its name" if topic in NOUNS else f"holds {topic}, which the model lacks"
    frame.doubt_column(column, cause, *roles)


def only_words(frame: Frame, rows: list[int], column: int) -> str:
    """A sample of the column's cells, if they are all text. One alone is more likely a slip of the hand."""
    codes, kinds = frame.codes[rows[:50], column], frame.kinds(rows[:50], [column])[:, 0]
    words = codes[kinds == WORD]
    is_text = len(words) >= min(2, len(rows)) and not (kinds == TIME).any()
    return frame.cells.shown(words[0]) if is_text else ""


def _is_stranger(frame: Frame, jobs: list[int], column: int, times: list[int], is_open: bool) -> bool:
    """Asks or warns about a column that has no machine count to vouch for it."""
    if column in frame.across.given or len(times) < 2:
        return False
    heading, numbers, place = frame.headings[column], frame.across.numbers, times.index(column)
    cause, is_strong = id_clue(frame, jobs, column, [at for at in times if at != column][:20], may_be_names=False)
    if not cause and not any(frame.groups):
        gaps = [at for at in range(1, len(times)) if numbers[times[at]] - numbers[times[at] - 1] > 1]
        if len(heading) > 3 and unit_named(heading) and len({frame.headings[at] for at in times}) > 1:
            cause = "is named like a unit, and not like a stage"
        elif len(gaps) == 1 and place >= gaps[0] > 1:
            cause = "stands apart from the stages before it"
    return bool(cause) and frame.doubt_column(column, cause, "stage", is_strong=is_strong or is_open)


def apply_units(frame: Frame, rows: list[int], found: Columns) -> None:
    """One column of units holds for all the times in its row. Of several, each holds for the column before it."""
    for unit in found.units:
        columns = [at for at in found.times + found.setups if len(found.units) == 1 or at == unit - 1]
        by_unit: dict[str, list[int]] = {}
        for row, text in zip(rows, frame.texts(rows, unit), strict=True):
            by_unit.setdefault(text, []).append(row)
        for text, its_rows in by_unit.items():
            if text not in ("", "-") and (measure_alone(text) == NOTHING or measure_alone(text).foreign):
                frame.inquiry.ask(
                    f"{frame.line(its_rows[0], unit)}: {text!r:.40} is no unit of time. Write s, min, h or d"
                )
            for column in columns:
                frame.codes[its_rows, column] = frame.cells.measured(frame.codes[its_rows, column], measure_alone(text))
