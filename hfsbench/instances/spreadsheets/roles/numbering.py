"""Numbers that count jobs or operations, and are no times."""

import re
from collections.abc import Sequence

from hfsbench.instances.spreadsheets.vocabulary import folded, is_step, role_of

_NUMBERED = re.compile(r"(\D*?)[\s_#.-]*(\d{1,9})(?:[.,]0{1,2}|[\s_.:-]+\D.*)?")


def whole_number(cell: str) -> int | None:
    """Some programs write 10.0 for 10."""
    match = re.fullmatch(r"(\d{1,8})(?:[.,]0{1,2})?", cell)
    return int(match[1]) if match else None


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether these count up from 0 or 1."""
    return cells[0] in ("0", "1") and all(cell == str(at) for at, cell in enumerate(cells, int(cells[0])))


def is_series(cells: Sequence[str]) -> bool:
    """Whether these are 1, 2, 3 or the likes of 10, 20, 25, in any order. Some may repeat, or be blank."""
    found = set(map(whole_number, set(cells) - {""}))
    if not found or None in found:
        return False
    numbers = {number or 0 for number in found}
    return max(numbers) <= 2 * len(numbers) or (min(numbers) <= 100 and all(number % 5 == 0 for number in numbers))


def step_of(cells: Sequence[str]) -> int:
    """1 for 1, 2, 3 and 10 for 10, 20, 30, in any order and each once. Otherwise 0."""
    numbers = sorted(whole_number(cell) or 0 for cell in cells)
    is_whole = len(cells) > 1 and numbers == [numbers[0] * at for at in range(1, len(cells) + 1)]
    return numbers[0] if is_whole and numbers[0] in (1, 10) else 0


def is_shuffled(cells: Sequence[str]) -> bool:
    return list(cells) != sorted(cells, key=lambda cell: whole_number(cell) or 0)


def numbered_order(names: Sequence[str], heading: str) -> tuple[list[int], bool]:
    """The stages' places in the order of their numbers, and whether those surely count steps, as "Op 20" does.

    No places if they have no numbers, or are machines such as "M3", which may come in any order.
    """
    matches = [_NUMBERED.fullmatch(name[:200]) for name in names]
    stems, numbers = {folded(match[1]) for match in matches if match}, [match[2] for match in matches if match]
    if len(stems) != 1 or len(set(map(int, numbers))) < len(names):
        return [], False
    order, word = sorted(range(len(names)), key=lambda at: int(numbers[at])), min(stems)
    is_sorted_as_text = len(names) > 9 and numbers == sorted(numbers)
    is_sure = is_series(numbers) and (is_sorted_as_text or is_step(word or heading))
    return order if is_sure or word in ("", "s") or role_of(word) == "stage" else [], is_sure
