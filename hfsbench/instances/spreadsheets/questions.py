"""How a question and its answers are worded, and what else one reading of a table has to tell."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from hfsbench.instances.spreadsheets.options import Options, flag

_CASES = {
    "ignore": "to leave it out",
    "names": "if it names the jobs",
    "machines": "if it holds the machine counts",
    "unit": "if it holds units",
    "header": "if it holds headings",
    "time": "if it holds times",
    "step": "if it numbers the operations",
    "release": "if it holds release times",
    "due": "if it holds due times",
    "weight": "if it holds weights, of which a larger one matters more",
    "family": "if it holds the jobs' families",
    "quantity": "if it holds quantities",
    "setup": "if it holds setup times",
}


class Answer(NamedTuple):
    """Options by their names, and the case in which they are right."""

    options: tuple[tuple[str, str], ...]
    case: str

    @property
    def pasted(self) -> str:
        return " ".join(f"{flag(name)} {shlex.quote(value)}" for name, value in self.options)


def answer(case: str, **options: str | Iterable[object]) -> Answer:
    texts = {name: value if isinstance(value, str) else ",".join(map(str, value)) for name, value in options.items()}
    return Answer(tuple(texts.items()), case)


def offer(handle: str, role: str, case: str = "") -> Answer:
    """The answer that gives a row, column or sheet a role, or leaves it out."""
    option = {"ignore": {"ignore": handle}, "names": {"job_column": handle}}.get(role, {"role": f"{handle}={role}"})
    return answer(case or _CASES.get(role, f"if it is a {role}"), **option)


class Question(Exception):
    """Two readings remain. The likeliest answer comes first."""

    def __init__(self, cause: str, *answers: Answer) -> None:
        self.cause, self.answers = cause, answers

    def __str__(self) -> str:
        # Words follow each option, so that no punctuation gets pasted with it.
        ways = ", or ".join(f"{each.pasted} {each.case}" for each in self.answers)
        return f"{self.cause}. Pass {ways}" if ways else self.cause


@dataclass
class Log:
    """Of one reading. ``faults`` need an edit of the file, but let the reading go on to find more."""

    options: Options
    faults: list[str] = field(default_factory=list)
    warnings: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    # The role of each sheet of a workbook.
    sheets: dict[str, str] = field(default_factory=dict)

    def doubt(self, is_strong: bool, cause: str, *answers: Answer) -> None:
        """Asks on strong evidence. On weak evidence it warns, and the plain reading goes on."""
        if is_strong:
            raise Question(cause, *answers)
        self.warnings.append(Question(cause, *answers))


def listed(texts: Iterable[str], most: int = 12) -> str:
    names = list(texts)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
