"""A frame's symbols as real amplitudes. A rectangular constellation is a sum of two of them."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import afdm
import gas

MAX_SYMBOL_BITS = 2048


class Axis(NamedTuple):
    """The bits at ``positions`` pick one of ``levels``; a symbol gains it times ``direction``."""

    symbol: int
    direction: complex
    levels: NDArray[np.float64]
    positions: tuple[int, ...]


def label_bits(labels: NDArray[np.integer], width: int) -> NDArray[np.uint8]:
    """Write labels as bits on a new last axis, most significant first."""
    return (labels[..., None] >> np.arange(width)[::-1] & 1).astype(np.uint8)


@lru_cache(maxsize=8)
def axes_of(link: afdm.Link) -> tuple[Axis, ...]:
    """Read the axes off what a link sends, so that turned and mixed constellations need no case.

    As in TS 38.211, a symbol's even bits give one axis and its odd bits the other.
    """
    size = link.bits_per_frame - link.index_bits
    if size > MAX_SYMBOL_BITS:
        raise gas.LimitError(
            f"the limit for a detection objective is {MAX_SYMBOL_BITS} symbol bits, got {size:,}"
        )

    def symbols(bits: NDArray[np.uint8]) -> NDArray[np.complex128]:
        return link.demodulate(link.modulate(np.pad(bits, [(0, 0), (0, link.index_bits)])))

    flipped = symbols(np.eye(size + 1, size, -1, np.uint8))
    owners = np.abs(flipped[1:] - flipped[0]).argmax(axis=1)
    groups = [
        (symbol, positions)
        for symbol in range(link.subcarriers)
        for parity in (0, 1)
        if (positions := tuple(np.flatnonzero(owners == symbol)[parity::2].tolist()))
    ]
    labels = np.arange(1 << max(len(positions) for _, positions in groups))
    probes = np.zeros((2, len(labels), size), np.uint8)
    parities = [int(i > 0 and groups[i - 1][0] == symbol) for i, (symbol, _) in enumerate(groups)]
    for parity, (_, positions) in zip(parities, groups, strict=True):
        probes[parity][:, positions] = label_bits(labels, len(positions))
    sent, axes = [symbols(probe) for probe in probes], []
    for parity, (symbol, positions) in zip(parities, groups, strict=True):
        points = sent[parity][: 1 << len(positions), symbol]
        points = points - points.mean()
        direction = complex(points[0] / abs(points[0]))
        axes.append(Axis(symbol, direction, (points / direction).real, positions))
    return tuple(axes)
