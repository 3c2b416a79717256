"""Eight complex numbers as one value in a kernel, held in vector registers.

The detector's loops are too short for the compiler to vectorise well, so they work on eight frames
at once instead. An array of lanes is a C-ordered float array of shape (..., 2, LANES), real parts
first. LLVM splits the vectors on processors with narrower registers.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from _gas_base.compiling import float_kernel
from afdm._detectors.lanes.plain import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_PAIR = ir.ArrayType(_VECTOR, 2)
_FUSABLE = ["contract"]  # LLVM's flag that lets a product and a sum become one instruction.
_FLOAT_BYTES = 8


class _Lanes(types.Type):
    pass


_lanes = _Lanes("ComplexLanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _PAIR))


@float_kernel
def empty_lanes(count: int) -> np.ndarray:
    """Return room for ``count`` lanes, placed so that no vector straddles two cache lines."""
    room = np.empty((2 * count + 1) * LANES)
    skip = -np.int64(room.ctypes.data // _FLOAT_BYTES) % LANES
    return room[skip : skip + 2 * count * LANES].reshape(count, 2, LANES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a pointer to the lanes that the first two arguments, an array and an index, name."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    offset = builder.mul(arguments[1], context.get_constant(types.intp, 2 * LANES))
    return builder.bitcast(builder.gep(array.data, [offset]), _PAIR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Return an array's lanes at a flat index. Nothing checks the index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(address, align=_FLOAT_BYTES)

    return _lanes(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Write lanes to an array at a flat index. Nothing checks the index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], address, align=_FLOAT_BYTES)

    return types.none(array, types.intp, _lanes), generate


@intrinsic
def broadcast(typing: Any, number: Any) -> Any:
    """Return the same number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [ir.Constant(_VECTOR, None)] * 2
        for part in range(2):
            scalar = builder.extract_value(arguments[0], part)
            for lane in range(LANES):
                vectors[part] = builder.insert_element(vectors[part], scalar, ir.IntType(32)(lane))
        return cgutils.pack_array(builder, vectors)

    return _lanes(types.complex128), generate


class _Vector:
    """Lets the formulas below be written with operators while they emit instructions."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder = builder
        self.value = value

    def _emit(self, name: str, other: _Vector) -> _Vector:
        instruction = getattr(self.builder, name)
        return _Vector(self.builder, instruction(self.value, other.value, flags=_FUSABLE))

    def __add__(self, other: _Vector) -> _Vector:
        return self._emit("fadd", other)

    def __sub__(self, other: _Vector) -> _Vector:
        return self._emit("fsub", other)

    def __mul__(self, other: _Vector) -> _Vector:
        return self._emit("fmul", other)

    def __truediv__(self, other: _Vector) -> _Vector:
        return self._emit("fdiv", other)

    def snapped(self, top: _Vector) -> _Vector:
        """Round to the nearest integer from 0 to ``top``."""
        builder = self.builder
        zero = ir.Constant(_VECTOR, None)
        value = self.value
        value = builder.select(builder.fcmp_ordered("<", value, zero), zero, value)
        value = builder.select(builder.fcmp_ordered(">", value, top.value), top.value, value)
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        rint = cgutils.get_or_insert_function(builder.module, kind, f"llvm.rint.v{LANES}f64")
        return _Vector(builder, builder.call(rint, [value]))


def _binary(formula: Callable[..., tuple[_Vector, _Vector]]) -> Any:
    """Make an operation on two lanes, a + jb and c + jd, from its formula."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [_Vector(builder, builder.extract_value(z, i)) for z in arguments for i in range(2)]
        return cgutils.pack_array(builder, [part.value for part in formula(*parts)])

    return intrinsic(lambda typing, left, right: (_lanes(_lanes, _lanes), generate))


def _define(symbol: Any, operation: Any) -> None:
    """Make an operator, such as +, mean this operation when both of its operands are lanes."""

    @overload(symbol)
    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares the two signatures.
        if left == right == _lanes:
            return lambda left, right: operation(left, right)
        return None


_define(operator.add, _binary(lambda a, b, c, d: (a + c, b + d)))
_define(operator.sub, _binary(lambda a, b, c, d: (a - c, b - d)))
_define(operator.mul, _binary(lambda a, b, c, d: (a * c - b * d, a * d + b * c)))
times_conjugate = _binary(lambda a, b, c, d: (a * c + b * d, b * c - a * d))
over_real_part = _binary(lambda a, b, c, d: (a / c, b / c))
snap = _binary(lambda a, b, c, d: (a.snapped(c), b.snapped(d)))
"""Round the real and imaginary parts to integers, from 0 to those of the second argument."""
