"""What the reader has to ask, to warn of and to tell about one table."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from hfsbench.instances.spreadsheets.options import TableOptions

_MOST_QUESTIONS = 40


class Answer(NamedTuple):
    """Options that are ready to paste, and the case in which they are right."""

    options: str
    case: str


def option(name: str, value: object) -> str:
    return f"--{name} {shlex.quote(str(value))}"


def ignoring(handle: str, case: str = "to leave it out") -> Answer:
    return Answer(option("ignore", handle), case)


def as_role(handle: str, role: str, case: str = "") -> Answer:
    return Answer(option("role", f"{handle}={role}"), case or f"if it is a {role}")


def listed(texts: Iterable[str], most: int = 12) -> str:
    names = list(texts)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


class Fork(Exception):
    """Two readings that have too little in common to go on. ``ways`` has the cases by the value of ``option``."""

    def __init__(self, cause: str, option: str, ways: dict[str, str]) -> None:
        super().__init__(cause)
        self.option, self.ways = option, ways


class Question(NamedTuple):
    """``likely`` has the options of its first answer, and is empty if only an edit of the file settles it."""

    cause: str
    likely: str


@dataclass
class Inquiry:
    options: TableOptions
    # By their whole text.
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The role of each sheet of a workbook.
    sheets: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)

    @property
    def likely(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (question.likely for question in self.questions.values()))))

    @property
    def needs_edit(self) -> bool:
        return not all(question.likely for question in self.questions.values())

    def ask(self, cause: str, *answers: Answer) -> None:
        """The reader must go on as if the first answer had been given."""
        self.questions[_sentence(cause, answers)] = Question(cause, answers[0].options if answers else "")

    def warn(self, cause: str, *answers: Answer) -> None:
        """For evidence that is too weak to refuse a file on. The reader keeps the plain reading."""
        self.warnings.append(_sentence(cause, answers))

    def doubt(self, is_strong: bool, cause: str, *answers: Answer) -> bool:
        """Ask on strong evidence, and otherwise warn. Says whether it asked."""
        (self.ask if is_strong else self.warn)(cause, *answers)
        return is_strong

    def message(self) -> str:
        lines = list(self.questions)[:_MOST_QUESTIONS]
        if len(self.questions) > len(lines):
            lines.append(f"and {len(self.questions) - len(lines):,} more")
        elif len(self.likely) > 1 and not self.needs_edit:
            pasted = " ".join(self.likely)
            start = "With your own machine counts, if" if "--machines" in pasted else "If"
            lines.append(f"{start} the first answer fits each time: {pasted}")
        return "\n  ".join(lines)


def _sentence(cause: str, answers: Iterable[Answer]) -> str:
    """Words follow each option, so that no punctuation gets pasted with it."""
    ways = ", or ".join(f"{answer.options} {answer.case}" for answer in answers)
    return f"{cause}. Pass {ways}" if ways else cause
