"""Sixteen single-precision numbers that compiled code treats as one, for loops that the compiler cannot vectorise.

Vectors take + - * / and abs, with one another or with plain numbers. A comparison gives an integer whose bit n stands
for element n, and is clear where either side is NaN. LLVM maps all this to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from calc.propagation.kernel.records import WIDTH

Vector = Any

_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS, _WORD = ir.VectorType(ir.IntType(1), WIDTH), ir.IntType(64)


def _built_in(definition: Any) -> Any:
    """A function of compiled code. Its definition takes numba's context and the arguments' types."""
    return intrinsic(definition)


class _VectorType(types.Type):
    pass


@register_model(_VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_vector = _VectorType("vector")


def _repeat(builder: Any, value: Any) -> Any:
    empty = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    return builder.shuffle_vector(builder.insert_element(empty, value, _WORD(0)), empty, _INTEGERS(None))


def _vectors(context: Any, builder: Any, given: Any, values: Any) -> list[Any]:
    return [
        value if each == _vector else _repeat(builder, context.cast(builder, value, each, types.float32))
        for each, value in zip(given, values, strict=True)
    ]


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _define(function: Any, arity: int, result: Any, build: Callable[..., Any]) -> None:
    """Let `function` take vectors. Plain numbers beside them are repeated."""

    def typed(*given: Any) -> Any:
        fits = _vector in given and all(each == _vector or isinstance(each, types.Number) for each in given)
        return result if fits else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *_vectors(context, builder, signature.args, values))

    type_callable(function)(lambda _: (lambda a: typed(a)) if arity == 1 else (lambda a, b: typed(a, b)))
    mixed = [(_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)]
    for arguments in [(_VectorType,)] if arity == 1 else mixed:
        lower_builtin(function, *arguments)(lower)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.zext(
        builder.bitcast(builder.fcmp_ordered(sign, a, b), ir.IntType(WIDTH)), _WORD
    )


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _elementwise(name: str) -> Callable[..., Any]:
    return lambda builder, a: _call(builder, f"llvm.{name}.v{WIDTH}f32", _FLOATS, a)


def _greatest(builder: Any, a: Any) -> Any:
    for shift in (8, 4, 2, 1):
        a = _choice(">")(
            builder, a, builder.shuffle_vector(a, a, _INTEGERS([n ^ shift for n in range(WIDTH)]))
        )
    return a


def lesser(a: Vector, b: Vector) -> Vector:
    """The lesser of each pair; b where either is NaN."""


def greater(a: Vector, b: Vector) -> Vector:
    """The greater of each pair; b where either is NaN."""


def floor(a: Vector) -> Vector:
    """Each element rounded down."""


def root(a: Vector) -> Vector:
    """Each element's square root."""


def greatest(a: Vector) -> Vector:
    """The greatest element, repeated. None may be NaN."""


for _function, _build in {
    operator.add: _arithmetic("fadd"),
    operator.sub: _arithmetic("fsub"),
    operator.mul: _arithmetic("fmul"),
    operator.truediv: _arithmetic("fdiv"),
    lesser: _choice("<"),
    greater: _choice(">"),
}.items():
    _define(_function, 2, _vector, _build)
for _function, _sign in {operator.lt: "<", operator.gt: ">", operator.eq: "=="}.items():
    _define(_function, 2, types.int64, _comparison(_sign))
_define(abs, 1, _vector, _elementwise("fabs"))
_define(root, 1, _vector, _elementwise("sqrt"))
_define(greatest, 1, _vector, _greatest)
_define(floor, 1, _vector, _elementwise("floor"))


@_built_in
def ramp(_: Any) -> Any:
    """ramp() is 0, 1, 2 and so on."""
    return _vector(), lambda *_: _FLOATS(list(map(float, range(WIDTH))))


@_built_in
def where(_: Any, bits: Any, a: Any, b: Any) -> Any:
    """The elements of a where a comparison holds, and of b elsewhere."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.bitcast(builder.trunc(values[0], ir.IntType(WIDTH)), _FLAGS)
        return builder.select(flags, *_vectors(context, builder, signature.args[1:], values[1:]))

    return _vector(types.int64, a, b), build


@_built_in
def lowest_bit(_: Any, bits: Any) -> Any:
    """The number of the first element that a comparison holds for. It must hold for one."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(context.make_array(signature.args[0])(context, builder, values[0]).data, [values[1]])


def _is_floats(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


@_built_in
def load(_: Any, array: Any, start: Any) -> Any:
    """WIDTH numbers from `array.flat[start]` on, which must all exist."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(
            builder.bitcast(_address(context, builder, signature, values), _FLOATS.as_pointer()), align=4
        )

    return (_vector(array, types.int64), build) if _is_floats(array) else None


@_built_in
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """The reverse of `load`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, values), _FLOATS.as_pointer())
        builder.store(values[2], address, align=4)

    return (types.none(array, types.int64, _vector), build) if _is_floats(array) else None


@_built_in
def pick(_: Any, array: Any, offsets: Any) -> Any:
    """`array.flat[offset]` for each offset. They must be whole numbers, and within the array."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        origin = context.make_array(array)(context, builder, values[0]).data
        words = ir.VectorType(_WORD, WIDTH)
        offsets = builder.mul(builder.sext(builder.fptosi(values[1], _INTEGERS), words), words([4] * WIDTH))
        addresses = builder.inttoptr(
            builder.add(_repeat(builder, builder.ptrtoint(origin, _WORD)), offsets),
            ir.VectorType(origin.type, WIDTH),
        )
        name = f"llvm.masked.gather.v{WIDTH}f32.v{WIDTH}p0"
        return _call(builder, name, _FLOATS, addresses, ir.IntType(32)(4), _FLAGS([1] * WIDTH), _FLOATS(None))

    return (_vector(array, _vector), build) if _is_floats(array) else None
