"""The detector "ml": exact maximum likelihood, by sphere decoding.

It starts from a linear detector's frame, so running out of nodes is never worse than that.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from _gas_base.errors import LimitError
from _gas_base.sphere.improvement import improve_on
from _gas_base.sphere.system import LinearSystem, SignalSet
from afdm._arguments import Bits, Complex, Floats, Ints
from afdm._detectors import mmse, mmse_ml
from afdm._detectors.demapping import demap, slice_under
from afdm._detectors.group_sphere_kernel import improve_symbols
from afdm._detectors.interface import Decision, Frames
from afdm._waveform.waveform import Waveform

# Arbitrary: a frame costs O(N³) before its first node.
_MAX_SUBCARRIERS = 256
# Matrices are built for several frames at once, from up to this many entries. Arbitrary: 1 MiB.
_BATCH_ENTRIES = 1 << 16
_BITS_IN_WORD = 64


def detect(frames: Frames) -> Decision:
    if frames.waveform.subcarriers > _MAX_SUBCARRIERS:
        raise LimitError(
            f"the limit for ml is {_MAX_SUBCARRIERS} subcarriers", advice="use mmse-ml"
        )
    if frames.waveform.grouped:
        return _detect_in_groups(frames)
    return _detect_with_listed_codewords(frames)


def _detect_with_listed_codewords(frames: Frames) -> Decision:
    waveform = frames.waveform
    turns = waveform.second_chirp.conj()[waveform.mapping.listed("ml")]
    signals = SignalSet(waveform.alphabet.axes, turns)

    bits, metrics = _first_frames(frames)
    likeliest_first = np.argsort(metrics, axis=1, kind="stable")
    first_metrics = metrics.min(axis=1).tolist()

    nodes = np.zeros(len(bits), np.int64)
    exhausted = np.zeros(len(bits), bool)
    improved = np.zeros(len(bits), bool)
    labels = np.zeros((len(bits), len(signals.axes)), np.uint8)
    codewords = np.zeros(len(bits), np.int64)
    for frame, mixing in enumerate(_mixing_matrices(frames)):
        system = LinearSystem(mixing, frames.received[frame], signals)
        better, nodes[frame], exhausted[frame] = improve_on(
            system, first_metrics[frame], likeliest_first[frame], frames.max_nodes
        )
        if better is not None:
            improved[frame] = True
            labels[frame] = better.labels
            codewords[frame] = better.codeword
    bits[improved] = signals.bits(labels[improved], codewords[improved])
    return Decision(bits, nodes, exhausted)


def _first_frames(frames: Frames) -> tuple[Bits, Floats]:
    """Return the bits to start from, and the metric of each codeword's first frame (frames, K)."""
    waveform = frames.waveform
    if waveform.alphabet.square is None:
        # Only ``bits_per_frame`` makes such an alphabet, so there is one codeword.
        bits = mmse.detect(frames).bits
        return bits, frames.metrics(waveform.symbols(bits))[:, None]
    soft, metrics = mmse_ml.try_codewords(frames)
    return slice_under(waveform, soft, metrics.argmin(axis=1)), metrics


def _detect_in_groups(frames: Frames) -> Decision:
    """Search each subcarrier's phase and point together, as the codewords are too many to list."""
    waveform = frames.waveform
    choices, rows_with = _group_choices(waveform)
    symbols = waveform.symbols(mmse.detect(frames).bits)
    # Where ‖x‖² is the same for all frames, the MMSE ridge changes no decision and prunes early.
    ridge = frames.noise_variance if waveform.alphabet.has_one_amplitude else 0.0

    nodes = np.zeros(len(symbols), np.int64)
    exhausted = np.zeros(len(symbols), bool)
    for frame, mixing in enumerate(_mixing_matrices(frames)):
        adjoint = mixing.conj().T
        gram = adjoint @ mixing
        matched = adjoint @ frames.received[frame]
        nodes[frame], exhausted[frame] = improve_symbols(
            gram, matched, choices, rows_with, ridge, frames.max_nodes, symbols[frame]
        )
    bits = demap(waveform, symbols, np.ones(symbols.shape), frames.metrics)
    return Decision(bits, nodes, exhausted)


def _mixing_matrices(frames: Frames) -> Iterator[Complex]:
    """Yield, for each frame, the matrix that takes its symbols to its received samples."""
    to_samples = frames.waveform.transform.matrix().conj().T
    samples = np.arange(len(to_samples))
    taps, delays = frames.taps
    paths = taps.shape[1]
    batch = max(1, _BATCH_ENTRIES // (paths * to_samples.size))
    for first in range(0, len(taps), batch):
        some = slice(first, first + batch)
        delayed = to_samples[samples - delays[some, :, None]]
        yield from np.einsum("fpn,fpnm->fnm", taps[some], delayed)


def _group_choices(waveform: Waveform) -> tuple[Complex, Ints]:
    """Return the ``choices`` and ``rows_with`` of `improve_symbols`."""
    table = waveform.mapping.listed("ml")
    group_size = table.shape[1]
    # Equal phases are one choice, or the search would repeat itself.
    chirps_by_group = waveform.second_chirp.reshape(-1, group_size)
    distinct, phase_of_slot = np.unique(chirps_by_group, return_inverse=True, axis=1)

    turns = distinct.conj().repeat(group_size, axis=0) * waveform.alphabet.turns[:, None]
    grid = waveform.alphabet.segments[0].modulation.grid
    choices = np.ascontiguousarray(turns[:, :, None] * grid)

    phase_by_place = phase_of_slot.ravel()[table].T
    phases = np.arange(distinct.shape[1])
    has_phase = phase_by_place[:, None, :] == phases[:, None]  # (places, phases, rows)
    padding = -len(table) % _BITS_IN_WORD
    padded = np.ascontiguousarray(np.pad(has_phase, [(0, 0), (0, 0), (0, padding)]))
    return choices, np.packbits(padded, axis=2).view(np.int64)
