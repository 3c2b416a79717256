"""The ML metric of a `LinearSystem` as a polynomial in spins, and as a Problem.

A 5G NR amplitude is a sum of few products of its bits' spins: one for each bit. The frame is linear
in those products, so the metric is a quadratic form in them, read off one Gram matrix.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import gas
from _gas_base.sphere.system import Floats, LinearSystem
from problems._detection.classical import SphereDecoder, SphereLister

Monomial = tuple[int, ...]
Terms = dict[Monomial, float]

# What is zero by structure comes out as rounding noise, and would cost gates. So a coefficient is
# dropped below this share of the numbers that made it. Arbitrary: 450 times a float's precision.
NEGLIGIBLE_SHARE = 1e-13
# The same for the expansion of a constellation, whose mean energy is 1. Arbitrary.
NEGLIGIBLE_WEIGHT = 1e-9
# The most terms in an objective. Arbitrary: they take some seconds to write.
_MAX_TERMS = 1_000_000
# Stands for the axis of the constant, which has none.
_NO_AXIS = -1


def problem_of(
    system: LinearSystem,
    decoder: Callable[[dict[str, int]], object],
    lister: SphereLister | None = None,
) -> gas.Problem:
    """Return the problem of minimising the metric, with its lister and its classical method."""
    if lister is None:
        lister = SphereLister(system)
    return gas.Problem(
        gas.Polynomial(_frame_terms(system), size=system.signals.frame_bits, spin=True),
        decoder=decoder,
        lister=lister,
        classical=SphereDecoder(system),
    )


def _frame_terms(system: LinearSystem) -> Terms:
    """Return the metric over all of a frame's bits, index bits last."""
    signals = system.signals
    count = signals.codeword_count
    residual = _Residual(system)
    first = residual.squared(0)
    if count == 1:
        return first
    if count * max(count, len(first)) > _MAX_TERMS:
        raise gas.LimitError(
            f"one objective for all {count} codewords is beyond the limit of {_MAX_TERMS:,} terms",
            advice='use fewer codewords, or problems.detection.detect with method "shared"',
        )
    by_codeword = [first, *(residual.squared(codeword) for codeword in range(1, count))]

    # Each coefficient depends on the codeword, and so is itself a polynomial in the index spins.
    monomials = list(dict.fromkeys(monomial for terms in by_codeword for monomial in terms))
    table = np.array(
        [[terms.get(monomial, 0.0) for monomial in monomials] for terms in by_codeword]
    )
    expanded = _walsh(table)
    expanded[np.abs(expanded) <= NEGLIGIBLE_SHARE * np.abs(table).max(axis=0)] = 0

    index_positions = tuple(range(signals.frame_bits - signals.index_bits, signals.frame_bits))
    frame_terms: Terms = {}
    for mask, coefficients in enumerate(expanded.tolist()):
        index_spins = _selected(mask, index_positions)
        for monomial, coefficient in zip(monomials, coefficients, strict=True):
            if coefficient:
                frame_terms[monomial + index_spins] = coefficient
    return frame_terms


class _Residual:
    """H x − r in real numbers, as a column for each product of spins. The last is the constant."""

    def __init__(self, system: LinearSystem) -> None:
        self._system = system
        self._products: list[Monomial] = []
        self._axes: list[int] = []
        self._weights: list[float] = []
        for number, axis in enumerate(system.signals.axes):
            for mask, weight in enumerate(_walsh(axis.amplitudes).tolist()):
                if abs(weight) > NEGLIGIBLE_WEIGHT:
                    self._products.append(_selected(mask, axis.positions))
                    self._axes.append(number)
                    self._weights.append(weight)

    def _columns(self, codeword: int) -> Floats:
        mixing, received, signals = self._system
        by_axis = mixing[:, signals.symbols] * signals.directions[codeword]
        real_matrix = np.concatenate([by_axis.real, by_axis.imag])
        real_received = np.concatenate([received.real, received.imag])
        return np.column_stack([real_matrix[:, self._axes] * self._weights, -real_received])

    def squared(self, codeword: int) -> Terms:
        """Return the metric over the symbol bits, with the codeword fixed."""
        products = [*self._products, ()]
        axes = [*self._axes, _NO_AXIS]
        columns = self._columns(codeword)
        gram = columns.T @ columns
        firsts, seconds = np.nonzero(np.triu(significant(gram), 1))
        # Products from different axes never merge, so each such pair is a term.
        if np.count_nonzero(np.take(axes, firsts) != np.take(axes, seconds)) > _MAX_TERMS:
            raise gas.LimitError(
                f"the metric has more than the limit of {_MAX_TERMS:,} terms",
                advice="use fewer symbols or a smaller constellation",
            )

        # A spin's square is 1. So the diagonal is a constant, and a spin in both factors drops out.
        terms: Terms = {(): float(gram.trace())}
        entries = gram[firsts, seconds].tolist()
        for i, j, entry in zip(firsts.tolist(), seconds.tolist(), entries, strict=True):
            if axes[i] == axes[j]:
                monomial = tuple(sorted(set(products[i]) ^ set(products[j])))
            else:
                monomial = products[i] + products[j]
            terms[monomial] = terms.get(monomial, 0.0) + 2 * entry
        return terms


def significant(gram: Floats) -> np.ndarray:
    """Return which entries of a Gram matrix are more than rounding noise."""
    norms = np.sqrt(gram.diagonal())
    return np.abs(gram) > NEGLIGIBLE_SHARE * np.outer(norms, norms)


def _walsh(values: Floats) -> Floats:
    """Expand a table over labels (first axis) in products of the label's spins, by their mask."""
    labels = np.arange(len(values))
    parities = np.bitwise_count(labels[:, None] & labels) & 1
    return (1.0 - 2 * parities) @ values / len(values)


def _selected(mask: int, positions: Monomial) -> Monomial:
    """Return the positions that a mask over a label selects. The first is most significant."""
    last = len(positions) - 1
    return tuple(position for i, position in enumerate(positions) if (mask >> (last - i)) & 1)
