"""From a linear equaliser's output to bits: take the bias out, and decide each subcarrier or group.

With z the equaliser's output and μ its gain, a group's permutation and points x minimise
Σ μ|z/μ − x|². That is a sum over subcarriers, and so a linear assignment.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from _gas_base.errors import InputError
from afdm._arguments import Bits, Complex, Floats, Ints
from afdm._codebooks.mappings import Table
from afdm._detectors.permutation_kernel import best_in_table, best_ranked
from afdm._waveform.constellation import to_bits
from afdm._waveform.waveform import Waveform

# Stands in for the gain of a symbol that the channel erases, which cannot be divided by.
# Arbitrary: tiny, and yet its square fits a float.
LEAST_GAIN = 1e-130
# The most subcarriers in a group. Arbitrary: the costs of its assignment take 128 MiB.
_MAX_GROUP = 4096

Metric = Callable[[Complex], Floats]
"""Given the symbols of frames (frames, N), returns how badly each frame fits."""


def demap(waveform: Waveform, soft: Complex, gains: Floats, metric: Metric) -> Bits:
    """Return all bits of each frame. Among listed codewords, ``metric`` chooses.

    ``soft`` (frames, N) is an equaliser's output: about ``gains`` times the symbols. Pass gains of
    1 if it is unbiased.
    """
    if waveform.grouped:
        permutations, index_bits = _best_permutations(waveform, soft, gains)
        points = soft * waveform.turns_of(permutations).conj() / gains
        return np.concatenate([waveform.alphabet.nearest_bits(points), index_bits], axis=1)

    unbiased = soft / gains
    codewords = np.zeros(len(soft), np.int64)
    if waveform.index_bits:
        codewords = metrics_by_codeword(waveform, unbiased, metric).argmin(axis=1)
    return slice_under(waveform, unbiased, codewords)


def metrics_by_codeword(waveform: Waveform, soft: Complex, metric: Metric) -> Floats:
    """Slice under each listed codeword, and return the metrics (frames, K)."""
    alphabet = waveform.alphabet
    metrics = []
    for turns in waveform.listed_turns:
        bits = alphabet.nearest_bits(soft * turns.conj())
        metrics.append(metric(turns * alphabet.points(bits)))
    return np.stack(metrics, axis=1)


def slice_under(waveform: Waveform, soft: Complex, codewords: Ints) -> Bits:
    """Slice each frame under its own listed codeword, and return all its bits."""
    symbol_bits = waveform.alphabet.nearest_bits(soft * waveform.listed_turns[codewords].conj())
    return np.concatenate([symbol_bits, to_bits(codewords, waveform.index_bits)], axis=1)


def _best_permutations(waveform: Waveform, soft: Complex, gains: Floats) -> tuple[Ints, Bits]:
    """Return each frame's permutation of all N subcarriers, and the index bits that choose it."""
    mapping = waveform.mapping
    if mapping.size > _MAX_GROUP:
        raise InputError(f"the limit for detection is a group of {_MAX_GROUP:,} subcarriers")
    modulation = waveform.alphabet.segments[0].modulation
    amplitudes = modulation.ascending
    two_axes = modulation.has_two_axes

    # One row for each group of each frame.
    group_soft = (soft * waveform.alphabet.turns.conj()).reshape(-1, mapping.size)
    group_gains = gains.reshape(-1, mapping.size)
    chirps = waveform.second_chirp.reshape(-1, mapping.size)
    if isinstance(mapping, Table):
        labels = best_in_table(group_soft, group_gains, chirps, amplitudes, two_axes, mapping.rows)
        chosen = mapping.rows[labels]
        bits = to_bits(labels, mapping.bits)
    else:
        chosen = best_ranked(group_soft, group_gains, chirps, amplitudes, two_axes, mapping.last)
        bits = mapping.bits_of(chosen)

    frames = len(soft)
    by_frame = chosen.reshape(frames, waveform.group_count, mapping.size)
    return waveform.across_groups(by_frame), bits.reshape(frames, waveform.index_bits)
