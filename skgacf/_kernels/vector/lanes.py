"""Eight doubles as one value inside kernels.

LLVM does not reliably vectorise the short, nested loops of these algorithms, so the vector type is
explicit. It becomes one AVX-512 register, two AVX2 or four NEON registers, with the same results.
Arithmetic and comparisons work lane by lane, a scalar operand is repeated, and ``v[i]`` is one lane.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from skgacf._kernels.compiler.emit import cast
from skgacf._kernels.jit import helper, primitive

WIDTH = 8

Lanes = Any  # for annotations: these values exist in compiled code only

VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_MASK = ir.VectorType(ir.IntType(1), WIDTH)
_BITS = ir.VectorType(ir.IntType(64), WIDTH)
_INT = ir.IntType(32)


_ATANH = np.array([2 / k for k in range(21, 0, -2)])
_EXP = np.array([1 / math.factorial(k) for k in range(13, -1, -1)])
_LOG_2, _REST_OF_LOG_2 = 0.693145751953125, 1.42860682030941723212e-6  # the first has few bits
_WHOLE = 1.5 * 2.0**52  # a sum with this is rounded to a whole number, which its last bits then hold


class LanesType(types.Type):
    """The numba type of eight doubles, or of eight truth values."""

    def __init__(self, name: str, llvm_type: ir.Type) -> None:
        super().__init__(name)
        self.llvm_type = llvm_type


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: LanesType) -> None:
        super().__init__(manager, numba_type, numba_type.llvm_type)


lanes_type = LanesType("lanes", VECTOR)
_mask_type = LanesType("lane_mask", _MASK)


def as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    """Emit ``value`` as a vector, repeating a scalar."""
    if isinstance(numba_type, LanesType):
        return value
    scalar = cast(context, builder, value, numba_type, types.float64)
    first = builder.insert_element(VECTOR(ir.Undefined), scalar, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)(None))


def _vectors(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    return [as_vector(context, builder, *pair) for pair in zip(args, signature.args, strict=True)]


def _llvm(builder: Any, name: str, *args: Any) -> Any:
    function_type = ir.FunctionType(VECTOR, [VECTOR] * len(args))
    function = builder.module.declare_intrinsic(f"llvm.{name}.v8f64", fnty=function_type)
    return builder.call(function, args)


def _binary(operation: Any, emit: Callable[..., Any], result: LanesType) -> None:
    def typer(left: Any, right: Any) -> Any:
        return result if isinstance(left, LanesType) or isinstance(right, LanesType) else None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(builder, *_vectors(context, builder, signature, args))

    type_callable(operation)(lambda context: typer)
    for operands in [(LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)]:
        lower_builtin(operation, *operands)(lower)


def _unary(operation: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda context: lambda value: value if isinstance(value, LanesType) else None)
    lower_builtin(operation, LanesType)(lambda context, builder, signature, args: emit(builder, *args))


for _name in ("add", "sub", "mul", "truediv"):
    for _prefix in ("", "i"):
        _binary(getattr(operator, _prefix + _name), getattr(ir.IRBuilder, f"f{_name[-3:]}"), lanes_type)
_binary(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), _mask_type)
_binary(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), _mask_type)
_binary(operator.eq, lambda builder, a, b: builder.fcmp_ordered("==", a, b), _mask_type)
_binary(operator.and_, ir.IRBuilder.and_, _mask_type)
_unary(operator.neg, ir.IRBuilder.fneg)
_unary(abs, lambda builder, value: _llvm(builder, "fabs", value))


@type_callable(operator.getitem)
def _type_lane(context: Any) -> Any:
    return lambda value, index: types.float64 if value == lanes_type else None


@lower_builtin(operator.getitem, LanesType, types.Integer)
def _lower_lane(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_element(*args)


def _on_vectors(signature: Any, emit: Callable[..., Any]) -> Any:
    return signature, lambda context, builder, sig, args: emit(builder, *_vectors(context, builder, sig, args))


def _pick(builder: Any, comparison: str, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _fold(builder: Any, value: Any, combine: Callable[..., Any]) -> Any:
    """Reduce the lanes pairwise, in an order that is the same on every processor."""
    for half in (4, 2, 1):
        low, high = (
            builder.shuffle_vector(value, value, ir.VectorType(_INT, half)(list(range(start, start + half))))
            for start in (0, half)
        )
        value = combine(low, high)
    return builder.extract_element(value, _INT(0))


@primitive
def splat(typing: Any, value: Any) -> Any:
    """A scalar in every lane."""
    return _on_vectors(lanes_type(value), lambda builder, vector: vector)


@primitive
def count_from(typing: Any, start: Any) -> Any:
    """start, start + 1, ..., start + 7."""
    steps = VECTOR([float(i) for i in range(WIDTH)])
    return _on_vectors(lanes_type(start), lambda builder, vector: builder.fadd(vector, steps))


@primitive
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, in one rounding where the processor can."""
    return _on_vectors(lanes_type(a, b, c), lambda builder, *args: _llvm(builder, "fmuladd", *args))


@primitive
def sqrt(typing: Any, value: Any) -> Any:
    """The square root of each lane."""
    return _on_vectors(lanes_type(value), lambda builder, vector: _llvm(builder, "sqrt", vector))


@primitive
def _leading_power(typing: Any, value: Any) -> Any:
    """The largest power of 2 up to each positive lane."""
    mask = _BITS([0x7FF << 52] * WIDTH)
    return _on_vectors(lanes_type(value), lambda b, vector: b.bitcast(b.and_(b.bitcast(vector, _BITS), mask), VECTOR))


@primitive
def _biased_exponent(typing: Any, value: Any) -> Any:
    """1023 plus the binary exponent of each positive lane."""
    shift = _BITS([52] * WIDTH)
    return _on_vectors(lanes_type(value), lambda b, vector: b.sitofp(b.lshr(b.bitcast(vector, _BITS), shift), VECTOR))


@primitive
def _last_bits_as_exponent(typing: Any, value: Any) -> Any:
    """The power of 2 whose biased exponent is in the last bits of each lane."""
    shift = _BITS([52] * WIDTH)
    return _on_vectors(lanes_type(value), lambda b, vector: b.bitcast(b.shl(b.bitcast(vector, _BITS), shift), VECTOR))


@primitive
def where(typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """``chosen`` in the lanes where ``mask`` holds, ``other`` in the rest."""
    return _on_vectors(lanes_type(mask, chosen, other), ir.IRBuilder.select)


@primitive
def maximum(typing: Any, a: Any, b: Any) -> Any:
    """The larger in each lane; ``b`` where ``a`` is NaN."""
    return _on_vectors(lanes_type(a, b), lambda builder, a, b: _pick(builder, ">", a, b))


@primitive
def minimum(typing: Any, a: Any, b: Any) -> Any:
    """The smaller in each lane; ``b`` where ``a`` is NaN."""
    return _on_vectors(lanes_type(a, b), lambda builder, a, b: _pick(builder, "<", a, b))


@primitive
def total(typing: Any, value: Any) -> Any:
    """The sum of the lanes."""
    return _on_vectors(types.float64(value), lambda builder, vector: _fold(builder, vector, builder.fadd))


@primitive
def largest(typing: Any, value: Any) -> Any:
    """The largest lane."""
    return _on_vectors(
        types.float64(value), lambda builder, vector: _fold(builder, vector, lambda a, b: _pick(builder, ">", a, b))
    )


@helper
def log(value: Lanes) -> Lanes:
    """The logarithm of each lane from 1e-300 to 1e300, inf above that, and NaN otherwise. LLVM's goes lane by lane."""
    raised = value * math.sqrt(2.0)
    mantissa = value / _leading_power(raised)
    z, series = (mantissa - 1.0) / (mantissa + 1.0), splat(0.0)
    for k in range(len(_ATANH)):  # log m = 2 atanh z, where |z| < 0.172
        series = fma(series, z * z, _ATANH[k])
    result = fma(_biased_exponent(raised) - 1023.0, math.log(2.0), z * series)
    return where(value > 1e300, math.inf, where(value > 1e-300, result, math.nan))


@helper
def exp(value: Lanes) -> Lanes:
    """The exponential of each lane, which is first brought within ±700."""
    value = minimum(maximum(value, -700.0), 700.0)
    rounded = value * (1 / math.log(2.0)) + _WHOLE
    exponent = rounded - _WHOLE
    rest, series = value - exponent * _LOG_2 - exponent * _REST_OF_LOG_2, splat(0.0)
    for k in range(len(_EXP)):
        series = fma(series, rest, _EXP[k])
    return series * _last_bits_as_exponent(rounded + 1023.0)
