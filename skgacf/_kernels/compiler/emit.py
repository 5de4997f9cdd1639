"""The steps of emitting LLVM code for which neither ``numba.extending`` nor llvmlite has a public name.

A new numba type cannot be written without them, so they are used on every release. ``context`` and ``builder`` are
those that numba hands to an intrinsic or a lowering function.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr

INTP = cgutils.intp_t


def cast(context: Any, builder: Any, value: Any, from_type: Any, to_type: Any) -> Any:
    """``value``, converted from one numba type to another."""
    return context.cast(builder, value, from_type, to_type)


def struct(context: Any, builder: Any, numba_type: Any, value: Any = None) -> Any:
    """The members of an array or another structure, as attributes. Without ``value``, they start as zeros."""
    return cgutils.create_struct_proxy(numba_type)(context, builder, value=value)


def struct_value(members: Any) -> Any:
    """The structure that a result of ``struct`` now holds."""
    return members._getvalue()


def pack(builder: Any, items: list[Any]) -> Any:
    """A tuple of items of one type."""
    return cgutils.pack_array(builder, items)


def unpack(builder: Any, items: Any) -> list[Any]:
    """The items of a tuple."""
    return cgutils.unpack_tuple(builder, items)


def copy_to_stack(builder: Any, value: Any) -> Any:
    """A pointer to a copy of ``value``, which lasts until the function returns."""
    return cgutils.alloca_once_value(builder, value)


def allocate_zeros(context: Any, builder: Any, n_bytes: Any, alignment: int) -> tuple[Any, Any]:
    """New memory: the owner that counts its references, and a pointer to its doubles."""
    owner = context.nrt.meminfo_alloc_aligned(builder, n_bytes, alignment)
    data = context.nrt.meminfo_data(builder, owner)
    cgutils.memset(builder, data, n_bytes, 0)
    return owner, builder.bitcast(data, ir.DoubleType().as_pointer())


def add_reference(context: Any, builder: Any, numba_type: Any, value: Any) -> None:
    """Count one more reference to ``value``, if the function counts references at all."""
    if context.enable_nrt:
        context.nrt.incref(builder, numba_type, value)


def raise_unless(context: Any, builder: Any, in_bounds: Any) -> None:
    """Raise an ``IndexError`` that names the function, unless ``in_bounds`` holds."""
    with builder.if_then(builder.not_(in_bounds), likely=False):
        message = f"lanes are out of bounds in {context.fndesc.qualname}"
        context.call_conv.return_user_exc(builder, IndexError, (message,))


def type_attributes(type_class: type, type_of: Callable[[Any, str], Any]) -> None:
    """Give the types of a class attributes of any name. ``type_of(numba_type, name)`` is None for an unknown one."""

    @infer_getattr
    class Attributes(AttributeTemplate):
        key = type_class

        def generic_resolve(self, numba_type: Any, name: str) -> Any:  # type: ignore[override]
            return type_of(numba_type, name)
