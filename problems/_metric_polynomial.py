"""The ML metric ‖r − H A_k^H g(b)‖² as a polynomial in spins.

A 5G NR symbol is a sum of few products of its bits' spins: log2 M of them. The frame is linear in
those products, so the metric is a quadratic form in them, read off one Gram matrix.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import afdm
import gas

Terms = dict[tuple[int, ...], float]

_NEGLIGIBLE = 1e-13
_MAX_PRODUCTS = 2048
_MAX_TERMS = 1_000_000


def _walsh(values: np.ndarray) -> np.ndarray:
    """Expand a table over labels (first axis) in products of the label's spins."""
    labels = np.arange(len(values))
    return (1.0 - 2 * (np.bitwise_count(labels[:, None] & labels) & 1)) @ values / len(values)


def _positions(mask: int, width: int, first: int) -> tuple[int, ...]:
    """Return the frame's bits that a mask over a label selects; the first is most significant."""
    return tuple(first + i for i in range(width) if mask >> width - 1 - i & 1)


def _frame(link: afdm.Link, received: Any) -> np.ndarray:
    samples = np.asarray(received, complex)
    if samples.shape != (link.subcarriers,):
        raise gas.InputError(
            f"received must be one frame of shape ({link.subcarriers},), got {samples.shape}"
        )
    if not np.isfinite(samples).all():
        raise gas.InputError("the received samples must be finite, but hold NaN or infinity")
    return samples


def for_codeword(link: afdm.Link, received: Any, channel: afdm.Channel, codeword: int) -> Terms:
    """Return the metric over the symbol bits, with the codeword fixed."""
    samples, points = _frame(link, received), afdm.constellation(link.modulation)
    width, weights = len(points).bit_length() - 1, _walsh(points)
    if link.subcarriers * width > _MAX_PRODUCTS:
        raise gas.LimitError(f"the limit for a detection objective is {_MAX_PRODUCTS} symbol bits")
    masks = np.flatnonzero(np.abs(weights) > 1e-9).tolist()
    mixing = link.channel_matrix(channel) @ link.daft_matrix(codeword).conj().T
    if link.modulation == "pi/2-bpsk":
        mixing[:, 1::2] *= 1j
    products = [_positions(m, width, n * width) for n in range(link.subcarriers) for m in masks]
    # The received frame enters as the column of the empty product.
    columns = np.column_stack([np.kron(mixing, weights[masks]), -samples])
    products.append(())
    gram = (columns.conj().T @ columns).real
    terms: Terms = {(): float(gram.trace())}
    # What is structurally zero comes out as rounding noise, and would cost gates.
    scale = np.sqrt(gram.diagonal())
    first, second = np.nonzero(np.triu(np.abs(gram) > _NEGLIGIBLE * np.outer(scale, scale), 1))
    for i, j, value in zip(
        first.tolist(), second.tolist(), gram[first, second].tolist(), strict=True
    ):
        key = products[i] + products[j]
        if i // width == j // width:
            key = tuple(sorted(set(products[i]) ^ set(products[j])))
        terms[key] = terms.get(key, 0.0) + 2 * value
    return terms


def for_all_codewords(link: afdm.Link, received: Any, channel: afdm.Channel) -> Terms:
    """Return the metric over a whole frame's bits, index bits last."""
    count = len(link.codebook)
    tables = [for_codeword(link, received, channel, 0)]
    if count * max(count, len(tables[0])) > _MAX_TERMS:
        raise gas.LimitError(
            f"one objective for all {count} codewords is beyond the limit of {_MAX_TERMS:,} terms; "
            'use method "shared"'
        )
    tables += [for_codeword(link, received, channel, k) for k in range(1, count)]
    keys = list(dict.fromkeys(key for table in tables for key in table))
    values = np.array([[table.get(key, 0.0) for key in keys] for table in tables])
    expanded = _walsh(values)
    expanded[np.abs(expanded) <= _NEGLIGIBLE * np.abs(values).max(axis=0)] = 0
    width = count.bit_length() - 1
    suffixes = [_positions(mask, width, link.bits_per_frame - width) for mask in range(count)]
    return {
        key + suffix: value
        for suffix, row in zip(suffixes, expanded.tolist(), strict=True)
        for key, value in zip(keys, row, strict=True)
        if value
    }
