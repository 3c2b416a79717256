"""A user's frame, checked and written as the `LinearSystem` that AFDM and MIMO detection share."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base.sphere.system import Complex, LinearSystem, SignalSet
from problems._input.arrays import check_entries

# The most symbol bits in an objective. Arbitrary: twice what a search can take.
_MAX_SYMBOL_BITS = 2048
# The largest entry. Arbitrary, and the link's own limit: a product of four still fits a float.
_MAX_MAGNITUDE = 1e60
# Derived: so many complex numbers take 256 MiB, which is also the limit for a file of them.
_MAX_ENTRIES = 1 << 24
# The most index bits of a full-rate link whose codewords are taken one by one. Arbitrary.
_MAX_GROUP_INDEX_BITS = 10


def complex_array(values: ArrayLike | None, name: str) -> Complex:
    """Return a copy of an argument as finite complex numbers."""
    check_entries(values, name, _MAX_ENTRIES)
    try:
        array = np.array(values, complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise gas.InputError(f"{name} must be an array of numbers: {error}") from None
    if not np.isfinite(array).all():
        raise gas.InputError(f"{name} must be finite, but holds NaN or infinity")
    if np.abs(array).max(initial=0) > _MAX_MAGNITUDE:
        raise gas.LimitError(f"{name} holds a number past the limit of {_MAX_MAGNITUDE:g}")
    return array


def check_symbol_bits(link: afdm.Link) -> None:
    symbol_bits = link.bits_per_frame - link.index_bits
    if symbol_bits > _MAX_SYMBOL_BITS:
        raise gas.LimitError(
            f"the limit for a detection objective is {_MAX_SYMBOL_BITS} symbol bits, "
            f"got {symbol_bits:,}"
        )


def codewords_of(link: afdm.Link) -> range:
    """Return the numbers of a link's codewords, if they are few enough to take one by one."""
    if link.groups is not None and link.index_bits > _MAX_GROUP_INDEX_BITS:
        raise gas.LimitError(
            f"this full-rate link has {link.index_bits} index bits, and the limit for taking its "
            f"codewords one by one is {_MAX_GROUP_INDEX_BITS}",
            advice='use the detector "mmse", or for a short frame problems.permutation_detection',
        )
    return range(1 << link.index_bits)


def system_of(
    link: afdm.Link, received: ArrayLike, channel: afdm.Channel, codeword: int | None
) -> LinearSystem:
    """Return a frame's system, for one codeword or for all.

    It is written after demodulation, where each path is one entry of a row.
    """
    samples = complex_array(received, "received")
    check_symbol_bits(link)
    if samples.shape != (link.subcarriers,):
        raise gas.InputError(
            f"received must be one frame of shape ({link.subcarriers},), got {samples.shape}"
        )
    daft = link.daft_matrix()
    codewords = codewords_of(link) if codeword is None else [codeword]
    # Seen under codeword 0, any other codeword only turns each symbol.
    ones = np.ones(link.subcarriers)
    turns = link.demodulate([link.modulate_symbols(ones, k) for k in codewords])
    mixing = daft @ link.channel_matrix(channel) @ daft.conj().T
    return LinearSystem(mixing, daft @ samples, SignalSet(link.axes, turns))
