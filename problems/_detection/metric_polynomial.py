"""The ML metric ‖r − C·diag(t_k)·g(b)‖² as a polynomial in spins, and as a Problem.

A 5G NR amplitude is a sum of few products of its bits' spins: one for each bit. The frame is linear
in those products, so the metric is a quadratic form in them, read off one Gram matrix.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

import gas
from problems._detection.linear_system import Floats, LinearSystem
from problems._detection.sphere_enumeration import SphereEnumeration, sphere_decoder

Monomial = tuple[int, ...]
Terms = dict[Monomial, float]

_NEGLIGIBLE = 1e-13
_MAX_TERMS = 1_000_000


def _walsh(values: Floats) -> Floats:
    """Expand a table over labels (first axis) in products of the label's spins."""
    labels = np.arange(len(values))
    return (1.0 - 2 * (np.bitwise_count(labels[:, None] & labels) & 1)) @ values / len(values)


def _selected(mask: int, positions: Monomial) -> Monomial:
    """Return the frame's bits that a mask over a label selects; the first is most significant."""
    return tuple(bit for i, bit in enumerate(positions, 1) if mask >> len(positions) - i & 1)


class _Expansion:
    """The residual as columns, one for each product of spins. The last is the empty product."""

    def __init__(self, system: LinearSystem) -> None:
        self._system = system
        parts = [
            (_selected(mask, axis.positions), number, weight)
            for number, axis in enumerate(system.axes)
            for mask, weight in enumerate(_walsh(axis.levels).tolist())
            if abs(weight) > 1e-9
        ]
        products, self._axes, self._weights = map(list, zip(*parts, strict=True))
        self.products: list[Monomial] = [*products, ()]
        index = tuple(range(system.size - system.index_bits, system.size))
        self.suffixes = [_selected(mask, index) for mask in range(len(system.turns))]

    def columns(self, codeword: int) -> Floats:
        scaled = self._system.matrix(codeword)[:, self._axes] * self._weights
        return np.column_stack([scaled, -self._system.target])

    def terms(self, codeword: int) -> Terms:
        """Return the metric over the symbol bits, with the codeword fixed."""
        columns, axes = self.columns(codeword), [*self._axes, -1]
        gram = columns.T @ columns
        terms: Terms = {(): float(gram.trace())}
        # What is structurally zero comes out as rounding noise, and would cost gates.
        scale = np.sqrt(gram.diagonal())
        first, second = np.nonzero(np.triu(np.abs(gram) > _NEGLIGIBLE * np.outer(scale, scale), 1))
        # Products from different axes never merge, so each such pair is a term.
        if np.count_nonzero(np.take(axes, first) != np.take(axes, second)) > _MAX_TERMS:
            raise gas.LimitError(
                f"the metric has more than the limit of {_MAX_TERMS:,} terms; "
                "use fewer symbols or a smaller constellation"
            )
        values = gram[first, second].tolist()
        for i, j, value in zip(first.tolist(), second.tolist(), values, strict=True):
            key = self.products[i] + self.products[j]
            if axes[i] == axes[j]:
                key = tuple(sorted(set(self.products[i]) ^ set(self.products[j])))
            terms[key] = terms.get(key, 0.0) + 2 * value
        return terms


def _terms(expansion: _Expansion) -> Terms:
    """Return the metric over a whole frame's bits, index bits last."""
    count, tables = len(expansion.suffixes), [expansion.terms(0)]
    if count == 1:
        return tables[0]
    if count * max(count, len(tables[0])) > _MAX_TERMS:
        raise gas.LimitError(
            f"one objective for all {count} codewords is beyond the limit of {_MAX_TERMS:,} terms; "
            'use fewer codewords, or problems.detection.detect with method "shared"'
        )
    tables += [expansion.terms(k) for k in range(1, count)]
    keys = list(dict.fromkeys(key for table in tables for key in table))
    values = np.array([[table.get(key, 0.0) for key in keys] for table in tables])
    expanded = _walsh(values)
    expanded[np.abs(expanded) <= _NEGLIGIBLE * np.abs(values).max(axis=0)] = 0
    return {
        key + suffix: value
        for suffix, row in zip(expansion.suffixes, expanded.tolist(), strict=True)
        for key, value in zip(keys, row, strict=True)
        if value
    }


def problem_of(
    system: LinearSystem,
    decoder: Callable[[dict[str, int]], object],
    lister: SphereEnumeration | None = None,
) -> gas.Problem:
    """Return the problem of minimising the metric, with its lister and its classical rival."""
    return gas.Problem(
        gas.Polynomial(_terms(_Expansion(system)), size=system.size, spin=True),
        decoder=decoder,
        lister=lister or SphereEnumeration(system),
        classical=partial(sphere_decoder, system),
    )
