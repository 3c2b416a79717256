"""The squared penalties in an objective: those that the model states, and those that it hides."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._listing.penalties.lifting import Penalty, add_into, expanded
from gas._listing.penalties.square_search import find_squares
from gas._listing.solvers.program import ONE, Sum, Term, lower_bound, upper_bound
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms
from gas._model.polynomials.squares import SumOfSquares

# Cliques are taken for penalties if they explain this share of the couplings, by their size. A
# penalty must outweigh the objective to do its job, while chance cliques explain little.
_EXPLAINED = 0.5
# A square of fewer terms is as easy for a solver when it is expanded.
_FEWEST_TERMS = 3


def penalties_of(encoding: Encoding, objective: Sum, used: Sequence[int]) -> list[Penalty]:
    """The objective and the penalties are over the ``used`` bits, numbered from 0."""
    stated = list(_stated(encoding, used))
    rest = dict(objective)
    for penalty in stated:
        add_into(rest, expanded(penalty), -1)
    return [penalty for penalty in (*stated, *_hidden(rest)) if _can_vanish(penalty)]


def _can_vanish(penalty: Penalty) -> bool:
    """A square that no candidate can bring to zero states no constraint."""
    return lower_bound(penalty.deviation) <= 1 and upper_bound(penalty.deviation) >= 0


def _stated(encoding: Encoding, used: Sequence[int]) -> Iterator[Penalty]:
    cost = encoding.cost
    assert isinstance(cost, SumCost)
    place = {bit: number for number, bit in enumerate(used)}
    for weight, terms in _squares_in_bits(encoding):
        varying = {bits: Fraction(c) for bits, c in terms.items() if bits and c}
        if len(varying) < _FEWEST_TERMS or any(b not in place for bits in varying for b in bits):
            continue
        if cost.forms[0].parity and max(map(len, varying)) > 1:
            continue  # The solvers get long products of spins as parities, which would not cancel.
        # Write the square as scale·(S + shift)², where S has whole coefficients.
        unit = Fraction(
            math.gcd(*(c.numerator for c in varying.values())),
            math.lcm(*(c.denominator for c in varying.values())),
        )
        scale = encoding.sign * weight * unit**2 / cost.step
        shift = terms.get((), 0) / unit
        deviation = {Term(tuple(place[b] for b in bits)): c // unit for bits, c in varying.items()}
        # Up to a constant, that is 2·scale·S(S − 1)/2 + scale·(1 + 2·shift)·S.
        if round(2 * scale) > 0:
            yield _centred(Penalty(deviation, round(2 * scale)), round(scale * (1 + 2 * shift)))


def _squares_in_bits(encoding: Encoding) -> Iterator[tuple[Exact, Terms]]:
    yield from encoding.model.squares
    objective = encoding.model.objective
    for weight, part in objective.squares if isinstance(objective, SumOfSquares) else ():
        terms = {bits: exact(c) for bits, c in part.terms.items()}
        if not part.spin:
            yield exact(weight), terms
        elif max(map(len, terms), default=0) == 1:
            # A spin is 1 − 2·bit.
            in_bits = {bits: -2 * c for bits, c in terms.items()}
            yield exact(weight), in_bits | {(): sum(terms.values())}


def _hidden(objective: Sum) -> list[Penalty]:
    penalties = [
        Penalty({Term((bit,)): c for bit, c in clique.coefficients.items()}, clique.weight)
        for clique in find_squares(objective)
    ]
    rest = dict(objective)
    for penalty in penalties:
        add_into(rest, expanded(penalty), -1)
    if not penalties or _coupling(rest) > (1 - _EXPLAINED) * _coupling(objective):
        return []
    return list(map(_centred, penalties, _fitted_slopes(penalties, rest)))


def _coupling(objective: Sum) -> int:
    return sum(abs(c) for term, c in objective.items() if len(term.variables) > 1)


def _fitted_slopes(penalties: list[Penalty], rest: Sum) -> list[int]:
    """Share the objective's linear terms among the sums, by least squares.

    Couplings show which bits a penalty counts. Only the linear terms show what count it asks for.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import lsqr

    entries = [
        (term.variables[0], number, float(coefficient))
        for number, penalty in enumerate(penalties)
        for term, coefficient in penalty.deviation.items()
    ]
    bits, numbers, coefficients = map(np.array, zip(*entries, strict=True))
    linear = np.array([float(rest.get(Term((bit,)), 0)) for bit in range(bits.max() + 1)])
    for term, coefficient in rest.items():
        # An attraction -c·xy is c(x − y)²/2, which is never negative, less c/2 on each bit.
        if len(term.variables) == 2 and coefficient < 0:
            linear[[bit for bit in term.variables if bit < len(linear)]] += coefficient / 2
    lengths = np.sqrt(np.bincount(numbers, coefficients**2))
    matrix = coo_array((coefficients / lengths[numbers], (bits, numbers)))
    fitted = lsqr(matrix, linear, atol=0, btol=0)[0] / lengths
    return [round(slope) for slope in fitted.tolist()]


def _centred(penalty: Penalty, slope: int) -> Penalty:
    """Add ``slope`` times the sum to a penalty, by moving its zero to where it is then least."""
    shift, remainder = divmod(slope, penalty.weight)
    return Penalty(penalty.deviation | {ONE: shift}, penalty.weight, remainder)
