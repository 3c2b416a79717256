"""The operations of `vector` in NumPy, for NUMBA_DISABLE_JIT=1."""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats

# Frames that are worked on at once. Derived: eight floats fill a 512-bit register, or a cache line.
LANES = 8


def empty_lanes(count: int) -> Floats:
    return np.empty((count, 2, LANES))


def load(array: Floats, index: int) -> Complex:
    real, imaginary = array.reshape(-1, 2, LANES)[index]
    return real + 1j * imaginary


def store(array: Floats, index: int, value: Complex) -> None:
    array.reshape(-1, 2, LANES)[index] = value.real, value.imag


def broadcast(number: complex) -> Complex:
    return np.full(LANES, number, complex)


def times_conjugate(left: Complex, right: Complex) -> Complex:
    return left * right.conj()


def over_real_part(left: Complex, right: Complex) -> Complex:
    return left / right.real


def snap(value: Complex, top: Complex) -> Complex:
    return np.rint(value.real.clip(0, top.real) + 1j * value.imag.clip(0, top.imag))
