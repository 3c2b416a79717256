"""Exact ML detection by sphere decoding.

It starts from a linear detector's frame: the sphere is never empty, and running out is never worse.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from afdm._arguments import Complex, Ints
from afdm._detectors import demapping, mmse_ml
from afdm._detectors.group_sphere_kernel import closest_points
from afdm._detectors.interface import Decision, Frames
from afdm._detectors.sphere_kernel import closest
from afdm._waveform.constellation import Modulation, to_bits
from afdm._waveform.waveform import Waveform

MAX_SUBCARRIERS = 256


def detect(frames: Frames) -> Decision:
    waveform = frames.waveform
    if waveform.subcarriers > MAX_SUBCARRIERS:
        raise ValueError(f"the limit for ml is {MAX_SUBCARRIERS} subcarriers; use mmse-ml")
    if waveform.grouped or waveform.alphabet.square is None:
        return _by_subcarrier(frames)
    return _by_codeword(frames, waveform.alphabet.square)


def _normal_equations(frames: Frames) -> Iterator[tuple[Complex, Complex]]:
    """Yield C^H C and C^H r for each frame, where C takes turned points to received samples."""
    basis = frames.waveform.transform.matrix().conj().T
    samples = np.arange(len(basis))
    for taps, delays, signal in zip(*frames.taps, frames.received, strict=True):
        columns = np.einsum("pn,pnm->nm", taps, basis[samples - delays[:, None]])
        adjoint = columns.conj().T
        yield adjoint @ columns, adjoint @ signal


def _by_codeword(frames: Frames, scheme: Modulation) -> Decision:
    """Search the real amplitudes under each listed codeword, with one shrinking radius."""
    waveform, received = frames.waveform, frames.received
    soft, metrics = mmse_ml.candidates(frames)
    orders = np.argsort(metrics, axis=1, kind="stable")
    indices = orders[:, 0].copy()
    points = waveform.alphabet.points(demapping.under_codewords(waveform, soft, indices))
    nodes, exhausted = np.zeros(len(received), np.int64), np.zeros(len(received), bool)
    for frame, equations in enumerate(_normal_equations(frames)):
        indices[frame], nodes[frame], exhausted[frame] = closest(
            *equations,
            waveform.listed_turns,
            orders[frame],
            scheme.levels,
            scheme.bits > 1,
            frames.noise_variance,
            metrics[frame, indices[frame]] - np.vdot(received[frame], received[frame]).real,
            frames.max_nodes,
            points[frame],
        )
    parts = scheme.nearest_bits(points), to_bits(indices, waveform.index_bits)
    return Decision(np.concatenate(parts, axis=1), nodes, exhausted)


def _by_subcarrier(frames: Frames) -> Decision:
    """Search each subcarrier's phase and point together, for groups and for mixed loading."""
    waveform, count = frames.waveform, len(frames.received)
    choices = _choices(waveform)
    points = waveform.symbols(demapping.detect_mmse(frames).bits)
    # Where ‖x‖² is the same for all frames, the MMSE ridge changes no decision and prunes early.
    ridge = frames.noise_variance * waveform.alphabet.has_one_amplitude
    nodes, exhausted = np.zeros(count, np.int64), np.zeros(count, bool)
    for frame, equations in enumerate(_normal_equations(frames)):
        nodes[frame], exhausted[frame] = closest_points(
            *equations, *choices, ridge, frames.max_nodes, points[frame]
        )
    bits = demapping.demap(waveform, points, np.ones(points.shape), frames.misfit)
    return Decision(bits, nodes, exhausted)


def _choices(waveform: Waveform) -> tuple[Complex, Ints]:
    """Return the candidates and the sets of rows for `closest_points`. NaN pads a short grid."""
    table = waveform.mapping.listed("ml") if waveform.grouped else np.zeros((1, 1), np.int64)
    size, runs = table.shape[1], waveform.alphabet.runs
    # Equal phases are one choice, or the search would repeat itself.
    chirps, kinds = np.unique(waveform.second_chirp.reshape(-1, size), return_inverse=True, axis=1)
    turns = chirps.conj().repeat(size, axis=0) * waveform.alphabet.turns[:, None]
    grids = np.full((waveform.subcarriers, len(runs[0].modulation.grid)), np.nan, complex)
    for modulation, subcarriers, _ in runs:
        grids[subcarriers, : len(modulation.grid)] = modulation.grid
    has = kinds.ravel()[table].T[:, None] == np.arange(chirps.shape[1])[:, None]
    padded = np.ascontiguousarray(np.pad(has, [(0, 0), (0, 0), (0, -len(table) % 64)]))
    candidates = np.ascontiguousarray(turns[:, :, None] * grids[:, None])
    return candidates, np.packbits(padded, axis=2).view(np.int64)
