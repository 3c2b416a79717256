"""Log-likelihood ratios of a frame's bits, from symbols with independent Gaussian errors."""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats
from afdm._waveform.constellation import by_bit
from afdm._waveform.waveform import Waveform


def given_turns(waveform: Waveform, soft: Complex, variances: Floats, turns: Complex) -> Floats:
    """Return the ratios of the symbol bits alone, under one codeword's turns."""
    _, each = waveform.alphabet.likelihoods(soft * turns.conj(), variances)
    return each[..., 0] - each[..., 1]


def of_all_bits(waveform: Waveform, soft: Complex, variances: Floats) -> Floats:
    """Sum over each group's permutations. Groups are independent, so one pass serves them all."""
    rows = waveform.mapping.listed("log-likelihood ratios without a codeword")
    frames, groups, alphabet = len(soft), waveform.group_count, waveform.alphabet
    symbol_bits = np.full((frames, groups, alphabet.bits // groups, 2), -np.inf)
    labels = np.empty((frames, groups, len(rows)))
    for label, row in enumerate(rows):
        turns = waveform.turns_of(waveform.across_groups(row[None]))
        evidence, each = alphabet.likelihoods(soft * turns.conj(), variances)
        labels[..., label] = evidence.reshape(frames, groups, waveform.mapping.size).sum(axis=2)
        joint = each.reshape(symbol_bits.shape) + labels[..., label, None, None]
        np.logaddexp(symbol_bits, joint, out=symbol_bits)
    index_bits = by_bit(labels).reshape(frames, waveform.index_bits, 2)
    both = np.concatenate([symbol_bits.reshape(frames, alphabet.bits, 2), index_bits], axis=1)
    return both[..., 0] - both[..., 1]
