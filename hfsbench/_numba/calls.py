"""How a part is called. Numba would spell out every field of an array, and of a tuple of arrays, at each call."""

import hashlib
from typing import Any

from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model

from hfsbench._numba.members import home_of, read


class Whole(types.Type):
    """An argument that is passed as one value, or as the address of one. The part's variable has the type within."""

    def __init__(self, kind: Any) -> None:
        self.kind, self.is_by_address = kind, isinstance(kind, types.BaseNamedTuple)
        super().__init__(f"Whole({kind})")

    @property
    def key(self) -> Any:
        return self.kind

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        """Parts of one name are taken for each other, also from different processes. A `Search` has a long name."""
        return f"Whole_{hashlib.sha256(str(self.kind).encode()).hexdigest()[:16]}", ()

    def can_convert_to(self, _: Any, other: Any) -> Any:
        return Conversion.safe if other == self.kind else None


@register_model(Whole)
class _WholeModel(models.PrimitiveModel):
    def __init__(self, manager: Any, whole: Whole) -> None:
        value = manager.lookup(whole.kind).get_value_type()
        super().__init__(manager, whole, value.as_pointer() if whole.is_by_address else value)


@lower_cast(Whole, types.Array)
@lower_cast(Whole, types.BaseNamedTuple)
def _unwrap(context: Any, builder: Any, whole: Whole, kind: Any, argument: Any) -> Any:
    if not whole.is_by_address:
        return argument
    # So LLVM may read the members ahead of a loop. Where the part is inlined, it sees that for itself.
    argument.attributes.dereferenceable = context.get_abi_sizeof(argument.type.pointee)
    if "alwaysinline" not in builder.function.attributes:
        argument.attributes.add("noalias")
    return read(builder, argument)


def call_part(context: Any, builder: Any, part: Any, given: list[Any]) -> Any:
    signature = part.signature
    values = [
        home_of(builder, value) if isinstance(kind, Whole) and kind.is_by_address else value
        for kind, value in zip(signature.args, given, strict=True)
    ]
    if isinstance(signature.return_type, types.Optional) or hasattr(builder, "_in_try_block"):
        return context.call_internal(builder, part.fndesc, signature, values)
    with builder.goto_entry_block():
        result = builder.alloca(context.call_conv.get_return_type(signature.return_type).pointee)
    # The part leaves an error where our own caller looks for it.
    error, arguments = builder.function.args[1], context.get_arg_packer(signature.args).as_arguments(builder, values)
    code = builder.call(context.declare_function(builder.module, part.fndesc), [result, error, *arguments])
    with builder.if_then(builder.icmp_signed("!=", code, code.type(0)), likely=False):
        builder.ret(code)
    return context.get_returned_value(builder, signature.return_type, builder.load(result))
