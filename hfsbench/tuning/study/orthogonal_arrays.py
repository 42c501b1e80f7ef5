"""Orthogonal arrays: in any two columns, every pair of levels occurs equally often.

Most come from a difference scheme, a table in which the difference of any two columns holds each level equally often.
Repeating each of its r rows with every level added gives orthogonal columns, and leaves the row's number free to carry
a smaller array of r rows. That yields Taguchi's L4 to L64, the mixed L18 and L36 among them.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

MAX_ROWS = 64


def orthogonal_array(levels: Sequence[int]) -> np.ndarray | None:
    """The smallest known array with a column for each of these level counts. Levels count from 0."""
    pairs = itertools.combinations(levels, 2)
    step = math.lcm(*levels, *(first * second for first, second in pairs))
    for rows in range(step, MAX_ROWS + 1, step):
        if (array := _array(list(levels), rows)) is not None:
            return array
    return None


def _array(levels: list[int], rows: int) -> np.ndarray | None:
    if rows % math.prod(levels) == 0:
        every = np.array(list(itertools.product(*map(range, levels))), int)
        return np.repeat(every, rows // len(every), axis=0)
    if sum(levels) - len(levels) >= rows:
        return None
    for table in _tables(rows):
        if (array := _fill(levels, table)) is not None:
            return array
    for size, scheme in _schemes():
        if len(scheme) * size == rows and (array := _from_scheme(levels, size, scheme)) is not None:
            return array
    return None


def _from_scheme(levels: list[int], size: int, scheme: np.ndarray) -> np.ndarray | None:
    shifts = np.tile(np.arange(size), len(scheme))[:, None]
    repeated = np.repeat(scheme, size, axis=0)
    shifted = repeated ^ shifts if size % 2 == 0 else (repeated + shifts) % size
    columns = _assign(levels, shifted)
    rest = [factor for factor in range(len(levels)) if factor not in columns]
    outer = _array([levels[factor] for factor in rest], len(scheme))
    if outer is None:
        return None
    columns |= dict(zip(rest, np.repeat(outer, size, axis=0).T, strict=True))
    return np.column_stack([columns[factor] for factor in range(len(levels))])


def _fill(levels: list[int], table: np.ndarray) -> np.ndarray | None:
    columns = _assign(levels, table)
    return np.column_stack([columns[factor] for factor in sorted(columns)]) if len(columns) == len(levels) else None


def _assign(levels: list[int], table: np.ndarray) -> dict[int, np.ndarray]:
    """Give each column a factor with its number of levels, or else several smaller ones that it can carry."""
    columns: dict[int, np.ndarray] = {}
    waiting = list(range(len(levels)))
    for column in table.T:
        size = int(column.max()) + 1
        fitting = sorted((f for f in waiting if size % levels[f] == 0), key=lambda f: -levels[f])
        for count in range(min(len(fitting), size - 1), 0, -1):
            factors = sorted(fitting[:count])
            if (inner := _array([levels[factor] for factor in factors], size)) is not None:
                columns |= dict(zip(factors, inner[column].T, strict=True))
                waiting = [factor for factor in waiting if factor not in factors]
                break
    return columns


def _tables(rows: int) -> Iterator[np.ndarray]:
    """Arrays that no difference scheme gives: Plackett and Burman's, and a mixed L12."""
    if rows in (12, 20, 44, 60):
        yield _paley(rows)[:, 1:]
    if rows == 12:
        yield _digits("00000 00011 01100 01111 10001 10110 11010 11101 20100 20111 21001 21010")


@cache
def _schemes() -> list[tuple[int, np.ndarray]]:
    """Difference schemes, each with its number of levels."""
    two, three, four, five, seven, eight = map(_field_products, (2, 3, 4, 5, 7, 8))
    six_by_three = _digits("000000 001122 010212 022110 012021 021201")
    twelve_by_three = _digits(
        "000000000000 000011112222 001201220112 002102121021 012021022101 012100212210 "
        "010222011012 011220100221 021012202011 021110021202 022212110100 020121201120"
    )
    ten_by_five = _digits(
        "0000000000 0011223344 0103241423 0134310242 0230134124 0242013431 0312404213 0324142301 0421431032 0443322110"
    )
    return [
        (3, three),
        (3, six_by_three),
        (3, _kronecker(three, three, 3)),
        (3, twelve_by_three),
        (3, _kronecker(six_by_three, three, 3)),
        (4, four),
        (4, eight % 4),
        (4, _field_products(16) % 4),
        (5, five),
        (5, ten_by_five),
        (7, seven),
        (8, eight),
        *((2, _field_products(rows) % 2) for rows in (2, 4, 8, 16, 32)),
        *((2, _paley(rows)) for rows in (12, 20, 24)),
        *((2, np.tile(two, (repeats, 1))) for repeats in (3, 5, 7, 9, 15)),
    ]


def _field_products(size: int) -> np.ndarray:
    """The multiplication table of the finite field with a prime number of elements, or a power of two."""
    elements = np.arange(size)
    if size % 2:
        return np.outer(elements, elements) % size
    polynomial = {2: 0b11, 4: 0b111, 8: 0b1011, 16: 0b10011, 32: 0b100101}[size]
    products, doubled = np.zeros((size, size), int), elements
    for bit in range(size.bit_length() - 1):
        products ^= np.outer(elements >> bit & 1, doubled)
        doubled = np.where(2 * doubled >= size, 2 * doubled ^ polynomial, 2 * doubled)
    return products


def _paley(rows: int) -> np.ndarray:
    """A Hadamard matrix of zeros and ones, where ``rows - 1`` is a prime that leaves 3 when divided by 4."""
    elements = np.arange(rows - 1)
    is_square = np.isin((elements[:, None] - elements) % (rows - 1), elements**2 % (rows - 1))
    return np.pad(is_square.astype(int), ((1, 0), (1, 0)))


def _kronecker(first: np.ndarray, second: np.ndarray, size: int) -> np.ndarray:
    return (np.kron(first, np.ones_like(second)) + np.kron(np.ones_like(first), second)) % size


def _digits(rows: str) -> np.ndarray:
    return np.array([list(map(int, row)) for row in rows.split()])
