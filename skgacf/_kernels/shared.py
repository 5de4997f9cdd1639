"""Hand a large named tuple from helper to helper as one pointer.

numba passes a tuple by value, seven words or more for each array in it, which is slow to compile and to call.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_getattr_generic, lower_setattr_generic, models, register_model

from skgacf._kernels.compiler.emit import add_reference, cast, copy_to_stack, type_attributes
from skgacf._kernels.jit import primitive

_INT = ir.IntType(32)


class _SharedType(types.Type):
    def __init__(self, members: Any) -> None:
        super().__init__(f"shared({members.instance_class.__name__})")
        self.members = members

    @property
    def key(self) -> Any:
        return self.members


@register_model(_SharedType)
class _SharedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: _SharedType) -> None:
        super().__init__(manager, numba_type, manager.lookup(numba_type.members).get_value_type().as_pointer())


def _field_type(shared: _SharedType, name: str) -> Any:
    return dict(zip(shared.members.fields, shared.members, strict=True)).get(name)


type_attributes(_SharedType, _field_type)


def _field_address(builder: Any, shared: _SharedType, pointer: Any, name: str) -> Any:
    place = shared.members.fields.index(name)
    return builder.gep(pointer, [_INT(0), _INT(place)], inbounds=True)


@lower_getattr_generic(_SharedType)
def _get_field(context: Any, builder: Any, shared: _SharedType, pointer: Any, name: str) -> Any:
    value = builder.load(_field_address(builder, shared, pointer, name))
    add_reference(context, builder, _field_type(shared, name), value)
    return value


@lower_setattr_generic(_SharedType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    shared, value_type = signature.args
    pointer, value = args
    value = cast(context, builder, value, value_type, _field_type(shared, name))
    builder.store(value, _field_address(builder, shared, pointer, name))


@primitive
def shared(typing: Any, members: Any) -> Any:
    """A pointer to a copy of a named tuple, whose fields can be read and set until the calling helper returns.

    It keeps no array alive, so the tuple must be an argument of that helper.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return copy_to_stack(builder, args[0])

    return _SharedType(members)(members), emit
