"""Detectors that equalise linearly, take the bias out, and then decide each subcarrier or group.

With z the equaliser's output and μ its gain, a group's permutation and points x minimise
Σ μ|z/μ − x|². That is a sum over subcarriers, and so a linear assignment.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from afdm._arguments import Bits, Complex, Floats, Ints
from afdm._codebooks.mappings import Table
from afdm._detectors import equalisers
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._detectors.permutation_kernel import best_in_table, best_ranked
from afdm._waveform.constellation import to_bits
from afdm._waveform.waveform import Waveform

_MAX_GROUP = 4096

Misfit = Callable[[Complex], Floats]
"""Given turned points (frames, N), returns how badly each frame's points fit."""


def detect_mmse(frames: Frames) -> Decision:
    equalised = equalisers.mmse(frames, not frames.waveform.alphabet.has_one_amplitude)
    return without_nodes(demap(frames.waveform, *equalised, frames.misfit))


def detect_one_tap(frames: Frames) -> Decision:
    return without_nodes(demap(frames.waveform, *equalisers.one_tap(frames), frames.misfit))


def demap(waveform: Waveform, soft: Complex, gains: Floats, misfit: Misfit) -> Bits:
    """Return whole frames' bits. Among listed codewords, ``misfit`` chooses."""
    if waveform.grouped:
        permutations, index_bits = _by_assignment(waveform, soft, gains)
        turns = waveform.turns_of(permutations)
        points = soft * turns.conj() / gains
        return np.concatenate([waveform.alphabet.nearest_bits(points), index_bits], axis=1)
    symbols, indices = soft / gains, np.zeros(len(soft), np.int64)
    if waveform.index_bits:
        indices = misfits(waveform, symbols, misfit).argmin(axis=1)
    return under_codewords(waveform, symbols, indices)


def misfits(waveform: Waveform, symbols: Complex, misfit: Misfit) -> Floats:
    """Slice under each listed codeword, and return the misfits (frames, K)."""
    alphabet = waveform.alphabet
    sliced = (
        turns * alphabet.points(alphabet.nearest_bits(symbols * turns.conj()))
        for turns in waveform.listed_turns
    )
    return np.stack([misfit(points) for points in sliced], axis=1)


def under_codewords(waveform: Waveform, symbols: Complex, indices: Ints) -> Bits:
    """Slice each frame under its listed codeword, and return all its bits."""
    symbol_bits = waveform.alphabet.nearest_bits(symbols * waveform.listed_turns[indices].conj())
    return np.concatenate([symbol_bits, to_bits(indices, waveform.index_bits)], axis=1)


def _by_assignment(waveform: Waveform, soft: Complex, gains: Floats) -> tuple[Ints, Bits]:
    mapping, scheme = waveform.mapping, waveform.alphabet.runs[0].modulation
    if mapping.size > _MAX_GROUP:
        raise ValueError(f"the limit for detection is a group of {_MAX_GROUP:,} subcarriers")
    unturned = soft * waveform.alphabet.turns.conj()
    groups = [part.reshape(-1, mapping.size) for part in (unturned, gains, waveform.second_chirp)]
    if isinstance(mapping, Table):
        labels = best_in_table(*groups, scheme.levels, scheme.bits > 1, mapping.rows)
        chosen, bits = mapping.rows[labels], to_bits(labels, mapping.bits)
    else:
        chosen = best_ranked(*groups, scheme.levels, scheme.bits > 1, mapping.last)
        bits = mapping.bits_of(chosen)
    chosen = chosen.reshape(len(soft), waveform.group_count, mapping.size)
    return waveform.across_groups(chosen), bits.reshape(len(soft), waveform.index_bits)
