"""Which of a function's variables need no count of references, and which need no place in memory."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from numba import types
from numba.core import ir

from hfsbench._numba.indexing import parts_of

# Taking these apart, or going through them, makes no new array.
_CONTAINERS = types.Array, types.BaseTuple, types.ArrayIterator, types.UniTupleIter, types.Pair
_UNPACKING = frozenset({"exhaust_iter", "getiter", "iternext", "pair_first"})


def uncounted(blocks: dict[int, Any], kinds: dict[str, Any], models: Any) -> set[str]:
    """Those without arrays, and those that only ever hold what the caller lends, and so keeps alive."""
    holders = {name for name, kind in kinds.items() if models[kind].contains_nrt_meminfo()}
    sources = [
        (each.target.name, _sources(each.value, kinds))
        for _, each in _assignments(blocks)
        if each.target.name in holders
    ]
    counted = {name for name, taken_from in sources if taken_from is None}
    while more := {name for name, taken_from in sources if name not in counted and counted.intersection(taken_from)}:
        counted |= more
    return kinds.keys() - counted


def set_once(function: Any) -> set[str]:
    """And before each use on every path, so that they can stay in registers."""
    assigned = [(each.target.name, label) for label, each in _assignments(function.blocks)]
    counts, home = Counter(name for name, _ in assigned), dict(assigned)
    dominators = function.variable_lifetime.cfg.dominators()
    found = {name for name in home if counts[name] == 1}
    for label, names in function.variable_lifetime.usedefs.usemap.items():
        found -= {name for name in names & found if home[name] >= label or home[name] not in dominators[label]}
    return found


def _assignments(blocks: dict[int, Any]) -> Iterator[tuple[int, Any]]:
    return ((label, each) for label, block in blocks.items() for each in block.find_insts(ir.Assign))


def _sources(value: Any, kinds: dict[str, Any]) -> Any:
    """The variables whose memory a value shares. None if it may have its own, or is what the function returns."""
    if isinstance(value, ir.Arg | ir.Var):
        return [value.name] if isinstance(value, ir.Var) else []
    operation = getattr(value, "op", None)
    if operation == "build_tuple":
        return [item.name for item in value.items]
    if operation in ("getitem", "static_getitem"):
        shares = (index := index_of(value)) is None or _is_basic(kinds[index.name])
    else:
        shares = operation in _UNPACKING or (operation == "getattr" and is_member(value, kinds))
    return [value.value.name] if shares and isinstance(kinds[value.value.name], _CONTAINERS) else None


def index_of(item: Any) -> Any:
    """The variable with the index. Unpacking a tuple has none."""
    return item.index if item.op == "getitem" else item.index_var


def is_member(attribute: Any, kinds: dict[str, Any]) -> bool:
    owner = kinds[attribute.value.name]
    return isinstance(owner, types.BaseNamedTuple) and attribute.attr in owner.fields


def _is_basic(index: Any) -> bool:
    """As NumPy calls an index that gives a view, and no copy."""
    return all(isinstance(each, types.Integer | types.SliceType) for each in parts_of(index))
