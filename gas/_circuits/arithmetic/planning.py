"""The cheapest addends for a polynomial's terms.

A parity of key bits is free, so products are written as parities where that adds few terms. Each
coefficient is split into signed digits. Wide digits are fewer, and the bits that share one are
counted first and multiplied by it once.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from gas._circuits.arithmetic.bit_heap import signed_digits
from gas._circuits.arithmetic.cycles import fold_cycles
from gas._circuits.arithmetic.sums import Majority, Parity, Product, Sum
from gas._encoding.form import Form
from gas._model.polynomials.algebra import Monomial, expansion_size

# These constants bound the time that planning takes. Every plan computes the same value.

# Arbitrary: digits are at most this many bits wide.
_MAX_WINDOW = 10
# Arbitrary: no wider digits are tried once the cost is this many times the least so far.
_GIVE_UP_RATIO = 1.05
# Arbitrary: terms past the second degree are tried as parities only up to this many parts.
_MAX_EXPANSION = 1 << 20
# Arbitrary: products are tried as parities only if there are at most so many for each factor.
_MAX_PARITIES_PER_FACTOR = 4

_Term = Parity | Majority | Product


class _Split(NamedTuple):
    """A form's terms times ``scale``, a power of two: some as parities, the rest as products."""

    parities: Mapping[Monomial, int]
    products: Mapping[Monomial, int]
    scale: int


class _Addends(NamedTuple):
    terms: list[_Term]
    constant: int


def plan(form: Form, width: int, *, narrow: bool = False) -> Sum:
    """Write a form's terms, without its constant. A ``narrow`` sum takes no extra column."""
    options = []
    for split in _splits(form, narrow):
        addends, constant = _in_cheapest_digits(split.parities)
        addends += [Product(monomial, c) for monomial, c in sorted(split.products.items())]
        extra_columns = split.scale.bit_length() - 1
        options.append(
            Sum(
                addends,
                constant,
                width=width + extra_columns,
                scale=split.scale,
                cost=_count_ands(addends),
            )
        )
    return min(options, key=lambda option: option.cost + option.width)


def _splits(form: Form, narrow: bool) -> Iterator[_Split]:
    """Yield the form with its terms as parities up to degree 1, up to 2, and up to its highest."""
    if form.parity:
        yield _Split(parities=form.terms, products={}, scale=1)
        return
    cutoffs = {1}
    if not narrow:
        degrees = {len(monomial) for monomial in form.terms}
        if 2 in degrees:
            cutoffs.add(2)
        cutoffs.add(max(degrees, default=1))
    for cutoff in sorted(cutoffs):
        low = {monomial: c for monomial, c in form.terms.items() if len(monomial) <= cutoff}
        if cutoff > 2 and expansion_size(low) > _MAX_EXPANSION:
            continue
        parities, scale = Form(low).parities()
        if len(parities) > _MAX_PARITIES_PER_FACTOR * sum(map(len, low)):
            continue
        high = {monomial: c * scale for monomial, c in form.terms.items() if monomial not in low}
        yield _Split(parities=parities, products=high, scale=scale)


def _in_cheapest_digits(parities: Mapping[Monomial, int]) -> _Addends:
    """Widen the digits while that pays."""
    best = _in_digits(parities, window=2)
    best_cost = _count_ands(best.terms)
    coefficient_bits = max(map(abs, parities.values()), default=0).bit_length()
    widest = min(_MAX_WINDOW, coefficient_bits + 1)
    for window in range(3, widest + 1):
        tried = _in_digits(parities, window)
        cost = _count_ands(tried.terms)
        if cost > _GIVE_UP_RATIO * best_cost:
            break
        if cost < best_cost:
            best = tried
            best_cost = cost
    return best


def _in_digits(parities: Mapping[Monomial, int], window: int) -> _Addends:
    """Split each coefficient into signed digits, and fold the parities that share one."""
    is_negated_by_weight: dict[int, dict[Monomial, bool]] = defaultdict(dict)
    for monomial, coefficient in parities.items():
        for digit in signed_digits(coefficient, window):
            is_negated_by_weight[abs(digit)][monomial] = digit < 0

    terms: list[_Term] = []
    constant = 0
    for weight in sorted(is_negated_by_weight, key=_odd_part_then_size):
        is_negated = is_negated_by_weight[weight]
        constant -= weight * sum(is_negated.values())  # −b is ¬b − 1.
        folded = fold_cycles(is_negated)
        constant += weight * folded.ones
        terms += [Parity(bit, weight) for bit in folded.singles]
        terms += [Majority(bits, 2 * weight) for bits in folded.majorities]
        terms += [Parity(bit, 2 * weight) for bit in folded.doubles]
    return _Addends(terms, constant)


def _odd_part_then_size(weight: int) -> tuple[int, int]:
    """Sort a weight just before its double, to which its carries go."""
    return weight // (weight & -weight), weight


def _count_ands(terms: Iterable[_Term]) -> int:
    """Count the ANDs that a `BitHeap` would take if ancillas never ran out."""
    bit_counts: Counter[int] = Counter()
    beginnings: set[Monomial] = set()
    majorities = 0
    for term in terms:
        bit_counts[abs(term.weight)] += 1
        if isinstance(term, Majority):
            majorities += 1
        elif isinstance(term, Product):
            lengths = range(2, len(term.monomial) + 1)
            beginnings.update(term.monomial[:length] for length in lengths)
    return majorities + len(beginnings) + _count_adders(bit_counts)


def _count_adders(bit_counts: Counter[int]) -> int:
    """Count the adders for so many bits of each weight. This uses up the counts."""
    total = 0
    for weight in sorted(bit_counts):
        bits = bit_counts.pop(weight, 0)
        while bits > 0:
            # Each adder takes two bits away, and carries one to twice the weight. The one or two
            # that remain take an adder for each digit of their weight.
            adders = (bits - 1) // 2
            remaining = bits - 2 * adders
            total += adders + remaining * len(signed_digits(weight))
            weight *= 2
            bits = bit_counts.pop(weight, 0) + adders
    return total
