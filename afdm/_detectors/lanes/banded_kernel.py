"""MMSE equalisation by a banded Cholesky factorisation, eight frames at a time.

Taking samples in the order 0, N − 1, 1, N − 2, ... folds a cyclic band into a plain one of twice
the width.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Floats, Ints
from afdm._detectors.lanes.operations import (
    LANES,
    broadcast,
    empty_lanes,
    load,
    over_real_part,
    store,
    times_conjugate,
)

# Without noise, this ridge turns the inverse of a singular HH^H into a pseudo-inverse.
_RIDGE = 1e-12
# The band's far corner decays exponentially. Adding this keeps it clear of slow subnormal numbers.
_FLOOR = 1e-100 + 1e-100j


@float_kernel
def folded_places(size: int) -> Ints:
    return np.minimum(2 * np.arange(size), 2 * (size - np.arange(size)) - 1)


@float_kernel
def used_offsets(diagonals: Floats) -> Ints:
    """Return the delays that have a path in some lane. A long channel leaves most without."""
    offsets, used = np.empty(len(diagonals), np.int64), 0
    for offset in range(len(diagonals)):
        if diagonals[offset].any():
            offsets[used], used = offset, used + 1
    return offsets[:used]


@float_kernel
def equalise(diagonals: Floats, samples: Floats, noise: float, band: Floats, out: Floats) -> None:
    """Write H^H (HH^H + N0·I)⁻¹ r to ``out``. ``band`` is room for the factorisation."""
    size = diagonals.shape[1]
    place, offsets = folded_places(size), used_offsets(diagonals)
    folded, ridge, power = empty_lanes(size), np.empty((2, LANES)), broadcast(0)
    for n in range(size):
        store(folded, place[n], load(samples, n))
        for offset in offsets:
            tap = load(diagonals, offset * size + n)
            power = power + times_conjugate(tap, tap)
    store(ridge, 0, power)
    for lane in range(LANES):
        ridge[0, lane] = max(noise, _RIDGE * ridge[0, lane] / size) if ridge[0, lane] else 1.0
    _gram(diagonals, offsets, ridge, place, band)
    _solve(band, folded)
    for m in range(size):
        total = broadcast(0)
        for offset in offsets:
            n = m + offset - size * (m + offset >= size)
            total = total + times_conjugate(
                load(folded, place[n]), load(diagonals, offset * size + n)
            )
        store(out, m, total)


@float_kernel
def _gram(diagonals: Floats, offsets: Ints, ridge: Floats, place: Ints, band: Floats) -> None:
    """Fill band[j, d] with the entry of HH^H + ridge·I at folded row j + d and column j."""
    size, width = band.shape[:2]
    for j in range(size):
        store(band, j * width, load(ridge, 0))
        for depth in range(1, width):
            store(band, j * width + depth, broadcast(0))
    for n in range(size):
        for p in offsets:
            for q in offsets:
                m = n - p + q
                m += size * (m < 0) - size * (m >= size)
                if place[n] >= place[m]:
                    at = place[m] * width + place[n] - place[m]
                    left, right = load(diagonals, p * size + n), load(diagonals, q * size + m)
                    store(band, at, load(band, at) + times_conjugate(left, right))


@float_kernel
def _solve(band: Floats, x: Floats) -> None:
    """Factorise as L D L^H and substitute, in place."""
    size, width = band.shape[:2]
    for j in range(size):
        column, reach = j * width, min(width, size - j)
        inverse = over_real_part(broadcast(1), load(band, column))
        store(band, column, inverse)
        for k in range(1, reach):
            factor = load(band, column + k) * inverse + broadcast(_FLOOR)
            store(x, j + k, load(x, j + k) - factor * load(x, j))
            for i in range(k, reach):
                at = (j + k) * width + i - k
                store(band, at, load(band, at) - times_conjugate(load(band, column + i), factor))
    for j in range(size - 1, -1, -1):
        total = load(x, j)
        for k in range(1, min(width, size - j)):
            total = total - times_conjugate(load(x, j + k), load(band, j * width + k))
        store(x, j, total * load(band, j * width))
