"""The ML metric of a full-rate frame, over its symbol bits and each group's choice.

A sample is linear in features, each a product of one symbol's bits and one indicator of its phase.
So the metric is a quadratic form in them, read off one Gram matrix.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import afdm
import gas
from problems._detection.metric_polynomial import NEGLIGIBLE_WEIGHT, Terms, significant

# The most features. Derived: their pairs make up to a million terms, as many as other detection
# objectives may have.
_MAX_FEATURES = 1400


class Placement(NamedTuple):
    """If the variable ``indicator`` is 1, ``subcarrier`` has the phase of subcarrier ``slot``."""

    subcarrier: int
    slot: int
    indicator: int


def metric_terms(
    link: afdm.Link, received: np.ndarray, channel: afdm.Channel, placements: list[Placement]
) -> Terms:
    """Return ‖r − H s‖² as terms. The symbol bits are the first variables."""
    points = afdm.constellation(link.modulation)
    monomials = list(_monomials(points))
    feature_count = len(placements) * len(monomials)
    if feature_count > _MAX_FEATURES:
        raise gas.LimitError(
            f"this frame has {feature_count:,} products of symbol bits and phases, "
            f"beyond the limit of {_MAX_FEATURES:,}",
            advice='use the detector "mmse"',
        )

    phasors = np.exp(1j * link.phases)
    responses = _responses(link, channel, phasors)
    positions = _positions_by_subcarrier(link)
    # The first feature is the constant.
    features = [frozenset[int]()]
    columns = [-received]
    for subcarrier, slot, indicator in placements:
        for bits, weight in monomials:
            variables = [positions[subcarrier][bit] for bit in bits]
            features.append(frozenset([indicator, *variables]))
            columns.append(responses[subcarrier] * phasors[slot] * weight)
    gram = (np.conj(columns) @ np.transpose(columns)).real

    kept = np.triu(significant(gram))
    compatible = _compatible(placements)
    kept[1:, 1:] &= compatible.repeat(len(monomials), axis=0).repeat(len(monomials), axis=1)
    terms: Terms = {}
    for i, j in np.argwhere(kept).tolist():
        monomial = tuple(sorted(features[i] | features[j]))
        coefficient = gram[i, j] if i == j else 2 * gram[i, j]
        terms[monomial] = terms.get(monomial, 0.0) + coefficient
    return terms


def _monomials(points: np.ndarray) -> Iterator[tuple[list[int], complex]]:
    """Expand a constellation in products of its label's bits. Yield their bits and weights."""
    width = len(points).bit_length() - 1
    weights = points.reshape((2,) * width)
    for bit in range(width):
        weights = np.diff(weights, axis=bit, prepend=0)
    for mask in np.argwhere(np.abs(weights) > NEGLIGIBLE_WEIGHT):
        yield np.flatnonzero(mask).tolist(), weights[tuple(mask)]


def _positions_by_subcarrier(link: afdm.Link) -> list[list[int]]:
    """Return where the bits of each subcarrier's label lie in a frame."""
    positions: list[list[int]] = [[] for _ in range(link.subcarriers)]
    for axis in link.axes:
        positions[axis.symbol] += axis.positions
    return [sorted(own) for own in positions]


def _responses(link: afdm.Link, channel: afdm.Channel, phasors: np.ndarray) -> np.ndarray:
    """Return the samples received for a point of 1 on each subcarrier, with no phase of its own."""
    # What each subcarrier turns the constellation by. It differs from 1 only for pi/2-BPSK.
    first_point = afdm.constellation(link.modulation)[0]
    turns = link.demodulate(link.modulate(np.zeros(link.bits_per_frame))) / first_point
    # Modulating puts codeword 0's phases on, so they are divided out first.
    sent = link.modulate_symbols(np.diag(turns / phasors[list(link.codebook[0])]))
    return sent @ link.channel_matrix(channel).T


def _compatible(placements: list[Placement]) -> np.ndarray:
    """Return which pairs of placements can both hold.

    Two indicators are never both 1 if they claim the same subcarrier or the same phase.
    """
    subcarriers, slots, indicators = np.transpose(placements)
    clash = (subcarriers[:, None] == subcarriers) | (slots[:, None] == slots)
    firsts, seconds = np.nonzero(clash & (indicators[:, None] != indicators))
    variables = indicators.max() + 1
    exclusive = np.zeros((variables, variables), bool)
    exclusive[indicators[firsts], indicators[seconds]] = True
    return ~exclusive[np.ix_(indicators, indicators)]
