"""The parity construction: about one CX for each term and value qubit.

In spins every term is a parity p, and a phase on p·v is a rotation of p ⊕ v, a rotation of v, and
a phase on the key alone, which is dropped because uncomputing cancels it. So the value qubits
walk from one parity to the next and are rotated at each. With the key register in its difference
basis (b_i ⊕ b_{i−1}), neighbouring terms of a dense polynomial are a single CX apart.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from itertools import pairwise
from operator import add, xor
from typing import Any

from gas._circuits.gates import Gates
from gas._circuits.parity_order import MAX_PLANNED, route, route_price
from gas._circuits.phases import Phases, phase
from gas._encoding.form import MAX_EXPANSION, Form
from gas._model.polynomials.algebra import Monomial, set_bits, subsets

_MOST_LONE_WALKERS = 2
_CACHED_COEFFICIENTS = 4096


@dataclass(frozen=True)
class _Walk:
    places: range
    coefficients: dict[Monomial, Any]
    multiple: int
    stops: list[Monomial]
    masks: list[int]

    @property
    def price(self) -> int:
        return route_price(self.masks, len(self.places))


def phases(form: Form, qubits: range, work: int) -> Phases:
    """Write every term as parities."""
    result = Phases(qubits, work)
    support = sorted({i for monomial in form.terms for i in monomial})
    plans = [
        (sum(walk.price for walk in walks) + 2 * len(support) * differences, differences, walks)
        for differences in (False, True)
        for walks in _plans(form, len(qubits), support, differences)
    ]
    _, differences, walks = min(plans, key=lambda plan: plan[0])
    basis = Gates()
    for earlier, later in reversed(list(pairwise(support))) if differences else ():
        basis.cx(earlier, later)
    result.gates.extend(basis)
    for walk in walks:
        _emit(walk, support, result)
    result.gates.extend(basis.inverse())
    return result


def mixed_phases(form: Form, qubits: range, work: int) -> Phases:
    """Write terms as parities up to the degree at which leaving them as products is cheaper."""
    if form.parity:
        return phases(form, qubits, work)
    cutoff = _cutoff(form, len(qubits))
    result = phases(Form({m: c for m, c in form.terms.items() if len(m) <= cutoff}), qubits, work)
    for monomial, coefficient in form.terms.items():
        if len(monomial) > cutoff:
            result.add_product(monomial, coefficient)
    return result


def _cutoff(form: Form, width: int) -> int:
    degrees = Counter(map(len, form.terms))
    # A product is computed and uncomputed, each by 4d − 8 Toffolis of 6 CX.
    as_products = {d: n * (48 * (d - 2) + 2 * width) for d, n in degrees.items() if d > 2}
    if not as_products:
        return 2
    seen = {part for monomial in form.terms if len(monomial) <= 2 for part in subsets(monomial)}
    best, cutoff = len(seen) * (width + 2) + sum(as_products.values()), 2
    for degree in sorted(as_products):
        del as_products[degree]
        if sum(count << d for d, count in degrees.items() if d <= degree) > MAX_EXPANSION:
            break  # These could not be written as parities.
        for monomial in (monomial for monomial in form.terms if len(monomial) == degree):
            if max(len(seen), 2**degree - 1) * (width + 2) > best:
                return cutoff
            seen.update(subsets(monomial))
        price = len(seen) * (width + 2) + sum(as_products.values())
        if price <= best:
            best, cutoff = price, degree
    return cutoff


def _plans(form: Form, width: int, support: list[int], differences: bool) -> Iterator[list[_Walk]]:
    """Yield ways to group the value qubits into walks.

    The lowest places see coefficients only modulo 2 or 4, so alone they can pass many terms by.
    """
    single = {i: (2 << k) - 1 if differences else 1 << k for k, i in enumerate(support)}

    def walk(places: range) -> _Walk:
        needed = {m: c for m, c in form.terms.items() if c % (1 << places.stop)}
        coefficients, multiple = Form(needed, parity=form.parity).parities()
        masks = {m: reduce(xor, [single[i] for i in m]) for m in coefficients}
        stops = route(coefficients, masks, len(places))
        return _Walk(places, coefficients, multiple, stops, [masks[stop] for stop in stops])

    lone: list[_Walk] = []
    together = walk(range(width))
    yield [together]
    if len(together.stops) <= MAX_PLANNED:
        for place in range(min(_MOST_LONE_WALKERS, width - 1)):
            lone.append(walk(range(place, place + 1)))
            yield [*lone, walk(range(place + 1, width))]


def _emit(walk: _Walk, support: list[int], into: Phases) -> None:
    """A CX leaves |+⟩ as it is, so the first parity is reached with no gates at all."""
    gates, walkers = into.gates, [into.qubits[place] for place in walk.places]

    @lru_cache(_CACHED_COEFFICIENTS)
    def turns(coefficient: float) -> tuple[Gates, list[float]]:
        halves, turning = [phase(coefficient, p, walk.multiple) / 2 for p in walk.places], Gates()
        for half, qubit in zip(halves, walkers, strict=True):
            if half:
                turning.rz(-half, qubit)
        return turning, halves

    @cache
    def fan(control: int) -> Gates:
        fanned = Gates()
        for qubit in walkers:
            fanned.cx(control, qubit)
        return fanned

    owed = slice(walk.places.start, walk.places.stop)
    for stop, (mask, following) in zip(walk.stops, pairwise([*walk.masks, 0]), strict=True):
        turning, halves = turns(walk.coefficients[stop])
        gates.extend(turning)
        into.owed[owed] = map(add, into.owed[owed], halves)
        controls = [support[k] for k in set_bits(mask ^ following)]
        gathered = controls[1:] if len(walkers) > 2 else []
        for control in gathered:
            gates.cx(control, controls[0])
        for control in controls[:1] if gathered else controls:
            gates.extend(fan(control))
        for control in gathered:
            gates.cx(control, controls[0])


def inverse_fourier(qubits: range) -> Gates:
    """The inverse Fourier transform up to phases on its output, by the same kind of walk.

    Finished qubits wait in their difference basis. The step back to the empty parity is left out:
    after the Hadamard it would be only a phase.
    """
    gates, basis = Gates(), Gates()
    for place, qubit in enumerate(qubits):
        if place > 1:
            for part in (gates, basis):
                part.cx(qubits[place - 1], qubits[place - 2])
        if place:
            gates.rz(-math.pi / 2 * (1 - 0.5**place), qubit)
        for lower in reversed(range(place)):
            gates.cx(qubits[lower], qubit)
            gates.rz(math.pi / 2 ** (place - lower + 1), qubit)
        gates.h([qubit])
    gates.extend(basis.inverse())
    return gates
