"""Operators, `min`, `max` and new arrays in our compiled code. They do what Numba's do, and are quicker to compile."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba import TypingError, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.cpython.builtins import do_minmax
from numba.extending import lower_builtin, models, register_model
from numba.np.arrayobj import _empty_nd_impl, _parse_shape


def _builtin(result_of: Callable[..., Any], generate: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's own are functions, which it compiles for each mix of types. This one's code is written in place."""

    def name() -> None: ...

    class Typing(AbstractTemplate):
        key = staticmethod(name)

        def generic(self, arguments: tuple[Any, ...], _: dict[str, Any]) -> Any:
            kinds = [types.unliteral(each) for each in arguments]
            return result_of(self.context, *kinds)(*kinds)

    lower_builtin(name, types.VarArg(types.Any))(generate)
    infer_global(name, types.Function(Typing))
    return name


def _extreme(is_better: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """Of some numbers."""

    def choose(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return do_minmax(context, builder, signature.args, values, is_better)

    def kind_of(context: Any, *kinds: Any) -> Any:
        if len(kinds) < 2:
            raise TypingError("in hfsbench's compiled code, min and max take two or more numbers")
        return context.unify_types(*kinds)

    return _builtin(kind_of, choose)


def _new_array(*, is_cleared: bool) -> Callable[..., Any]:
    """Of a shape, and perhaps a type such as `np.int32` or another array's ``dtype``."""

    def kind_of(_: Any, shape: Any, element: Any = None) -> Any:
        dimensions = len(shape) if isinstance(shape, types.BaseTuple) else 1
        return types.Array(element.dtype if element else types.float64, dimensions, "C")

    def allocate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shape = _parse_shape(context, builder, signature.args[0], values[0])
        array = _empty_nd_impl(context, builder, signature.return_type, shape)
        if is_cleared:
            cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
        return array._getvalue()  # noqa: SLF001

    return _builtin(kind_of, allocate)


EXTREMES = {"min": _extreme(operator.lt), "max": _extreme(operator.gt)}
NEW_ARRAYS = {"empty": _new_array(is_cleared=False), "zeros": _new_array(is_cleared=True)}


_REMEMBERED = "_operator", "builtins"


class _Operator(types.Function):
    """Numba tries all definitions of an operator, or of such as `len`, at each use of it, and several times over."""

    def __init__(self, templates: Any) -> None:
        super().__init__(templates)
        self._found: dict[tuple[Any, ...], Any] = {}

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        if (given := tuple(arguments)) not in self._found:
            self._found[given] = super().get_call_type(context, given, keywords)
        return self._found[given]


@contextmanager
def operators_remembered(typing_context: Any) -> Iterator[None]:
    usual = typing_context.resolve_value_type

    def resolve(value: Any) -> Any:
        kind = usual(value)
        is_operator = type(kind) is types.Function and getattr(value, "__module__", None) in _REMEMBERED
        return _operator(kind.templates) if is_operator else kind

    typing_context.resolve_value_type = resolve
    try:
        yield
    finally:
        typing_context.resolve_value_type = usual


register_model(_Operator)(models.OpaqueModel)
_operator = cache(_Operator)
