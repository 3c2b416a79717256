"""Checks on arguments, with errors that show the offending value."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint8]
Seed = int | np.random.Generator | None

MAX_SUBCARRIERS = 1 << 16
MAX_MAGNITUDE = 1e60
"""The detectors multiply four such numbers, which must neither overflow nor vanish."""


def numeric(values: Any, what: str, kind: type, length: int | None = None) -> NDArray[Any]:
    """Return finite numbers of shape (n,) or (frames, n); n must be ``length`` if that is given."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{what} has rows of different lengths") from None
    if array.dtype.kind not in ("biufc" if kind is complex else "biuf"):
        raise ValueError(f"{what} must hold {'' if kind is complex else 'real '}numbers only")
    if array.ndim not in (1, 2) or length not in (None, array.shape[-1]):
        n = length or "n"
        raise ValueError(f"{what} must have shape ({n},) or (frames, {n}), got {array.shape}")
    parts = np.ascontiguousarray(array).view(array.real.dtype)
    if parts.dtype.kind == "f" and not float(np.abs(parts).max(initial=0)) <= MAX_MAGNITUDE:
        raise ValueError(f"{what} must be finite, but holds NaN, infinity or a number beyond 1e60")
    if (
        kind is int
        and array.dtype.kind == "f"
        and ((array % 1).any() or (abs(array) > 2**53).any())
    ):
        raise ValueError(f"{what} must hold whole numbers only")
    return np.ascontiguousarray(array, kind)


def binary(values: Any, what: str, length: int) -> Bits:
    """Return bits of shape (length,) or (frames, length)."""
    small = isinstance(values, np.ndarray) and values.dtype == np.uint8
    array = numeric(values, what, np.uint8 if small else float, length)
    wrong = array > 1 if small else (array != 0) & (array != 1)
    if wrong.any():
        raise ValueError(f"{what} must be 0 or 1, got {array[wrong][0]:g}")
    return array.astype(np.uint8, copy=False)
