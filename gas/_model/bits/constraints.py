"""Constraints on bits, with integer coefficients."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, add_into
from gas._model.polynomials.objectives import Bits


def ones_of(bits: Bits) -> set[int]:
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
        return -self.margin <= value <= self.margin if self.equality else value <= 0

    def sides(self) -> list[Constraint]:
        """Return the same condition as constraints with no margin."""
        if not self.margin:
            return [self]
        signed = ({m: sign * c for m, c in self.terms.items()} for sign in (1, -1))
        return [Constraint(t | {(): t.get((), 0) - self.margin}, False) for t in signed]

    @property
    def always_holds(self) -> bool:
        if self.equality:
            return sum(map(abs, self.terms.values())) <= self.margin
        return sum(c for monomial, c in self.terms.items() if c > 0 or not monomial) <= 0


NEVER = Constraint({(): 1}, equality=False)


def constraint_of(row: Relation, ring: Ring) -> Constraint:
    """Scale a row over bits to coprime integers.

    An exact row keeps its feasible set. One with slack may be rounded, so that whatever is within
    half the slack still holds, and nothing beyond the slack does.
    """
    multiple: Exact = math.lcm(*(c.denominator for c in row.terms.values()))
    room = math.floor(row.slack * multiple)
    if room > 4 * len(row.terms):
        multiple = _power_of_two_above(Fraction(2 * len(row.terms)) / row.slack)
        room = math.floor(row.slack * multiple * 3 / 4)
    terms: Terms = add_into({}, {m: round(c * multiple) for m, c in row.terms.items()})
    if row.operator == "!=":
        terms = add_into({(): (room + 1) ** 2}, ring.multiply(terms, terms), -1)
    elif row.operator != "==":
        add_into(terms, {(): room + 1 if row.operator == "<" else -room})
    elif room:
        return Constraint({monomial: int(c) for monomial, c in terms.items()}, True, room)
    equality = row.operator == "=="
    constant = int(terms.pop((), 0))
    divisor = math.gcd(*(int(c) for c in terms.values())) or 1
    if equality and constant % divisor:
        return NEVER
    reduced = {monomial: int(c) // divisor for monomial, c in terms.items()}
    if offset := -(-constant // divisor):
        reduced[()] = offset
    return Constraint(reduced, equality)


def _power_of_two_above(value: Fraction) -> Fraction:
    power = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    return power if power > value else 2 * power
