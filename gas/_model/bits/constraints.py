"""Constraints on bits, with integer coefficients."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, add_into
from gas._model.polynomials.candidates import Bits


def ones_of(bits: Bits) -> set[int]:
    """Return the positions of the bits that are set."""
    return set(bits.nonzero()[0].tolist())


def value_on(terms: Mapping[Monomial, Exact], ones: set[int]) -> Exact:
    """Evaluate a polynomial in bits exactly, given which bits are set."""
    return sum(c for monomial, c in terms.items() if ones.issuperset(monomial))


@dataclass(frozen=True, eq=False)
class Constraint:
    """An integer polynomial that is at most zero, or as an ``equality`` within ``margin`` of it."""

    terms: dict[Monomial, int]
    equality: bool
    margin: int = 0

    def holds(self, ones: set[int]) -> bool:
        value = value_on(self.terms, ones)
        if self.equality:
            return -self.margin <= value <= self.margin
        return value <= 0

    def sides(self) -> list[Constraint]:
        """Return the same condition as constraints with no margin."""
        if not self.margin:
            return [self]
        sides = []
        for sign in (1, -1):
            terms = {monomial: sign * c for monomial, c in self.terms.items()}
            terms[()] = terms.get((), 0) - self.margin
            sides.append(Constraint(terms, equality=False))
        return sides

    @property
    def is_constant(self) -> bool:
        return not any(monomial for monomial in self.terms)

    @property
    def always_holds(self) -> bool:
        """Whether its coefficients alone show that it cannot be broken."""
        if self.equality:
            return sum(map(abs, self.terms.values())) <= self.margin
        return sum(c for monomial, c in self.terms.items() if c > 0 or not monomial) <= 0


NEVER = Constraint({(): 1}, equality=False)


def constraint_of(row: Relation, ring: Ring) -> Constraint:
    """Scale a row over bits to coprime integers.

    An exact row keeps its feasible set. One with slack may be rounded, so that whatever is within
    half the slack still holds, and nothing beyond the slack does.
    """
    terms, margin = _in_integers(row)
    if row.operator == "==":
        if margin:
            integers = {monomial: int(c) for monomial, c in terms.items()}
            return Constraint(integers, equality=True, margin=margin)
        return _in_lowest_terms(terms, equality=True)

    if row.operator == "!=":  # |p| > margin, or (margin + 1)² − p² ≤ 0.
        terms = add_into({(): (margin + 1) ** 2}, ring.multiply(terms, terms), -1)
    elif row.operator == "<":
        add_into(terms, {(): margin + 1})
    else:
        add_into(terms, {(): -margin})
    return _in_lowest_terms(terms, equality=False)


def _in_integers(row: Relation) -> tuple[Terms, int]:
    """Return a multiple of a row's polynomial with integer coefficients, and its slack there."""
    multiple: Exact = math.lcm(*(c.denominator for c in row.terms.values()))
    margin = math.floor(row.slack * multiple)
    # Rounding n terms moves the value by at most n/2. With a slack of 2n to 4n units, that is at
    # most a quarter of it, so a margin of three quarters keeps the promise on both sides.
    least_slack = 2 * len(row.terms)
    if margin > 2 * least_slack:  # The exact multiple is larger than it needs to be.
        multiple = _power_of_two_above(Fraction(least_slack) / row.slack)
        margin = math.floor(row.slack * multiple * 3 / 4)
    rounded = {monomial: round(c * multiple) for monomial, c in row.terms.items()}
    return add_into({}, rounded), margin


def _in_lowest_terms(terms: Terms, equality: bool) -> Constraint:
    """Divide by the coefficients' greatest common divisor. The constant is rounded up."""
    constant = int(terms.get((), 0))
    coefficients = {monomial: int(c) for monomial, c in terms.items() if monomial}
    divisor = max(1, math.gcd(*coefficients.values()))
    if equality and constant % divisor != 0:
        return NEVER
    reduced = {monomial: c // divisor for monomial, c in coefficients.items()}
    reduced_constant = -(-constant // divisor)
    if reduced_constant != 0:
        reduced[()] = reduced_constant
    return Constraint(reduced, equality)


def _power_of_two_above(value: Fraction) -> Fraction:
    power = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    return power if power > value else 2 * power
