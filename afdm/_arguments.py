"""Array types, and checks on array arguments with errors that show the offending value."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError

Complex = NDArray[np.complex128]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint8]
Seed = int | np.random.Generator | None

# The longest frame. Arbitrary.
MAX_SUBCARRIERS = 1 << 16
# Derived: the detectors multiply four such numbers, which must neither overflow nor vanish.
MAX_MAGNITUDE = 1e60
# Derived: a float64 has 53 significant bits, so it holds all integers up to this.
_FLOAT64_INTEGERS = 2**53


def numeric(values: Any, what: str, kind: type, length: int | None = None) -> NDArray[Any]:
    """Return finite numbers of shape (n,) or (frames, n); n must be ``length`` if that is given."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} has rows of different lengths") from None
    if kind is complex:
        if array.dtype.kind not in "biufc":
            raise InputError(f"{what} must hold numbers only")
    elif array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers only")
    if array.ndim not in (1, 2) or length not in (None, array.shape[-1]):
        n = length or "n"
        raise InputError(f"{what} must have shape ({n},) or (frames, {n}), got {array.shape}")
    if array.dtype.kind in "fc" and not _is_in_range(array):
        raise InputError(f"{what} must be finite, but holds NaN, infinity or a number beyond 1e60")
    if kind is int and array.dtype.kind == "f" and not _holds_integers(array):
        raise InputError(f"{what} must hold whole numbers only")
    return np.ascontiguousarray(array, kind)


def _is_in_range(array: np.ndarray) -> bool:
    """Whether no real or imaginary part is nan or beyond `MAX_MAGNITUDE`."""
    parts = np.ascontiguousarray(array).view(array.real.dtype)
    return float(np.abs(parts).max(initial=0)) <= MAX_MAGNITUDE


def _holds_integers(array: np.ndarray) -> bool:
    return not (array % 1).any() and not (abs(array) > _FLOAT64_INTEGERS).any()


def binary(values: Any, what: str, length: int) -> Bits:
    """Return bits of shape (length,) or (frames, length)."""
    if isinstance(values, np.ndarray) and values.dtype == np.uint8:  # This spares two copies.
        array = numeric(values, what, np.uint8, length)
        wrong = array > 1
    else:
        array = numeric(values, what, float, length)
        wrong = (array != 0) & (array != 1)
    if wrong.any():
        raise InputError(f"{what} must be 0 or 1, got {array[wrong][0]:g}")
    return array.astype(np.uint8, copy=False)
