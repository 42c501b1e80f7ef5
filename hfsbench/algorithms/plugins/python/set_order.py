"""Even under one PYTHONHASHSEED, the order of a set depends on the order in which it was filled. This fixes that."""

import sys
from collections.abc import Iterable
from types import CodeType
from typing import Any


def is_set_of_texts(value: Any) -> bool:
    """Whether this is a set of texts, which may stand alone or in tuples with numbers."""
    if type(value) not in (set, frozenset):
        return False
    kinds = {type(part) for member in value for part in (member if type(member) is tuple else (member,))}
    return str in kinds and kinds <= {str, int, float, bool, type(None)}


def in_one_order(kind: Any, members: Iterable[Any]) -> Any:
    # Python refills a constant set if it has to intern one of its texts, which depends on what else is loaded.
    return kind(sys.intern(each) if type(each) is str else each for each in sorted(members, key=repr))


def with_settled_sets(code: CodeType) -> CodeType:
    constants = [in_one_order(frozenset, each) if is_set_of_texts(each) else each for each in code.co_consts]
    return code.replace(
        co_consts=tuple(with_settled_sets(each) if type(each) is CodeType else each for each in constants)
    )
