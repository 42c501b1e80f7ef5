"""Whether functions may walk a set of texts, whose order changes from one Python process to the next."""

import dis
from collections.abc import Iterable
from itertools import pairwise
from types import FunctionType
from typing import Any

from hfsbench.algorithms.plugins.builtin_calls import instructions

_SET_MAKERS = {"set", "frozenset", "hash", "keys"}
_TEXT_MAKERS = {"str", "chr", "split", "format", "job_names", "stage_names", "machine_names"}


def walks_texts(functions: Iterable[FunctionType], data: Iterable[Any]) -> bool:
    """True if they have both sets and several texts. ``data`` is all that they can reach besides their code."""
    steps = [step for function in functions for body in instructions(function.__code__) for step in body]
    names = {step.argval for step in steps if step.opname.startswith("LOAD_") and step.opname != "LOAD_CONST"}
    # A constant that is only searched, or that names a call's keywords, is never walked.
    constants = [
        step.argval
        for step, following in pairwise(steps)
        if step.opname == "LOAD_CONST" and following.opname not in ("CONTAINS_OP", "CALL_KW", "IMPORT_NAME")
    ]
    values = [*constants, *data]
    has_sets = names & _SET_MAKERS or any(step.opname == "BUILD_SET" for step in steps)
    has_sets = has_sets or any(isinstance(value, set | frozenset) for value in values)
    has_texts = names & _TEXT_MAKERS or any(map(_holds_texts, values)) or any(map(_makes_texts, pairwise(steps)))
    return bool(has_sets and has_texts)


def _holds_texts(value: Any) -> bool:
    return isinstance(value, set | frozenset | list | tuple | dict) and sum(type(each) is str for each in value) > 1


def _makes_texts(pair: tuple[dis.Instruction, dis.Instruction]) -> bool:
    step, following = pair
    is_text = step.opname == "LOAD_CONST" and isinstance(step.argval, str)
    listed = following.opname in ("BUILD_SET", "BUILD_LIST", "GET_ITER", "PRECALL", "CALL")
    return step.opname.startswith("FORMAT_") or (is_text and listed)
