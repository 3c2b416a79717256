"""The ML metric of a full-rate frame, over its symbol bits and each group's choice.

A sample is linear in features, each a product of one symbol's bits and one indicator of its phase.
So the metric is a quadratic form in them, read off one Gram matrix.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

import afdm
import gas

_NEGLIGIBLE = 1e-13
_MAX_FEATURES = 1400


class Option(NamedTuple):
    """If the variable ``indicator`` is 1, ``subcarrier`` has the phase of subcarrier ``slot``."""

    subcarrier: int
    slot: int
    indicator: int


def _monomials(points: np.ndarray) -> Iterator[tuple[list[int], complex]]:
    """Expand a constellation in products of its label's bits."""
    width = len(points).bit_length() - 1
    weights = points.reshape((2,) * width)
    for axis in range(width):
        weights = np.diff(weights, axis=axis, prepend=0)
    for bits in np.argwhere(np.abs(weights) > 1e-9):
        yield np.flatnonzero(bits).tolist(), weights[tuple(bits)]


def metric_terms(
    link: afdm.Link, received: np.ndarray, channel: afdm.Channel, options: list[Option]
) -> dict[tuple[int, ...], float]:
    """Return ‖r − H s‖² as terms. The symbol bits are the first variables."""
    points = afdm.constellation(link.modulation)
    width, monomials = len(points).bit_length() - 1, list(_monomials(points))
    if len(options) * len(monomials) > _MAX_FEATURES:
        raise gas.LimitError(
            f"this frame has {len(options) * len(monomials):,} products of symbol bits and phases, "
            f'beyond the limit of {_MAX_FEATURES:,}; use the detector "mmse"'
        )
    # Each subcarrier's received waveform, with codeword 0's phase taken off.
    turns = link.demodulate(link.modulate(np.zeros(link.bits_per_frame))) / points[0]
    phasors = np.exp(1j * link.phases)
    sent = link.modulate_symbols(np.diag(turns / phasors[list(link.codebook[0])]))
    faded = sent @ link.channel_matrix(channel).T
    features, columns = [frozenset[int]()], [-received]
    for (n, slot, indicator), (bits, weight) in product(options, monomials):
        features.append(frozenset([indicator, *(n * width + bit for bit in bits)]))
        columns.append(faded[n] * phasors[slot] * weight)
    gram = (np.conj(columns) @ np.transpose(columns)).real
    scale = np.sqrt(gram.diagonal())
    kept = np.triu(np.abs(gram) > _NEGLIGIBLE * np.outer(scale, scale))
    kept[1:, 1:] &= _compatible(options).repeat(len(monomials), 0).repeat(len(monomials), 1)
    terms: dict[tuple[int, ...], float] = {}
    for i, j in np.argwhere(kept).tolist():
        key = tuple(sorted(features[i] | features[j]))
        terms[key] = terms.get(key, 0.0) + gram[i, j] * (1 if i == j else 2)
    return terms


def _compatible(options: list[Option]) -> np.ndarray:
    """Two indicators are never both 1 if they claim the same subcarrier or the same phase."""
    subcarriers, slots, indicators = np.transpose(options)
    clash = (subcarriers[:, None] == subcarriers) | (slots[:, None] == slots)
    exclusive = np.zeros((indicators.max() + 1,) * 2, bool)
    first, second = np.nonzero(clash & (indicators[:, None] != indicators))
    exclusive[indicators[first], indicators[second]] = True
    return ~exclusive[np.ix_(indicators, indicators)]
