"""Hand a large named tuple from helper to helper as one pointer.

numba passes a tuple by value, seven words or more for each array in it, which is slow to compile and to call.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, lower_setattr_generic, models, register_model

from skgacf._kernels.jit import primitive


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


@infer_getattr
class _SharedFields(AttributeTemplate):
    key = _SharedType

    def generic_resolve(self, shared: _SharedType, name: str) -> Any:  # type: ignore[override]
        return dict(zip(shared.members.fields, shared.members, strict=True)).get(name)


@lower_getattr_generic(_SharedType)
def _get_field(context: Any, builder: Any, shared: _SharedType, pointer: Any, name: str) -> Any:
    place = shared.members.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, place))
    return impl_ret_borrowed(context, builder, shared.members[place], value)


@lower_setattr_generic(_SharedType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    members = signature.args[0].members
    place = members.fields.index(name)
    value = context.cast(builder, args[1], signature.args[1], members[place])
    builder.store(value, cgutils.gep_inbounds(builder, args[0], 0, place))


@primitive
def shared(typing: Any, members: Any) -> Any:
    """A pointer to a copy of a named tuple, whose fields can be read and set until the calling helper returns.

    It keeps no array alive, so the tuple must be an argument of that helper.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once_value(builder, args[0])

    return _SharedType(members)(members), emit
