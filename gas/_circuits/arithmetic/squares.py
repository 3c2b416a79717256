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
from typing import NamedTuple

from gas._circuits.arithmetic.bit_heap import digits
from gas._circuits.arithmetic.planning import plan
from gas._circuits.arithmetic.sums import Nested, Sum, Weighted
from gas._circuits.arithmetic.workspace import ParityBit, Workspace
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._model.numbers import Exact, exact, tidy
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import tables_of
from gas._model.polynomials.squares import SumOfSquares, add_square

_MAX_SCALE = 1 << 12
_MAX_WIDTH = 62


class _Square(NamedTuple):
    """``weight``·(inner + offset)², and the weights of the inner bits and of their pairs."""

    inner: Sum
    weight: Exact
    offset: Exact

    @property
    def slope(self) -> Exact:
        return self.weight * ((1 << self.bits) - 1 + 2 * self.offset)

    @property
    def bits(self) -> int:
        return self.inner.width - self.inner.scale.bit_length() + 1

    def outer(self, scale: int) -> int:
        weight, slope = (len(digits(int(c * scale))) for c in (self.weight, self.slope))
        return math.comb(self.bits, 2) * weight + self.bits * slope

    def read(self, scale: int, workspace: Workspace, bits: list[ParityBit]) -> Weighted:
        weight, slope = int(self.weight * scale), int(self.slope * scale)
        pairs = [(a ^ b, -weight << i + j) for (i, a), (j, b) in combinations(enumerate(bits), 2)]
        return pairs + [(bit, slope << i) for i, bit in enumerate(bits) if slope]


def with_squares(encoding: Encoding, number: int, form: Form, width: int) -> Sum | None:
    """Write one of the objective's forms, without its constant, by the squares known to be in it.

    The rest is the form minus those squares, so the sum is right whatever they are. Rounded
    coefficients are no sum of squares any more: every term would be left over.
    """
    if encoding.cost.gap:
        return None
    unit = Fraction(encoding.sign) / encoding.cost.step
    kept: list[_Square] = []
    expanded: dict = {}
    constant: Exact = 0
    for weight, terms in _known(encoding, number, form.parity):
        inner, at_zero = _as_form(terms, form.parity)
        square = _square(inner, at_zero, weight * unit, form.parity)
        if square and square.inner.cost + math.comb(square.bits + 1, 2) < math.comb(len(inner), 2):
            kept.append(square)
            add_square(expanded, weight, terms, form.parity)
            constant += square.weight * square.offset**2 - weight * unit * at_zero**2
    if not kept:
        return None
    numerator, denominator = (unit * (-2 if form.parity else 1)).as_integer_ratio()
    rest = {
        monomial: Fraction(c, denominator)
        for monomial in sorted({*form.terms, *expanded} - {()})
        if (c := form.terms.get(monomial, 0) * denominator - expanded.get(monomial, 0) * numerator)
    }
    weights = [constant, *rest.values(), *(c for s in kept for c in (s.weight, s.slope))]
    scale = math.lcm(*(c.denominator for c in weights))
    if scale > _MAX_SCALE:
        return None
    whole = Form({monomial: int(c * scale) for monomial, c in rest.items()}, parity=form.parity)
    others = plan(whole, width + (scale - 1).bit_length())
    scale *= others.scale
    nested = [Nested(s.inner, partial(s.read, scale), s.outer(scale)) for s in kept]
    cost = others.cost + sum(addend.inner.cost + addend.outer for addend in nested)
    total = others.constant + int(constant * scale)
    return Sum([*nested, *others.addends], total, others.width, scale, cost)


def _known(encoding: Encoding, number: int, spin: bool) -> Iterator[tuple[Exact, dict]]:
    """Yield weights and term tables, in spins or in bits as the objective is."""
    table = tables_of(encoding.model.objective)[number]
    for weight, part in table.squares if isinstance(table, SumOfSquares) else ():
        yield exact(weight), {monomial: exact(c) for monomial, c in part.terms.items()}
    for weight, terms in encoding.model.squares:
        if spin:
            parities, multiple = Form.of(terms).parities()
            halves = {m: tidy(Fraction(-c, 2 * multiple)) for m, c in parities.items()}
            terms = halves | {(): terms.get((), 0) - sum(halves.values())}
        yield weight, terms


def _as_form(terms: Mapping[Monomial, Exact], spin: bool) -> tuple[dict[Monomial, Exact], Exact]:
    """Return the terms as parities or products, and their value where all bits are 0."""
    varying = {monomial: -2 * c if spin else c for monomial, c in terms.items() if monomial}
    return varying, sum(terms.values()) if spin else terms.get((), 0)


def _square(
    terms: dict[Monomial, Exact], at_zero: Exact, weight: Exact, spin: bool
) -> _Square | None:
    if not terms:
        return None
    step = Fraction(
        math.gcd(*(c.numerator for c in terms.values())),
        math.lcm(*(c.denominator for c in terms.values())),
    )
    units = {monomial: c // step for monomial, c in terms.items()}
    low, span = sum(c for c in units.values() if c < 0), sum(map(abs, units.values()))
    width = span.bit_length()
    if width > _MAX_WIDTH:
        return None
    centred = math.floor(at_zero / step) + (1 << width - 1)
    shift = min(max(centred, -low), (1 << width) - 1 - span - low)
    inner = plan(Form(units, parity=spin), width)
    return _Square(inner.plus(shift), tidy(weight * step**2), tidy(at_zero / step - shift))
