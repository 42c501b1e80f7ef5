"""The order of the stages, where their numbers contradict the order in which they stand."""

import re
from collections.abc import Sequence

from hfsbench.instances.spreadsheets.questions import as_role, ignoring
from hfsbench.instances.spreadsheets.roles.frame import CASES, Frame
from hfsbench.instances.spreadsheets.vocabulary import folded, is_step, role_of

_NUMBERED = re.compile(r"(\D*?)[\s_#.-]*(\d{1,9})(?:[.,]0{1,2}|[\s_.:-]+\D.*)?")


def whole_number(cell: str) -> int | None:
    """Some programs write 10.0 for 10."""
    match = re.fullmatch(r"(\d{1,8})(?:[.,]0{1,2})?", cell)
    return int(match[1]) if match else None


def is_series(cells: Sequence[str]) -> bool:
    """Whether these are 1, 2, 3 or the likes of 10, 20, 25, in any order. Some may repeat, or be blank."""
    found = set(map(whole_number, set(cells) - {""}))
    if not found or None in found:
        return False
    numbers = {number or 0 for number in found}
    return max(numbers) <= 2 * len(numbers) or (min(numbers) <= 100 and all(number % 5 == 0 for number in numbers))


def is_whole_series(cells: Sequence[str]) -> bool:
    """Whether these are 1, 2, 3 or 10, 20, 30 in any order, each once."""
    numbers = sorted(whole_number(cell) or 0 for cell in cells)
    return len(cells) > 1 and numbers in ([step * at for at in range(1, len(cells) + 1)] for step in (1, 10))


def doubt_labels(frame: Frame, column: int, cells: Sequence[str]) -> None:
    """``cells`` has a label for each stage, from a column that would be left out. Few labels go in tens."""
    if is_whole_series(cells) and list(cells) != sorted(cells, key=lambda cell: whole_number(cell) or 0):
        handle = frame.across.handle([column])
        answers = as_role(handle, "step", CASES["step"]), ignoring(handle, "if the stages stand in their order")
        cause, is_strong = (
            "may number the operations in another order than the table's",
            1 not in map(whole_number, cells),
        )
        frame.doubt(frame.across, [column], frame.headings[column], cause, *answers, is_strong=is_strong)


def numbered_order(names: Sequence[str], heading: str) -> tuple[list[int], bool] | None:
    """The stages' places in the order of their numbers, and whether those surely count steps, as "Op 20" does.

    None if they have no numbers, or are machines such as "M3", which may come in any order. ``heading`` is over them.
    """
    matches = [_NUMBERED.fullmatch(name[:200]) for name in names]
    stems, numbers = {folded(match[1]) for match in matches if match}, [match[2] for match in matches if match]
    if len(stems) != 1 or len(set(map(int, numbers))) < len(names):
        return None
    order, word = sorted(range(len(names)), key=lambda at: int(numbers[at])), min(stems)
    is_sorted_as_text = len(names) > 9 and numbers == sorted(numbers)
    if is_series(numbers) and (is_sorted_as_text or is_step(word or heading)):
        return order, True
    return (order, False) if not word or word == "s" or role_of(word) == "stage" else None
