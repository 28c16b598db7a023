"""A Numba number that holds WIDTH values at once, so that kernels use vector instructions.

A formula written with these reads like the scalar one, and works on WIDTH samples (or stretches
of weather) in one pass. Slots never influence each other: a result does not depend on its neighbours.
Arrays keep a pack's values on their last axis.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper

WIDTH = 8
Pack = Any  # for annotations: the type exists only inside compiled code

_intrinsic: Callable[[Any], Any] = intrinsic  # its first argument is Numba's own, which confuses type checkers
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)


class _PackType(types.Type):
    pass


_PACK, _MASK = _PackType("Pack"), _PackType("PackMask")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _PackType) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _PACK else _BITS)


def pack_array(*shape: int) -> Floats:
    """Zeros of shape (*shape, WIDTH), aligned with the processor's cache lines."""
    size = math.prod(shape) * WIDTH
    memory = np.zeros(size + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + size].reshape(*shape, WIDTH)


def padded(values: Floats) -> Floats:
    """A contiguous copy whose last axis is filled up to a multiple of WIDTH with its last value."""
    missing = -values.shape[-1] % WIDTH
    if missing:
        values = np.concatenate([values, np.repeat(values[..., -1:], missing, axis=-1)], axis=-1)
    return np.require(values, np.float64, ["C", "W"])


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Return a pack as it is, or a plain number repeated in every slot."""
    if isinstance(kind, _PackType):
        return value
    first = builder.insert_element(_DOUBLES(None), context.cast(builder, value, kind, types.float64), ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _instruction(result: Any, count: int, emit: Callable[..., Any]) -> Any:
    """A function of `count` packs (or plain numbers) that compiles to what `emit` builds."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    typers: list[Callable[..., Any]] = [
        lambda _, a: (result(a), generate),
        lambda _, a, b: (result(a, b), generate),
        lambda _, a, b, c: (result(a, b, c), generate),
    ]
    return _intrinsic(typers[count - 1])


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [value])

    return emit


def _operator(operations: list[Any], result: Any, emit: Callable[..., Any]) -> None:
    apply = _instruction(result, 2, emit)

    def choose(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if isinstance(a, _PackType) or isinstance(b, _PackType):
            return lambda a, b: apply(a, b)

    for operation in operations:
        overload(operation, jit_options={"forceinline": True})(choose)


_FUSED = ("contract",)
_operator([operator.add, operator.iadd], _PACK, lambda b, x, y: b.fadd(x, y, flags=_FUSED))
_operator([operator.sub, operator.isub], _PACK, lambda b, x, y: b.fsub(x, y, flags=_FUSED))
_operator([operator.mul, operator.imul], _PACK, lambda b, x, y: b.fmul(x, y, flags=_FUSED))
_operator([operator.truediv], _PACK, lambda b, x, y: b.fdiv(x, y))
_operator([operator.lt], _MASK, lambda b, x, y: b.fcmp_ordered("<", x, y))
_operator([operator.le], _MASK, lambda b, x, y: b.fcmp_ordered("<=", x, y))
_operator([operator.gt], _MASK, lambda b, x, y: b.fcmp_ordered(">", x, y))
_operator([operator.ge], _MASK, lambda b, x, y: b.fcmp_ordered(">=", x, y))
_operator([operator.and_], _MASK, lambda b, x, y: b.and_(x, y))
_operator([operator.or_], _MASK, lambda b, x, y: b.or_(x, y))

pack = _instruction(_PACK, 1, lambda b, x: x)
where = _instruction(_PACK, 3, lambda b, mask, x, y: b.select(mask, x, y))
least = _instruction(_PACK, 2, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
greatest = _instruction(_PACK, 2, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
absolute = _instruction(_PACK, 1, _llvm("fabs"))
floor = _instruction(_PACK, 1, _llvm("floor"))
sqrt = _instruction(_PACK, 1, _llvm("sqrt"))
negate = _instruction(_MASK, 1, lambda b, mask: b.xor(mask, _BITS([1] * WIDTH)))
any_in_pack = _instruction(
    types.boolean, 1, lambda b, mask: b.icmp_unsigned("!=", b.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))
)


def _address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    array = context.make_array(kinds[0])(context, builder, values[0])
    if isinstance(kinds[1], types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, values[1]), cast(Any, kinds[1]), strict=True))
    else:
        pairs = [(values[1], kinds[1])]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    index += [context.get_constant(types.intp, 0)] * (kinds[0].ndim - len(index))
    return cgutils.get_item_pointer(context, builder, kinds[0], array, index)


def _require_pack_array(array: Any) -> None:
    if array.layout != "C" or array.dtype != types.float64:
        raise TypeError(f"packs need a contiguous array of float64, not {array}")


@_intrinsic
def get(_: Any, array: Any, index: Any) -> Any:
    """The WIDTH values that start at array[index]; indices left out are zero."""
    _require_pack_array(array)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values)
        return builder.load(builder.bitcast(address, _DOUBLES.as_pointer()), align=8)

    return _PACK(array, index), generate


@_intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Store a pack, or a number in every slot, at the WIDTH places that start at array[index]."""
    _require_pack_array(array)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature.args, values), _DOUBLES.as_pointer())
        builder.store(_spread(context, builder, values[2], signature.args[2]), address, align=8)
        return context.get_dummy_value()

    return types.void(array, index, value), generate


@_intrinsic
def pick(_: Any, table: Any, rows: Any) -> Any:
    """For each slot, the WIDTH values that start at table[slot, rows[slot]]; as WIDTH packs, the first values first."""
    _require_pack_array(table)
    packs = types.UniTuple(_PACK, WIDTH)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole, index = ir.VectorType(ir.IntType(32), WIDTH), types.UniTuple(types.int32, 2)
        row, runs = builder.fptosi(values[1], whole), []
        for slot in map(ir.IntType(32), range(WIDTH)):
            place = context.make_tuple(builder, index, [slot, builder.extract_element(row, slot)])
            address = _address(context, builder, (signature.args[0], index), (values[0], place))
            runs.append(builder.load(builder.bitcast(address, _DOUBLES.as_pointer()), align=8))
        for bit in (1, 2, 4):  # a transposition, which swaps one bit of the row's and the column's number at a time
            lower = whole([n - bit + WIDTH if n & bit else n for n in range(WIDTH)])
            upper = whole([n + WIDTH if n & bit else n + bit for n in range(WIDTH)])
            runs = [
                builder.shuffle_vector(runs[n & ~bit], runs[n | bit], upper if n & bit else lower) for n in range(WIDTH)
            ]
        return context.make_tuple(builder, packs, runs)

    return packs(table, rows), generate


# In IEEE 754 the bits from 52 up hold the binary exponent plus 1023.
_SHIFT, _BIAS = _WORDS([52] * WIDTH), _WORDS([1023] * WIDTH)
_exponent = _instruction(_PACK, 1, lambda b, x: b.sitofp(b.sub(b.lshr(b.bitcast(x, _WORDS), _SHIFT), _BIAS), _DOUBLES))
_two_to = _instruction(_PACK, 1, lambda b, n: b.bitcast(b.shl(b.add(b.fptosi(n, _WORDS), _BIAS), _SHIFT), _DOUBLES))


@helper
def power(base: Pack, exponent: Pack) -> Pack:
    """base ** exponent to nine digits, for 0 <= base < 1e300. Results below 1e-300 are zero."""
    whole = _exponent(base * math.sqrt(2.0))
    fraction = base * _two_to(0.0 - whole)
    s = (fraction - 1.0) / (fraction + 1.0)
    q = s * s
    log = 2.0 * s * (1.0 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11))))))
    log2 = least(exponent * (whole + log * (1.0 / math.log(2.0))), 1000.0)
    whole = floor(greatest(log2, -997.0) + 0.5)
    x = (log2 - whole) * math.log(2.0)
    tail = 1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320))))
    result = (1.0 + x * (1.0 + x * (1 / 2 + x * (1 / 6 + x * tail)))) * _two_to(whole)
    return where((base > 0.0) & (log2 > -997.0), result, 0.0)
