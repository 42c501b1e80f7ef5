"""Write a model for another solver. OR-Tools' own writers round to six digits, which changes a shop's times."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.methods.general_solvers import first_schedule
from hfsbench.algorithms.methods.milp.draft import Draft, Size
from hfsbench.algorithms.methods.milp.formulations import find_formulation
from hfsbench.files.text import replacing
from hfsbench.instances.instance import Instance

_TERMS_PER_LINE = 8
_RELATIONS = {"E": "=", "G": ">=", "L": "<="}


def write_model(instance: Instance, name: str, path: Path) -> Size:
    """As free MPS or CPLEX LP, by the file's suffix, with times in the user's unit."""
    formulation, lines = find_formulation(name), {".mps": _mps, ".lp": _lp}.get(path.suffix.lower())
    if lines is None:
        raise InputError(f"{path}: a model's file name must end in .mps or .lp")
    size = formulation.check(instance)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
        draft = Draft(instance, formulation.name, first_schedule(instance).makespan, instance.scale)
        formulation.build(draft)
        file.writelines(f"{line}\n" for line in lines(draft.model.export_model()))
    return size


def _rows(model: Any) -> list[tuple[str, str, float]]:
    """Each constraint's name, sense and right-hand side."""
    rows = model.linear_constraints
    return [
        (name, "L", upper) if lower == -math.inf else (name, "E" if lower == upper else "G", lower)
        for name, lower, upper in zip(rows.names, rows.lower_bounds, rows.upper_bounds, strict=True)
    ]


def _entries(model: Any) -> Iterator[tuple[int, int, float]]:
    matrix = model.linear_constraint_matrix
    return zip(matrix.row_ids, matrix.column_ids, matrix.coefficients, strict=True)


def _columns(model: Any) -> list[tuple[str, bool, float]]:
    """Each variable's name, whether it is binary, and its upper bound. The first is the makespan."""
    return list(zip(model.variables.names, model.variables.integers, model.variables.upper_bounds, strict=True))


def _mps(model: Any) -> Iterator[str]:
    rows, columns = _rows(model), _columns(model)
    entries: list[list[str]] = [["makespan 1"], *([] for _ in columns[1:])]
    for row, column, coefficient in _entries(model):
        entries[column].append(f"{rows[row][0]} {coefficient:.15g}")
    yield from (f"NAME {model.name}", "ROWS", " N makespan")
    yield from (f" {sense} {name}" for name, sense, _ in rows)
    yield "COLUMNS"
    for (name, _, _), listed in zip(columns, entries, strict=True):
        yield from (f" {name} {entry}" for entry in listed)
    yield "RHS"
    yield from (f" RHS {name} {side:.15g}" for name, _, side in rows if side)
    yield "BOUNDS"
    yield from (f" BV BOUND {name}" if binary else f" UP BOUND {name} {most:.15g}" for name, binary, most in columns)
    yield "ENDATA"


def _lp(model: Any) -> Iterator[str]:
    rows, columns = _rows(model), _columns(model)
    terms: list[list[str]] = [[] for _ in rows]
    for row, column, coefficient in _entries(model):
        terms[row].append(f"{coefficient:+.15g} {columns[column][0]}")
    yield from (f"\\ {model.name}", "Minimize", f" makespan: {columns[0][0]}", "Subject To")
    for (name, sense, side), listed in zip(rows, terms, strict=True):
        lines = (" ".join(listed[at : at + _TERMS_PER_LINE]) for at in range(0, len(listed), _TERMS_PER_LINE))
        yield f" {name}: " + "\n  ".join(lines) + f" {_RELATIONS[sense]} {side + 0:.15g}"
    yield "Bounds"
    yield from (f" 0 <= {name} <= {most:.15g}" for name, binary, most in columns if not binary)
    yield "Binaries"
    yield from (f" {name}" for name, binary, _ in columns if binary)
    yield "End"
