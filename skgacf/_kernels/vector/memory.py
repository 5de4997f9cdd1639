"""Arrays whose elements are lanes, and moves between lanes and NumPy arrays.

Nothing checks bounds unless ``BOUNDSCHECK`` is on; only then does a lane array know its shape.
"""

import operator
from typing import Any

import numpy as np
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from skgacf._kernels.compiler.emit import INTP, allocate_zeros, cast, pack, raise_unless, struct, struct_value, unpack
from skgacf._kernels.jit import BOUNDSCHECK, primitive
from skgacf._kernels.vector.lanes import VECTOR, WIDTH, as_vector, lanes_type

LaneArray = Any  # for annotations: these values exist in compiled code only

_BYTES = 8 * WIDTH


def padded(n_series: int) -> int:
    """The length of a table's series axis: whole lanes, and an odd number of them against cache aliasing."""
    return (-(-n_series // WIDTH) | 1) * WIDTH


def new_table(*shape: int, n_series: int) -> np.ndarray:
    """An unset table with a padded series axis last."""
    return np.empty((*shape, padded(n_series)))


class _LaneArrayType(types.Type):
    def __init__(self, ndim: int) -> None:
        super().__init__(f"lane_array{ndim}")
        self.ndim = ndim


@register_model(_LaneArrayType)
class _LaneArrayModel(models.StructModel):
    def __init__(self, manager: Any, numba_type: _LaneArrayType) -> None:
        members = [
            ("owner", types.MemInfoPointer(types.voidptr)),
            ("data", types.CPointer(types.float64)),
            ("strides", types.UniTuple(types.intp, numba_type.ndim)),
        ]
        if BOUNDSCHECK:
            members.append(("shape", types.UniTuple(types.intp, numba_type.ndim)))
        super().__init__(manager, numba_type, members)


def _integers(context: Any, builder: Any, value: Any, numba_type: Any) -> list[Any]:
    if isinstance(numba_type, types.Integer):
        return [cast(context, builder, value, numba_type, types.intp)]
    pairs = zip(unpack(builder, value), numba_type, strict=True)
    return [cast(context, builder, item, item_type, types.intp) for item, item_type in pairs]


def _within(builder: Any, start: Any, count: int, size: Any) -> Any:
    """Emit whether ``count`` items from ``start`` lie among ``size``."""
    last_start = builder.sub(size, size.type(count))
    return builder.and_(builder.icmp_signed(">=", start, start.type(0)), builder.icmp_signed("<=", start, last_start))


def _lane_array(context: Any, builder: Any, numba_type: Any, data: Any, shape: list[Any], step: Any) -> Any:
    """Emit a C-ordered lane array, whose last axis advances by ``step`` doubles, and its size in doubles."""
    array = struct(context, builder, numba_type)
    strides = []
    for length in reversed(shape):
        strides.append(step)
        step = builder.mul(step, length)
    array.strides = pack(builder, strides[::-1])
    if BOUNDSCHECK:
        array.shape = pack(builder, shape)
    if data is not None:
        array.data = data
    return array, step


@primitive
def zeros(typing: Any, shape: Any) -> Any:
    """A new lane array; ``shape`` is an integer or a tuple."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lengths = _integers(context, builder, args[0], shape)
        array, size = _lane_array(context, builder, signature.return_type, None, lengths, INTP(WIDTH))
        n_bytes = builder.mul(size, INTP(8))
        array.owner, array.data = allocate_zeros(context, builder, n_bytes, _BYTES)
        return struct_value(array)

    return _LaneArrayType(1 if isinstance(shape, types.Integer) else len(shape))(shape), emit


def _require_doubles(array: Any) -> None:
    if not (isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"):
        raise TypeError(f"Lanes move to and from C-ordered float64 arrays, not {array}.")


@primitive
def columns(typing: Any, table: Any, start: Any) -> Any:
    """``table[..., start:start + 8]`` as a lane array. It does not keep ``table`` alive."""
    _require_doubles(table)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        source = struct(context, builder, table, args[0])
        *shape, step = unpack(builder, source.shape)
        data = builder.gep(source.data, [args[1]])
        array = _lane_array(context, builder, signature.return_type, data, shape, step)[0]
        if BOUNDSCHECK:  # columns that the table lacks may be named, but hold no element
            array.shape = builder.select(_within(builder, args[1], WIDTH, step), array.shape, array.shape.type(None))
        return struct_value(array)

    return _LaneArrayType(table.ndim - 1)(table, types.intp), emit


def _element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = struct(context, builder, signature.args[0], args[0])
    indices = _integers(context, builder, args[1], signature.args[1])
    if BOUNDSCHECK:
        for index, length in zip(indices, unpack(builder, array.shape), strict=True):
            raise_unless(context, builder, _within(builder, index, 1, length))
    address = array.data
    for index, stride in zip(indices, unpack(builder, array.strides), strict=True):
        address = builder.gep(address, [builder.mul(index, stride)])
    return builder.bitcast(address, VECTOR.as_pointer())


@type_callable(operator.getitem)
def _type_get(context: Any) -> Any:
    return lambda array, index: lanes_type if isinstance(array, _LaneArrayType) else None


@type_callable(operator.setitem)
def _type_set(context: Any) -> Any:
    return lambda array, index, value: types.none if isinstance(array, _LaneArrayType) else None


@lower_builtin(operator.getitem, _LaneArrayType, types.Any)
def _lower_get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_element(context, builder, signature, args), align=8, typ=VECTOR)


@lower_builtin(operator.setitem, _LaneArrayType, types.Any, types.Any)
def _lower_set(context: Any, builder: Any, signature: Any, args: Any) -> None:
    value = as_vector(context, builder, args[2], signature.args[2])
    builder.store(value, _element(context, builder, signature, args), align=8)


def _flat_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = struct(context, builder, signature.args[0], args[0])
    if BOUNDSCHECK:
        raise_unless(context, builder, _within(builder, args[1], WIDTH, array.nitems))
    return builder.bitcast(builder.gep(array.data, [args[1]]), VECTOR.as_pointer())


@primitive
def load(typing: Any, values: Any, start: Any) -> Any:
    """``values.flat[start:start + 8]``."""
    _require_doubles(values)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_flat_address(context, builder, signature, args), align=8, typ=VECTOR)

    return lanes_type(values, types.intp), emit


@primitive
def store(typing: Any, values: Any, start: Any, value: Any) -> Any:
    """Set ``values.flat[start:start + 8]``."""
    _require_doubles(values)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _flat_address(context, builder, signature, args), align=8)

    return types.none(values, types.intp, lanes_type), emit
