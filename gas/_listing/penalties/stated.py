"""The penalties that a model states as squares, in a sympy objective or a SumOfSquares."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._listing.penalties.penalty import Penalty, centred_penalty
from gas._listing.solvers.program import Term
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms
from gas._model.polynomials.squares import SumOfSquares

# A square of fewer terms is as easy for a solver when it is expanded. Arbitrary: two terms give
# only one product.
_MIN_TERMS = 3


def stated_penalties(encoding: Encoding, used: Sequence[int]) -> Iterator[Penalty]:
    """Yield the model's squares in the register's units, over the used bits numbered from 0."""
    cost = encoding.cost
    assert isinstance(cost, SumCost)
    number_of = {bit: number for number, bit in enumerate(used)}
    for weight, terms in _squares_in_bits(encoding):
        varying = {bits: Fraction(c) for bits, c in terms.items() if bits and c}
        if len(varying) < _MIN_TERMS:
            continue
        if any(bit not in number_of for bits in varying for bit in bits):
            continue
        if cost.forms[0].parity and max(map(len, varying)) > 1:
            continue  # The solvers get long products of spins as parities, which would not cancel.

        # Write the square as scale·(S + shift)², where S has integer coefficients.
        unit = _common_divisor(varying.values())
        scale = encoding.sign * weight * unit**2 / cost.step
        shift = terms.get((), 0) / unit
        total = {
            Term(tuple(number_of[bit] for bit in bits)): c // unit for bits, c in varying.items()
        }
        # Up to a constant, that is 2·scale·S(S − 1)/2 + scale·(1 + 2·shift)·S.
        penalty_weight = round(2 * scale)
        if penalty_weight > 0:
            yield centred_penalty(total, penalty_weight, slope=round(scale * (1 + 2 * shift)))


def _common_divisor(fractions: Collection[Fraction]) -> Fraction:
    """Return the largest fraction of which all these are integer multiples."""
    numerator = math.gcd(*(fraction.numerator for fraction in fractions))
    denominator = math.lcm(*(fraction.denominator for fraction in fractions))
    return Fraction(numerator, denominator)


def _squares_in_bits(encoding: Encoding) -> Iterator[tuple[Exact, Terms]]:
    """Yield each square's weight, and the polynomial that is squared."""
    yield from encoding.model.squares
    objective = encoding.model.objective
    if not isinstance(objective, SumOfSquares):
        return
    for weight, squared in objective.squares:
        terms = {bits: exact(c) for bits, c in squared.terms.items()}
        degree = max(map(len, terms), default=0)
        if not squared.spin:
            yield exact(weight), terms
        elif degree == 1:
            # A spin is 1 − 2·bit.
            in_bits = {bits: -2 * c for bits, c in terms.items()}
            in_bits[()] = sum(terms.values())
            yield exact(weight), in_bits
