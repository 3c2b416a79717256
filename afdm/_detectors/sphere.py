"""Exact ML detection by sphere decoding, with one shrinking radius for all codewords."""

from __future__ import annotations

import numpy as np

from afdm._detectors import mmse
from afdm._detectors.interface import Decision, Frames
from afdm._detectors.sphere_kernel import closest
from afdm._waveform import dense_daft

MAX_SUBCARRIERS = 256


def detect(frames: Frames) -> Decision:
    """Start from the MMSE-ML frame: the sphere is never empty, and running out is never worse."""
    waveform, received = frames.waveform, frames.received
    size, scheme = waveform.subcarriers, waveform.modulation
    if size > MAX_SUBCARRIERS:
        raise ValueError(f"the limit for ml is {MAX_SUBCARRIERS} subcarriers; use mmse-ml")
    taps, delays = frames.taps()
    soft, metrics = mmse.candidates(frames, taps, delays)
    orders = np.argsort(metrics, axis=1, kind="stable")
    indices = orders[:, 0].copy()
    points = scheme.grid[mmse.sliced(frames, soft, indices)]
    nodes, exhausted = np.zeros(len(received), np.int64), np.zeros(len(received), bool)
    basis, samples = dense_daft(size, waveform.c1).conj().T, np.arange(size)
    for frame, signal in enumerate(received):
        columns = np.einsum("pn,pnm->nm", taps[frame], basis[samples - delays[frame, :, None]])
        adjoint = columns.conj().T
        indices[frame], nodes[frame], exhausted[frame] = closest(
            adjoint @ columns,
            adjoint @ signal,
            waveform.phases,
            orders[frame],
            scheme.levels,
            scheme.bits > 1,
            frames.noise_variance,
            metrics[frame, indices[frame]] - np.vdot(signal, signal).real,
            frames.max_nodes,
            points[frame],
        )
    return Decision(waveform.join(scheme.nearest(points), indices), nodes, exhausted)
