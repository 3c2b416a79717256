"""MMSE equalisation by a banded Cholesky factorisation, eight frames at a time.

Taking samples in the order 0, N − 1, 1, N − 2, ... folds a cyclic band into a plain one of twice
the width.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Floats, Ints
from afdm._detectors.lanes.gathering_kernel import wrapped
from afdm._detectors.lanes.operations import (
    LANES,
    broadcast,
    empty_lanes,
    load,
    over_real_part,
    store,
    times_conjugate,
)

# The least ridge, as a share of the channel's mean power. Without noise, it turns the inverse of a
# singular HH^H into a pseudo-inverse. Arbitrary: well above rounding, and below any real noise.
_LEAST_RIDGE = 1e-12
# The band's far corner decays exponentially. Adding this keeps it clear of slow subnormal numbers.
# Arbitrary: its square is still a normal float.
_TINY = 1e-100 + 1e-100j


@float_kernel
def empty_band(size: int, spread: int) -> Floats:
    """Return room for the folded band of HH^H, by column and by distance below the diagonal."""
    width = min(2 * spread + 1, size)
    return empty_lanes(size * width).reshape(size, -1, 2, LANES)


@float_kernel
def folded_places(size: int) -> Ints:
    """Return each sample's place in the folded order."""
    return np.minimum(2 * np.arange(size), 2 * (size - np.arange(size)) - 1)


@float_kernel
def used_offsets(diagonals: Floats) -> Ints:
    """Return the delays that have a path in some lane. A long channel leaves most without."""
    offsets = np.empty(len(diagonals), np.int64)
    used = 0
    for offset in range(len(diagonals)):
        if diagonals[offset].any():
            offsets[used] = offset
            used += 1
    return offsets[:used]


@float_kernel
def equalise_lanes(
    diagonals: Floats, samples: Floats, noise_variance: float, band: Floats, out: Floats
) -> None:
    """Write H^H (HH^H + N0·I)⁻¹ r to ``out``. ``band`` is left holding the factorisation."""
    size = diagonals.shape[1]
    place = folded_places(size)
    offsets = used_offsets(diagonals)
    folded = empty_lanes(size)
    for n in range(size):
        store(folded, place[n], load(samples, n))
    _gram(diagonals, offsets, _ridge(diagonals, offsets, noise_variance), place, band)
    _solve(band, folded)
    for m in range(size):
        total = broadcast(0)
        for offset in offsets:
            n = wrapped(m + offset - size, size)
            tap = load(diagonals, offset * size + n)
            total = total + times_conjugate(load(folded, place[n]), tap)
        store(out, m, total)


@float_kernel
def _ridge(diagonals: Floats, offsets: Ints, noise_variance: float) -> Floats:
    """Return each lane's N0, raised where HH^H + N0·I could be singular."""
    size = diagonals.shape[1]
    total = broadcast(0)
    for n in range(size):
        for offset in offsets:
            tap = load(diagonals, offset * size + n)
            total = total + times_conjugate(tap, tap)
    ridge = np.empty((2, LANES))
    store(ridge, 0, total)
    for lane in range(LANES):
        energy = ridge[0, lane]
        if energy:
            ridge[0, lane] = max(noise_variance, _LEAST_RIDGE * energy / size)
        else:
            ridge[0, lane] = 1.0  # With no channel at all, any ridge gives zero.
    return ridge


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
                # Sample n by delay p, and sample m by delay q, hear the same sent sample.
                m = wrapped(n - p + q, size)
                if m >= size:
                    m -= size
                if place[n] >= place[m]:
                    at = place[m] * width + place[n] - place[m]
                    left = load(diagonals, p * size + n)
                    right = load(diagonals, q * size + m)
                    store(band, at, load(band, at) + times_conjugate(left, right))


@float_kernel
def _solve(band: Floats, x: Floats) -> None:
    """Factorise as L D L^H and substitute, in place.

    The band is left with 1/D on its diagonal, and L·D below it.
    """
    size, width = band.shape[:2]
    for j in range(size):
        column = j * width
        reach = min(width, size - j)
        inverse = over_real_part(broadcast(1), load(band, column))
        store(band, column, inverse)
        for k in range(1, reach):
            factor = load(band, column + k) * inverse + broadcast(_TINY)
            store(x, j + k, load(x, j + k) - factor * load(x, j))
            for i in range(k, reach):
                at = (j + k) * width + i - k
                store(band, at, load(band, at) - times_conjugate(load(band, column + i), factor))
    for j in range(size - 1, -1, -1):
        total = load(x, j)
        for k in range(1, min(width, size - j)):
            total = total - times_conjugate(load(x, j + k), load(band, j * width + k))
        store(x, j, total * load(band, j * width))
