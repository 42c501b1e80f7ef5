"""Tries each answer before it is offered, so that one message holds all that the user will meet."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hfsbench.instances.instance import Instance
from hfsbench.instances.spreadsheets.options import Options
from hfsbench.instances.spreadsheets.questions import Answer, Log, Question
from hfsbench.instances.spreadsheets.table import Table

_MOST_LINES = 40


@dataclass
class Attempt:
    """How far one reading came: to a shop, a question, faults, or a ``refusal`` after which nothing can be read."""

    log: Log
    table: Table | None = None
    shop: Instance | None = None
    question: Question | None = None
    refusal: str = ""


class Outlook(NamedTuple):
    """``lines`` has each question and fault ahead, with the answers on which it depends.

    ``likely`` has the first answer to each question in turn, and ``last`` is the attempt that those end in.
    """

    lines: dict[str, tuple[Answer, ...]]
    likely: tuple[Answer, ...]
    last: Attempt

    def message(self) -> str:
        lines = [f"With {_pasted(given)}: {text}" if given else text for text, given in self.lines.items()]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES:,} more"]
        if self.likely[1:] and not self.last.refusal:
            start = "With your own machine counts, if" if "--machines" in _pasted(self.likely) else "If"
            lines.append(f"{start} the first answer fits each time: {_pasted(self.likely)}")
        return "\n  ".join(lines)


def survey(attempt: Attempt, read: Callable[[Options], Attempt], ways: int, asked: tuple[str, ...] = ()) -> Outlook:
    """What follows from an attempt. Its answers share the ``ways`` through all questions that may be tried."""
    question = attempt.question
    if question and (str(question) in asked or len(asked) == _MOST_LINES):
        attempt.refusal = question.cause
    if attempt.refusal or not question:
        return Outlook(dict.fromkeys(filter(None, [*attempt.log.faults, attempt.refusal]), ()), (), attempt)
    tried = question.answers[: max(ways, 1)]
    ahead = {
        each: survey(read(attempt.log.options.plus(each.options)), read, ways // len(tried), (*asked, str(question)))
        for each in tried
    }
    # An answer that leads to a refusal is not offered, unless all do.
    answers = [each for each in question.answers if each not in ahead or not ahead[each].last.refusal]
    answers = answers if answers and answers[0] in ahead else list(question.answers)
    ahead = {each: ahead[each] for each in answers if each in ahead}
    lines: dict[str, tuple[Answer, ...]] = {str(Question(question.cause, *answers)): ()}
    first, met = ahead[answers[0]], Counter(text for outlook in ahead.values() for text in outlook.lines)
    for each, outlook in ahead.items():
        for text, given in outlook.lines.items():
            is_general = text in first.lines and (met[text] > 1 or len(ahead) == 1)
            lines.setdefault(text, given if is_general else (each, *given))
    return Outlook(lines, (answers[0], *first.likely), first.last)


def _pasted(answers: tuple[Answer, ...]) -> str:
    return " ".join(each.pasted for each in answers)
