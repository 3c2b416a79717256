"""Log-likelihood ratios of a frame's bits, from symbols with independent Gaussian errors.

The likelihoods here are logarithms. A last axis of 2 holds those of a bit being 0 and being 1.
"""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats
from afdm._waveform.constellation import by_bit
from afdm._waveform.waveform import Waveform


def given_turns(waveform: Waveform, soft: Complex, variances: Floats, turns: Complex) -> Floats:
    """Return the ratios of the symbol bits alone, under one codeword's turns."""
    _, by_symbol_bit = waveform.alphabet.likelihoods(soft * turns.conj(), variances)
    return _ratios(by_symbol_bit)


def of_all_bits(waveform: Waveform, soft: Complex, variances: Floats) -> Floats:
    """Return the ratios of the symbol bits and then the index bits, with the codeword unknown.

    It sums over each group's permutations. Groups are independent, so one pass serves them all.
    """
    rows = waveform.mapping.listed("log-likelihood ratios without a codeword")
    alphabet = waveform.alphabet
    frames = len(soft)
    groups = waveform.group_count
    of_symbol_bits = np.full((frames, groups, alphabet.bits // groups, 2), -np.inf)
    of_labels = np.empty((frames, groups, len(rows)))
    for label, row in enumerate(rows):
        turns = waveform.turns_of(waveform.across_groups(row[None]))
        evidence, given_label = alphabet.likelihoods(soft * turns.conj(), variances)
        of_labels[..., label] = evidence.reshape(frames, groups, waveform.mapping.size).sum(axis=2)
        joint = given_label.reshape(of_symbol_bits.shape) + of_labels[..., label, None, None]
        np.logaddexp(of_symbol_bits, joint, out=of_symbol_bits)
    of_index_bits = by_bit(of_labels).reshape(frames, waveform.index_bits, 2)
    in_frame_order = [of_symbol_bits.reshape(frames, alphabet.bits, 2), of_index_bits]
    return _ratios(np.concatenate(in_frame_order, axis=1))


def _ratios(likelihoods: Floats) -> Floats:
    return likelihoods[..., 0] - likelihoods[..., 1]
