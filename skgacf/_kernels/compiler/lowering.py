"""Shorter LLVM code for ``for`` loops and for indexing arrays by integers, with the same meaning as numba's.

numba writes about a hundred instructions for a loop and forty for an element, and LLVM then spends most of its time
on removing them. These two constructs are most of what the kernels are made of.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.lowering import Lower

_INT = ir.IntType(64)
_ZERO, _ONE = _INT(0), _INT(1)

# The places of the members in numba's structures.
_START, _STOP, _STEP = range(3)  # a range; in its iterator, the first points to the next value
_OWNER, _PARENT, _N_ITEMS, _ITEM_SIZE, _DATA, _SHAPE, _STRIDES = range(7)  # an array

_ARITHMETIC = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
_COMPARISONS = {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">=", operator.eq: "=="}


def _structure(builder: Any, llvm_type: Any, members: list[Any]) -> Any:
    """A structure or an LLVM array that starts with these members."""
    value = llvm_type(None)
    for place, member in enumerate(members):
        value = builder.insert_value(value, member, place)
    return value


def _is_plain_index(array_type: Any, index_type: Any) -> bool:
    """Whether a C-ordered array is indexed by 64-bit integers alone."""
    if not (isinstance(array_type, types.Array) and array_type.layout == "C"):
        return False
    parts: Any = index_type if isinstance(index_type, types.BaseTuple) else [index_type]
    return len(parts) > 0 and all(types.unliteral(part) in (types.int64, types.uint64) for part in parts)


class BriefLower(Lower):
    """Whatever it does not know is left to numba. So is all indexing where bounds are checked."""

    context: Any
    builder: Any
    function: Any

    def pre_lower(self) -> None:
        """Keep LLVM from unrolling and vectorising loops."""
        super().pre_lower()
        self.function.attributes.add("optsize")

    def lower_inst(self, inst: Any) -> Any:
        """Deleting a variable only matters where references are counted."""
        if type(inst).__name__ == "Del" and not self.context.enable_nrt:
            return None
        return super().lower_inst(inst)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        """The parts of a loop over a range, and the arrays within records."""
        if expr.op == "call" and resty == types.range_state64_type and self._calls_range(expr):
            return self._range(resty, expr.args)
        if expr.op == "getiter" and self.typeof(expr.value.name) == types.range_state64_type:
            return self._start_loop(resty, self.loadvar(expr.value.name))
        if expr.op == "iternext" and self.typeof(expr.value.name) == types.range_iter64_type:
            return self._next_turn(resty, self.loadvar(expr.value.name))
        if expr.op in ("pair_first", "pair_second") and isinstance(resty, types.Integer | types.Boolean):
            return self.builder.extract_value(self.loadvar(expr.value.name), int(expr.op == "pair_second"))
        if expr.op == "getattr" and isinstance(resty, types.NestedArray):
            return self._nested_array(resty, expr)
        return super().lower_expr(resty, expr)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        """The usual operations on two integers or two floats, without numba's search among all it has."""
        signature = self.fndesc.calltypes[expr]
        is_usual = op in _ARITHMETIC or op in _COMPARISONS
        if not (is_usual and signature.args in ((types.int64, types.int64), (types.float64, types.float64))):
            return super().lower_binop(resty, expr, op)
        builder, operand_type = self.builder, signature.args[0]
        left, right = self._load_as(expr.lhs, operand_type), self._load_as(expr.rhs, operand_type)
        if op in _COMPARISONS:
            compare = builder.icmp_signed if operand_type == types.int64 else builder.fcmp_ordered
            result = compare(_COMPARISONS[op], left, right)
        elif operand_type == types.int64:
            result = getattr(builder, _ARITHMETIC[op])(left, right, flags=["nsw"])
        else:
            result = getattr(builder, "f" + _ARITHMETIC[op])(left, right)
        return self.context.cast(builder, result, signature.return_type, resty)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        """An element, or a part of an array that has more axes than indices."""
        array_type = self.typeof(value.name)
        if self.context.enable_boundscheck or not _is_plain_index(array_type, self.typeof(index.name)):
            return super().lower_getitem(resty, expr, value, index, signature)
        array = self.loadvar(value.name)
        indices = self._indices(array, index)
        address = self._address(array, array_type.ndim, indices)
        if len(indices) < array_type.ndim:
            result = self._part(signature.return_type, array, address, len(indices))
            self.incref(signature.return_type, result)
        else:
            result = self.context.unpack_value(self.builder, array_type.dtype, address, self._alignment(array_type))
        return self.context.cast(self.builder, result, signature.return_type, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        """One element."""
        array_type, index_type = self.typeof(target_var.name), self.typeof(index_var.name)
        is_plain = _is_plain_index(array_type, index_type) and not self.context.enable_boundscheck
        if not is_plain or getattr(index_type, "count", 1) < array_type.ndim:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        array = self.loadvar(target_var.name)
        address = self._address(array, array_type.ndim, self._indices(array, index_var))
        value = self._load_as(value_var, array_type.dtype)
        if isinstance(array_type.dtype, types.Record):  # numba would copy it byte by byte
            return cgutils.raw_memmove(self.builder, address, value, _ONE, array_type.dtype.size)
        return self.context.pack_value(self.builder, array_type.dtype, value, address, self._alignment(array_type))

    def _load_as(self, variable: Any, numba_type: Any) -> Any:
        return self.context.cast(self.builder, self.loadvar(variable.name), self.typeof(variable.name), numba_type)

    def _calls_range(self, call: Any) -> bool:
        return getattr(self.typeof(call.func.name), "typing_key", None) is range and call.vararg is None

    def _range(self, range_type: Any, arguments: list[Any]) -> Any:
        members = [self._load_as(argument, types.int64) for argument in arguments]
        if len(members) == 1:
            members.insert(_START, _ZERO)
        if len(members) == 2:
            members.append(_ONE)
        return _structure(self.builder, self.context.get_value_type(range_type), members)

    def _start_loop(self, iterator_type: Any, steps: Any) -> Any:
        builder = self.builder
        start, stop, step = (builder.extract_value(steps, place) for place in (_START, _STOP, _STEP))
        with builder.goto_entry_block():
            counter = builder.alloca(_INT)
        builder.store(start, counter)
        return _structure(builder, self.context.get_value_type(iterator_type), [counter, stop, step])

    def _next_turn(self, pair_type: Any, iterator: Any) -> Any:
        """The loop's variable, and whether it is still within the range."""
        builder = self.builder
        counter, stop, step = (builder.extract_value(iterator, place) for place in (_START, _STOP, _STEP))
        value = builder.load(counter, typ=_INT)
        builder.store(builder.add(value, step, flags=["nsw"]), counter)
        rises = builder.icmp_signed(">", step, _ZERO)
        is_within = builder.select(rises, builder.icmp_signed("<", value, stop), builder.icmp_signed(">", value, stop))
        return _structure(builder, self.context.get_value_type(pair_type), [value, is_within])

    def _indices(self, array: Any, index: Any) -> list[Any]:
        """A negative one counts from the end of its axis."""
        builder, index_type, value = self.builder, self.typeof(index.name), self.loadvar(index.name)
        is_tuple = isinstance(index_type, types.BaseTuple)
        indices = []
        for axis, part_type in enumerate(index_type if is_tuple else [index_type]):
            part = builder.extract_value(value, axis) if is_tuple else value
            if part_type.signed:
                from_end = builder.add(part, builder.extract_value(array, [_SHAPE, axis]))
                part = builder.select(builder.icmp_signed("<", part, _ZERO), from_end, part)
            indices.append(part)
        return indices

    def _address(self, array: Any, n_axes: int, indices: list[Any]) -> Any:
        builder, place = self.builder, indices[0]
        for axis in range(1, n_axes):
            place = builder.mul(place, builder.extract_value(array, [_SHAPE, axis]))
            if axis < len(indices):
                place = builder.add(place, indices[axis])
        return builder.gep(builder.extract_value(array, _DATA), [place])

    def _part(self, part_type: Any, array: Any, address: Any, first_axis: int) -> Any:
        builder, llvm_type = self.builder, self.context.get_value_type(part_type)
        axes = range(first_axis, first_axis + part_type.ndim)
        shape = [builder.extract_value(array, [_SHAPE, axis]) for axis in axes]
        strides = [builder.extract_value(array, [_STRIDES, axis]) for axis in axes]
        n_items = shape[0]
        for length in shape[1:]:
            n_items = builder.mul(n_items, length)
        owner, parent, item_size = (builder.extract_value(array, place) for place in (_OWNER, _PARENT, _ITEM_SIZE))
        layout = [_structure(builder, llvm_type.elements[_SHAPE], numbers) for numbers in (shape, strides)]
        return _structure(builder, llvm_type, [owner, parent, n_items, item_size, address, *layout])

    def _nested_array(self, array_type: Any, attribute: Any) -> Any:
        """All but its address is known beforehand."""
        builder, llvm_type = self.builder, self.context.get_value_type(array_type)
        offset = self.typeof(attribute.value.name).offset(attribute.attr)
        first_byte = builder.gep(self.loadvar(attribute.value.name), [_ZERO, _INT(offset)], inbounds=True)
        item_size = array_type.strides[-1]
        known = llvm_type([None, None, array_type.nitems, item_size, None, array_type.shape, array_type.strides])
        return builder.insert_value(known, builder.bitcast(first_byte, llvm_type.elements[_DATA]), _DATA)

    @staticmethod
    def _alignment(array_type: Any) -> int | None:
        return None if array_type.aligned else 1
