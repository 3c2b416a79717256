"""Hard decisions under every codeword, and how badly each explains the received frame."""

import numpy as np

from afdm._arguments import Complex, Floats, Ints
from afdm._compile import kernel


@kernel
def slice_all(soft: Complex, phases: Complex, levels: Floats, planar: bool) -> Complex:
    """Return, as (frames, K, N), the nearest point of each codeword's turned grid."""
    hard = np.empty((len(soft), *phases.shape), np.complex128)
    lowest, spacing, last = levels[0], levels[1] - levels[0], len(levels) - 1.0
    density, height = 1 / spacing, 1.0 * planar
    for frame in range(len(soft)):
        for k in range(len(phases)):
            for n in range(soft.shape[1]):
                point = soft[frame, n] * phases[k, n].conjugate()
                across = min(max(np.rint((point.real - lowest) * density), 0.0), last)
                up = min(max(np.rint((point.imag - lowest) * density), 0.0), last)
                nearest = complex(lowest + across * spacing, (lowest + up * spacing) * height)
                hard[frame, k, n] = nearest * phases[k, n]
    return hard


@kernel
def misfits(
    signals: Complex, chirp: Complex, taps: Complex, delays: Ints, received: Complex, out: Floats
) -> None:
    """Write ‖r − H Λ_c1^H v‖² for each frame's K signals v."""
    frames, codewords, size = signals.shape
    paths = taps.shape[1]
    # Twice over, so that a cyclic delay is a plain offset.
    twice, residual = np.empty((2, 2 * size)), np.empty((2, size))
    split = np.empty((paths, 2, size))
    span = np.uint64(size)
    for frame in range(frames):
        for path in range(paths):
            for n in range(size):
                split[path, 0, n], split[path, 1, n] = (
                    taps[frame, path, n].real,
                    taps[frame, path, n].imag,
                )
        for k in range(codewords):
            for n in range(span):
                sample = signals[frame, k, n] * chirp[n].conjugate()
                twice[0, n] = twice[0, n + span] = sample.real
                twice[1, n] = twice[1, n + span] = sample.imag
            for n in range(span):
                residual[0, n], residual[1, n] = received[frame, n].real, received[frame, n].imag
            for path in range(paths):
                offset = np.uint64(size - delays[frame, path])
                for n in range(span):
                    a, b = split[path, 0, n], split[path, 1, n]
                    c, d = twice[0, n + offset], twice[1, n + offset]
                    residual[0, n] -= a * c - b * d
                    residual[1, n] -= a * d + b * c
            total = 0.0
            for n in range(span):
                total += residual[0, n] ** 2 + residual[1, n] ** 2
            out[frame, k] = total
