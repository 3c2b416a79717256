"""The cheapest addends for a polynomial's terms.

A parity of key bits is free, so products are written as parities where that adds few terms. Each
coefficient is split into signed digits. Wide digits are fewer, and the bits that share one are
counted first and multiplied by it once.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from gas._circuits.arithmetic.bit_heap import digits
from gas._circuits.arithmetic.cycles import fold_cycles
from gas._circuits.arithmetic.sums import Addend, Majority, Parity, Product, Sum
from gas._encoding.form import Form
from gas._model.polynomials.algebra import Monomial, expansion_size

_WIDEST_WINDOW = 10
_MOST_EXPANDED = 1 << 20


def plan(form: Form, width: int, *, narrow: bool = False) -> Sum:
    """Write a form's terms, without its constant. A ``narrow`` sum takes no extra column."""
    options = []
    for parities, products, scale in _splits(form, narrow):
        addends, constant = _parities(parities)
        addends += [Product(monomial, c) for monomial, c in sorted(products.items())]
        options.append(
            Sum(addends, constant, width + scale.bit_length() - 1, scale, _cost(addends))
        )
    return min(options, key=lambda option: option.cost + option.width)


def _splits(form: Form, narrow: bool) -> Iterator[tuple[dict, dict, int]]:
    """Yield terms as parities and as products, both times a power of two, and that power."""
    if form.parity:
        yield form.terms, {}, 1
        return
    degrees = {len(monomial) for monomial in form.terms}
    for cutoff in sorted({1} if narrow else {1, 2, max(degrees, default=1)} & {1, *degrees}):
        low = {monomial: c for monomial, c in form.terms.items() if len(monomial) <= cutoff}
        if cutoff <= 2 or expansion_size(low) <= _MOST_EXPANDED:
            parities, scale = Form(low).parities()
            if len(parities) <= 4 * sum(map(len, low)):
                high = {m: c * scale for m, c in form.terms.items() if len(m) > cutoff}
                yield parities, high, scale


def _parities(terms: Mapping[Monomial, int]) -> tuple[list[Addend], int]:
    """Widen the digits while that pays."""
    best = _in_digits(terms, 2)
    least, longest = _cost(best[0]), max(map(abs, terms.values()), default=0).bit_length()
    for window in range(3, min(_WIDEST_WINDOW, longest + 1) + 1):
        tried = _in_digits(terms, window)
        if (cost := _cost(tried[0])) > 1.05 * least:
            break
        if cost < least:
            best, least = tried, cost
    return best


def _in_digits(terms: Mapping[Monomial, int], window: int) -> tuple[list[Addend], int]:
    negative: dict[int, dict[Monomial, bool]] = defaultdict(dict)
    for monomial, coefficient in terms.items():
        for part in digits(coefficient, window):
            negative[abs(part)][monomial] = part < 0
    addends: list[Addend] = []
    constant = 0
    for weight in sorted(negative, key=lambda weight: (weight // (weight & -weight), weight)):
        # −b is ¬b − 1.
        singles, majorities, doubles, ones = fold_cycles(negative[weight])
        constant += weight * (ones - sum(negative[weight].values()))
        addends += [Parity(bit, weight) for bit in singles]
        addends += [Majority(bits, 2 * weight) for bits in majorities]
        addends += [Parity(bit, 2 * weight) for bit in doubles]
    return addends, constant


def _cost(addends: Iterable[Addend]) -> float:
    """Count the ANDs as if ancillas never ran out."""
    heights: Counter[int] = Counter()
    prefixes: set[Monomial] = set()
    cost = 0
    for addend in addends:
        if isinstance(addend, Product):
            prefixes.update(addend.monomial[:k] for k in range(2, len(addend.monomial) + 1))
        cost += isinstance(addend, Majority)
        heights[abs(getattr(addend, "weight", 0))] += 1
    for weight in sorted(heights):
        while height := heights.pop(weight, 0):
            adders = (height - 1) // 2
            cost += adders + (height - 2 * adders) * len(digits(weight))
            weight *= 2
            heights[weight] += adders
    return cost + len(prefixes)
