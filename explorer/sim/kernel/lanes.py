"""Sixteen numbers at a time: a vector type for numba.

Numba's own vectoriser gives up on a loop that draws random numbers or asks "does any deme need
the slow path?". Here a value *is* an LLVM vector, with Python's operators and the functions below.
LLVM maps it to whatever the processor has (AVX-512, AVX2, SSE2, NEON) with the same results.

A scalar operand takes the vector's element type. Integer lanes are 32 bits wide and ``>>`` fills
with zeros. Nothing checks bounds: arrays from ``padded`` have a spare block at each end.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import lower_builtin, models, register_model, type_callable

from explorer.support.of_numba import declare_function

LANES = 16

Vector = Any  # A value of a ``VectorType``. It exists only in compiled code.
intrinsic: Any = extending.intrinsic  # Its stubs count the typing context as an argument.


def aligned(count: int, dtype: type) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = np.dtype(dtype).itemsize
    raw: np.ndarray = np.zeros(count + 64 // size, dtype)
    start = -raw.__array_interface__["data"][0] % 64 // size
    return raw[start : start + count]


def padded(demes: int, dtype: type, *, rows: int | None = None) -> np.ndarray:
    """Zeros for one row of ``demes`` values or several. Each row's values start at ``LANES``."""
    length = (demes // LANES + 3) * LANES
    return (
        aligned(length, dtype) if rows is None else aligned(rows * length, dtype).reshape(rows, -1)
    )


def aligned_copy(array: np.ndarray) -> np.ndarray:
    twin = aligned(array.size, array.dtype.type).reshape(array.shape)
    twin[...] = array
    return twin


class VectorType(types.Type):
    def __init__(self, element: types.Type) -> None:
        self.element = element
        super().__init__(name=f"Vector({element})")


SINGLE, DOUBLE = VectorType(types.float32), VectorType(types.float64)
INTEGER, MASK = VectorType(types.int32), VectorType(types.boolean)
_LLVM = {
    SINGLE: ir.VectorType(ir.FloatType(), LANES),
    DOUBLE: ir.VectorType(ir.DoubleType(), LANES),
    INTEGER: ir.VectorType(ir.IntType(32), LANES),
    MASK: ir.VectorType(ir.IntType(1), LANES),
}


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, _LLVM[kind])


def _common(*kinds: types.Type) -> Any:
    """The one vector type among some operands, or None."""
    vectors = {kind for kind in kinds if isinstance(kind, VectorType)}
    return vectors.pop() if len(vectors) == 1 else None


def _shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(_LLVM[INTEGER], list(order)))


def _operands(context: Any, builder: Any, kinds: Any, values: Any, target: VectorType) -> list[Any]:
    """The values as vectors of type ``target``, with scalars copied to every lane."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if not isinstance(kind, VectorType):
            scalar = context.cast(builder, value, kind, target.element)
            one = builder.insert_element(_LLVM[target](ir.Undefined), scalar, ir.IntType(32)(0))
            value = _shuffle(builder, one, one, [0] * LANES)
        vectors.append(value)
    return vectors


def _operator(function: Any, real: str | None, integer: str | None) -> None:
    compares = real in ("<", ">")

    @type_callable(function)
    def result_type(_: Any) -> Callable[..., Any]:
        return lambda x, y: MASK if compares and _common(x, y) else _common(x, y)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _common(*signature.args)
        x, y = _operands(context, builder, signature.args, values, kind)
        if compares:
            compare = builder.icmp_signed if kind == INTEGER else builder.fcmp_ordered
            return compare(real, x, y)
        return getattr(builder, str(real if kind in (SINGLE, DOUBLE) else integer))(x, y)

    for pair in (VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType):
        lower_builtin(function, *pair)(emit)


for _row in (
    (operator.add, "fadd", "add"),
    (operator.sub, "fsub", "sub"),
    (operator.mul, "fmul", "mul"),
    (operator.truediv, "fdiv", None),
    (operator.and_, None, "and_"),
    (operator.or_, None, "or_"),
    (operator.xor, None, "xor"),
    (operator.lshift, None, "shl"),
    (operator.rshift, None, "lshr"),
    (operator.lt, "<", "<"),
    (operator.gt, ">", ">"),
):
    _operator(*_row)


def _llvm_function(name: str, *kinds: types.Type) -> Any:
    kind = _common(*kinds)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        prototype = ir.FunctionType(_LLVM[kind], [_LLVM[kind]] * len(kinds))
        full_name = f"llvm.{name}.v{LANES}f{kind.element.bitwidth}"
        function = declare_function(builder.module, prototype, full_name)
        return builder.call(function, _operands(context, builder, kinds, values, kind))

    return kind(*kinds), emit


@intrinsic
def sqrt(_: Any, x: Vector) -> Vector:
    return _llvm_function("sqrt", x)


@intrinsic
def nearest(_: Any, x: Vector) -> Vector:
    """The nearest whole number, with ties to the even one."""
    return _llvm_function("rint", x)


@intrinsic
def fma(_: Any, x: Vector, y: Vector, z: Vector) -> Vector:
    """x y + z, rounded once."""
    return _llvm_function("fma", x, y, z)


@intrinsic
def where(_: Any, mask: Vector, x: Vector, y: Vector) -> Vector:
    kind = _common(x, y)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], *_operands(context, builder, (x, y), values[1:], kind))

    return kind(mask, x, y), emit


@intrinsic
def any_of(_: Any, mask: Vector) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        packed = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", packed, packed.type(0))

    return types.boolean(mask), emit


@intrinsic
def total(_: Any, x: Vector) -> Any:
    """The sum of the lanes, added in a fixed order."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        for gap in 8, 4, 2, 1:
            partners = _shuffle(builder, sums, sums, (lane ^ gap for lane in range(LANES)))
            sums = builder.fadd(sums, partners)
        return builder.extract_element(sums, ir.IntType(32)(0))

    return x.element(x), emit


def _conversion(target: VectorType, instructions: dict[VectorType, str]) -> Any:
    @intrinsic
    def convert(_: Any, x: Vector) -> Vector:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if isinstance(x, VectorType):
                return getattr(builder, instructions[x])(values[0], _LLVM[target])
            return _operands(context, builder, (x,), values, target)[0]

        return target(x), emit

    return convert


single = _conversion(SINGLE, {DOUBLE: "fptrunc", INTEGER: "sitofp"})
double = _conversion(DOUBLE, {SINGLE: "fpext"})
bits_of = _conversion(INTEGER, {SINGLE: "bitcast"})
from_bits = _conversion(SINGLE, {INTEGER: "bitcast"})


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, values[0]).data
    pointer = builder.gep(data, [values[1]])
    return builder.bitcast(pointer, _LLVM[VectorType(array.dtype)].as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Vector:
    """array[start : start + LANES]"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return VectorType(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, start: Any, x: Vector) -> Any:
    """array[start : start + LANES] = x"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        (vector,) = _operands(context, builder, (x,), values[2:], VectorType(array.dtype))
        builder.store(vector, _address(context, builder, signature, values), align=4)

    return types.none(array, types.intp, x), emit


@intrinsic
def pairs_at(_: Any, array: Any, index: Vector) -> tuple[Vector, Vector]:
    """array[2 index] and array[2 index + 1], in single precision.

    One plain load for each pair is faster than the processors' gather instructions.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        data = builder.bitcast(data, ir.DoubleType().as_pointer())
        both = _LLVM[DOUBLE](ir.Undefined)
        for lane in map(ir.IntType(32), range(LANES)):
            at = builder.zext(builder.extract_element(values[1], lane), ir.IntType(64))
            both = builder.insert_element(both, builder.load(builder.gep(data, [at])), lane)
        both = builder.bitcast(both, ir.VectorType(ir.FloatType(), 2 * LANES))
        halves = [_shuffle(builder, both, both, range(k, 2 * LANES, 2)) for k in (0, 1)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(SINGLE, 2)(array, index), emit


@intrinsic
def neighbour_sum(_: Any, before: Vector, here: Vector, after: Vector) -> Vector:
    """For each lane of ``here``, the sum of its two neighbours in three consecutive blocks."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left = _shuffle(builder, values[0], values[1], range(LANES - 1, 2 * LANES - 1))
        return builder.fadd(left, _shuffle(builder, values[1], values[2], range(1, LANES + 1)))

    return here(before, here, after), emit


@intrinsic
def prefetch(_: Any, array: Any, start: Any) -> Any:
    """Ask for array[start] to be brought into the cache. Any index is safe."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        prototype = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = declare_function(builder.module, prototype, "llvm.prefetch.p0")
        address = builder.bitcast(_address(context, builder, signature, values), byte)
        builder.call(function, [address, word(0), word(3), word(1)])

    return types.none(array, types.intp), emit
