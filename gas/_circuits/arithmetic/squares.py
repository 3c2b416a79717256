"""Squared sums kept as such: add up the sum, then square its few bits.

With u = Σ 2^i u_i on l bits, (u + d)² = d² + (2^l − 1 + 2d)·u − Σ_{i<j} 2^(i+j) (u_i ⊕ u_j). So the
square takes l(l − 1)/2 parities, and little more if d puts the middle of u's range at zero.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from gas._circuits.arithmetic.bit_heap import signed_digits
from gas._circuits.arithmetic.planning import plan
from gas._circuits.arithmetic.sums import Nested, Sum, WeightedBits
from gas._circuits.arithmetic.workspace import ParityBit, Workspace
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._encoding.options import MAX_VALUE_QUBITS
from gas._model.numbers import Exact, exact, tidy
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import tables_of
from gas._model.polynomials.squares import SumOfSquares, add_square

# Arbitrary: squares are given up if their weights need a larger common denominator than this, which
# would add over 12 columns to the sum.
_MAX_SCALE = 1 << 12


class _Square(NamedTuple):
    """``weight``·(u + ``offset``)², where u is the value of ``inner`` and is never negative."""

    inner: Sum
    weight: Exact
    offset: Exact

    @property
    def bits(self) -> int:
        """The length l of u."""
        return self.inner.width - (self.inner.scale.bit_length() - 1)

    @property
    def slope(self) -> Exact:
        """The coefficient of u in the identity above."""
        return self.weight * ((1 << self.bits) - 1 + 2 * self.offset)

    @property
    def cost(self) -> float:
        """About its ANDs: those of the inner sum, and one for each of its bits and their pairs."""
        return self.inner.cost + math.comb(self.bits + 1, 2)

    def as_addend(self, scale: int) -> Nested:
        """Return ``scale`` times the square, without its constant ``weight``·``offset``²."""
        weight = int(self.weight * scale)
        slope = int(self.slope * scale)
        for_pairs = math.comb(self.bits, 2) * len(signed_digits(weight))
        for_bits = self.bits * len(signed_digits(slope))
        return Nested(self.inner, partial(_squared_bits, weight, slope), for_pairs + for_bits)


def _squared_bits(
    weight: int, slope: int, workspace: Workspace, bits: list[ParityBit]
) -> WeightedBits:
    """Apply the identity above to the bits of u. It takes no gate."""
    weighted = []
    for (i, first), (j, second) in combinations(enumerate(bits), 2):
        weighted.append((first ^ second, -weight << (i + j)))
    if slope:
        weighted += [(bit, slope << i) for i, bit in enumerate(bits)]
    return weighted


def plan_with_squares(encoding: Encoding, number: int, form: Form, width: int) -> Sum | None:
    """Write the objective's form of that number, without its constant, by its known squares.

    The rest is the form minus those squares, so the sum is right whatever they are. Returns None if
    no square is worth keeping.
    """
    if encoding.cost.gap:
        return None  # Rounded coefficients are no sum of squares: every term would be left over.
    to_register_units = Fraction(encoding.sign) / encoding.cost.step
    squares: list[_Square] = []
    expanded: dict[Monomial, Any] = {}
    constant: Exact = 0
    for weight, terms in _known_squares(encoding, number, spin=form.parity):
        inner = _as_form(terms, spin=form.parity)
        register_weight = weight * to_register_units
        square = _plan_square(inner, register_weight)
        expanded_cost = math.comb(len(inner.terms), 2)
        if square is None or square.cost >= expanded_cost:
            continue
        squares.append(square)
        add_square(expanded, weight, terms, form.parity)
        # The form's terms are 0 where all bits are, so the square's value there is taken off.
        constant += square.weight * square.offset**2 - register_weight * inner.constant**2
    if not squares:
        return None
    rest = _left_over(form, expanded, to_register_units)
    return _joined(squares, Form(rest, constant, form.parity), width)


def _known_squares(encoding: Encoding, number: int, *, spin: bool) -> Iterator[tuple[Exact, dict]]:
    """Yield weights and term tables, in spins or in bits as the objective is."""
    table = tables_of(encoding.model.objective)[number]
    if isinstance(table, SumOfSquares):
        for weight, part in table.squares:
            yield exact(weight), {monomial: exact(c) for monomial, c in part.terms.items()}
    for weight, terms in encoding.model.squares:
        yield weight, _in_spins(terms) if spin else terms


def _in_spins(terms: Mapping[Monomial, Exact]) -> dict[Monomial, Exact]:
    """Rewrite products of bits as products of spins. A parity is (1 − its spins' product)/2."""
    parities, scale = Form.of(terms).parities()
    spins = {monomial: tidy(Fraction(-c, 2 * scale)) for monomial, c in parities.items()}
    return spins | {(): terms.get((), 0) - sum(spins.values())}


def _as_form(terms: Mapping[Monomial, Exact], *, spin: bool) -> Form:
    """Return a term table as a form, whose constant is its value where all bits are 0."""
    varying = {monomial: c for monomial, c in terms.items() if monomial}
    if not spin:
        return Form(varying, terms.get((), 0))
    parities = {monomial: -2 * c for monomial, c in varying.items()}
    return Form(parities, sum(terms.values()), parity=True)


def _plan_square(inner: Form, weight: Exact) -> _Square | None:
    """Write weight·inner² with an integer u, or return None if u is constant or too long."""
    if not inner.terms:
        return None
    step = Fraction(
        math.gcd(*(c.numerator for c in inner.terms.values())),
        math.lcm(*(c.denominator for c in inner.terms.values())),
    )
    integer_terms = {monomial: c // step for monomial, c in inner.terms.items()}
    low = sum(c for c in integer_terms.values() if c < 0)
    high = sum(c for c in integer_terms.values() if c > 0)
    width = (high - low).bit_length()
    if width > MAX_VALUE_QUBITS:
        return None

    # u is those terms plus a shift. The best shift makes the slope least, but u must fit its bits.
    constant = inner.constant / step
    best_shift = math.floor(constant) + (1 << (width - 1))
    least_shift = -low
    most_shift = (1 << width) - 1 - high
    shift = min(max(best_shift, least_shift), most_shift)
    shifted = plan(Form(integer_terms, parity=inner.parity), width).plus(shift)
    return _Square(shifted, weight=tidy(weight * step**2), offset=tidy(constant - shift))


def _left_over(
    form: Form, expanded: Mapping[Monomial, Exact], to_register_units: Fraction
) -> dict[Monomial, Fraction]:
    """Return the form's terms minus the expanded squares, which are in the objective's units."""
    factor = -2 * to_register_units if form.parity else to_register_units
    # Most terms cancel, and integers show that far more quickly than fractions.
    numerator, denominator = factor.as_integer_ratio()
    rest = {}
    for monomial in sorted({*form.terms, *expanded} - {()}):
        in_form = form.terms.get(monomial, 0) * denominator
        in_squares = expanded.get(monomial, 0) * numerator
        if in_form != in_squares:
            rest[monomial] = Fraction(in_form - in_squares, denominator)
    return rest


def _joined(squares: list[_Square], rest: Form, width: int) -> Sum | None:
    """Return one sum of the squares and the rest, scaled so that all its weights are integers."""
    weights = [rest.constant, *rest.terms.values()]
    for square in squares:
        weights += [square.weight, square.slope]
    denominator = math.lcm(*(weight.denominator for weight in weights))
    if denominator > _MAX_SCALE:
        return None
    integer_terms = {monomial: int(c * denominator) for monomial, c in rest.terms.items()}
    extra_columns = (denominator - 1).bit_length()
    others = plan(Form(integer_terms, parity=rest.parity), width + extra_columns)

    scale = denominator * others.scale
    nested = [square.as_addend(scale) for square in squares]
    nested_cost = sum(addend.inner.cost + addend.reader_ancillas for addend in nested)
    return Sum(
        addends=[*nested, *others.addends],
        constant=others.constant + int(rest.constant * scale),
        width=others.width,
        scale=scale,
        cost=others.cost + nested_cost,
    )
