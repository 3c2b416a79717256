"""MMSE equalisation by a banded Cholesky factorisation, several frames at a time.

Taking samples in the order 0, N − 1, 1, N − 2, ... folds a cyclic band into a plain one of twice
the width. The factorisation is a chain of tiny dependent steps, so each step is done for several
frames at once: they lie along the last axis, with real and imaginary parts apart.
"""

import numpy as np

from afdm._arguments import Complex, Floats, Ints
from afdm._compile import kernel

_MOST_LANES = 32
_BAND_ENTRIES = 1 << 19
# Without noise, this ridge turns the inverse of a singular HH^H into a pseudo-inverse.
_RIDGE = 1e-12
# The band's far corner decays exponentially. Adding this keeps it clear of slow subnormal numbers.
_FLOOR = 1e-100


@kernel
def equalise(taps: Complex, delays: Ints, received: Complex, noise: float, spread: int) -> Complex:
    """Return H^H (HH^H + N0·I)⁻¹ r for each frame. Its delays differ by at most ``spread``."""
    frames, paths, size = taps.shape
    width = min(2 * spread, size - 1) + 1
    lanes = max(1, min(_MOST_LANES, frames, _BAND_ENTRIES // (size * width)))
    place = np.minimum(2 * np.arange(size), 2 * (size - np.arange(size)) - 1)
    band, solved = np.empty((size, width, 2, lanes)), np.empty((size, 2, lanes))
    diagonals, result = np.empty((spread + 1, size, 2, lanes)), np.zeros_like(received)
    ridges = np.empty(lanes)
    for first in range(0, frames, lanes):
        diagonals[:] = 0
        for lane in range(lanes):
            frame = min(first + lane, frames - 1)
            power = 0.0
            for path in range(paths):
                offset = delays[frame, path] - delays[frame].min()
                power += taps[frame, path, 0].real ** 2 + taps[frame, path, 0].imag ** 2
                for n in range(size):
                    diagonals[offset, n, 0, lane] += taps[frame, path, n].real
                    diagonals[offset, n, 1, lane] += taps[frame, path, n].imag
            ridges[lane] = max(noise, _RIDGE * power) if power else 1.0
            for n in range(size):
                solved[place[n], 0, lane] = received[frame, n].real
                solved[place[n], 1, lane] = received[frame, n].imag
        _gram(diagonals, ridges, place, band)
        _solve(band, solved)
        for frame in range(first, min(first + lanes, frames)):
            for path in range(paths):
                delay = delays[frame, path]
                for n in range(size):
                    value = complex(
                        solved[place[n], 0, frame - first], solved[place[n], 1, frame - first]
                    )
                    result[frame, n - delay] += taps[frame, path, n].conjugate() * value
    return result


@kernel
def _gram(diagonals: Floats, ridges: Floats, place: Ints, band: Floats) -> None:
    """Fill band[j, d] with the entry of HH^H + ridge·I at folded row j + d and column j."""
    offsets, size, _, lanes = diagonals.shape
    band[:] = 0
    for n in range(size):
        for lane in range(lanes):
            band[place[n], 0, 0, lane] = ridges[lane]
    for n in range(size):
        for p in range(offsets):
            for q in range(offsets):
                m = n - p + q
                m += size * ((m < 0) - (m >= size))
                column, depth = place[m], place[n] - place[m]
                if depth >= 0:
                    for lane in range(lanes):
                        a, b = diagonals[p, n, 0, lane], diagonals[p, n, 1, lane]
                        c, d = diagonals[q, m, 0, lane], diagonals[q, m, 1, lane]
                        band[column, depth, 0, lane] += a * c + b * d
                        band[column, depth, 1, lane] += b * c - a * d


@kernel
def _solve(band: Floats, x: Floats) -> None:
    """Factorise as L D L^H and substitute, in place."""
    size, width, _, lanes = band.shape
    factor = np.empty((2, lanes))
    for j in range(size):
        reach = min(width, size - j)
        for lane in range(lanes):
            band[j, 0, 0, lane] = 1 / band[j, 0, 0, lane]
        for k in range(1, reach):
            for lane in range(lanes):
                a = band[j, k, 0, lane] * band[j, 0, 0, lane] + _FLOOR
                b = band[j, k, 1, lane] * band[j, 0, 0, lane] + _FLOOR
                factor[0, lane], factor[1, lane] = a, b
            for lane in range(lanes):
                a, b, c, d = factor[0, lane], factor[1, lane], x[j, 0, lane], x[j, 1, lane]
                x[j + k, 0, lane] -= a * c - b * d
                x[j + k, 1, lane] -= a * d + b * c
            for i in range(k, reach):
                for lane in range(lanes):
                    a, b = factor[0, lane], factor[1, lane]
                    c, d = band[j, i, 0, lane], band[j, i, 1, lane]
                    band[j + k, i - k, 0, lane] -= a * c + b * d
                    band[j + k, i - k, 1, lane] -= a * d - b * c
    for j in range(size - 1, -1, -1):
        for k in range(1, min(width, size - j)):
            for lane in range(lanes):
                a, b = band[j, k, 0, lane], band[j, k, 1, lane]
                c, d = x[j + k, 0, lane], x[j + k, 1, lane]
                x[j, 0, lane] -= a * c + b * d
                x[j, 1, lane] -= a * d - b * c
        for lane in range(lanes):
            x[j, 0, lane] *= band[j, 0, 0, lane]
            x[j, 1, lane] *= band[j, 0, 0, lane]
