"""The parity construction: about one CX for each term and value qubit.

In spins every term is a parity p of key bits. A phase on p·v, for a value qubit v, is a rotation of
p ⊕ v, a rotation of v, and a phase on the key alone, which is dropped because uncomputing cancels
it. So the value qubits *walk*: CX gates from the key take them from one p ⊕ v to the next, and they
are rotated at each.

A step costs CX gates for each key qubit in which two parities differ. So `parity_order` puts
similar parities next to each other, and the key may first be put in its *difference basis*, where
qubit i holds b_i ⊕ b_{i−1}. There, neighbouring terms of a dense polynomial are a single CX apart.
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
from gas._circuits.parity_order import MAX_SEARCHED, order_parities, path_price
from gas._circuits.phases import Phases, phase
from gas._encoding.form import MAX_EXPANSION, Form
from gas._model.polynomials.algebra import Monomial, set_bits, subsets
from gas._model.starts.interface import CX_PER_TOFFOLI

# Arbitrary: at most so many of the lowest value qubits walk alone. Each higher one can skip only
# half as many terms.
_MAX_LONE_QUBITS = 2
# Arbitrary: a walk keeps the rotation gates of so many distinct coefficients.
_CACHED_COEFFICIENTS = 4096


@dataclass(frozen=True)
class _Walk:
    """Value qubits that go through a list of parities together.

    Attributes:
        places: Their places in the register.
        coefficients: Each parity's coefficient, times ``scale``.
        scale: The power of two that makes those integers.
        parities: The parities, in the order of the walk.
        masks: For each of those, the key qubits that make it up, by their positions in the support.
    """

    places: range
    coefficients: dict[Monomial, Any]
    scale: int
    parities: list[Monomial]
    masks: list[int]


@dataclass(frozen=True)
class _Plan:
    """Walks that take each value qubit once, with the key in its difference basis or not."""

    differences: bool
    walks: list[_Walk]

    def price(self, key_qubits: int) -> int:
        """Count the CX gates, with about one for each key qubit to change the basis either way."""
        price = sum(path_price(walk.masks, len(walk.places)) for walk in self.walks)
        if self.differences:
            price += 2 * key_qubits
        return price


def phases(form: Form, qubits: range, work: int) -> Phases:
    """Write every term as parities, by the cheapest of a few plans."""
    support = sorted({bit for monomial in form.terms for bit in monomial})
    plans = [
        *_plans(form, len(qubits), support, differences=False),
        *_plans(form, len(qubits), support, differences=True),
    ]
    plan = min(plans, key=lambda plan: plan.price(len(support)))

    basis_change = Gates()
    if plan.differences:
        for earlier, later in reversed(list(pairwise(support))):
            basis_change.cx(earlier, later)
    result = Phases(qubits, work)
    result.gates.extend(basis_change)
    for walk in plan.walks:
        _write_walk(walk, support, result)
    result.gates.extend(basis_change.inverse())
    return result


def mixed_phases(form: Form, qubits: range, work: int) -> Phases:
    """Write terms as parities up to the degree at which leaving them as products is cheaper."""
    if form.parity:
        return phases(form, qubits, work)
    cutoff = _cheapest_cutoff(form, len(qubits))
    low_terms = {monomial: c for monomial, c in form.terms.items() if len(monomial) <= cutoff}
    result = phases(Form(low_terms), qubits, work)
    for monomial, coefficient in form.terms.items():
        if len(monomial) > cutoff:
            result.add_product(monomial, coefficient)
    return result


def _cheapest_cutoff(form: Form, width: int) -> int:
    """Return the highest degree to write as parities, by estimates of the CX gates.

    A product of d bits is 2^d − 1 parities, but products may share those. So the degrees are moved
    from products to parities one at a time, while the distinct parities are counted.
    """
    term_counts = Counter(map(len, form.terms))
    product_prices = {
        degree: count * _product_price(degree, width)
        for degree, count in term_counts.items()
        if degree > 2
    }
    cutoff = 2
    if not product_prices:
        return cutoff
    parity_price = width + 2  # A step between parities that differ in two key qubits.
    parities = {part for monomial in form.terms if len(monomial) <= 2 for part in subsets(monomial)}
    best_price = len(parities) * parity_price + sum(product_prices.values())
    for degree in sorted(product_prices):
        del product_prices[degree]
        expansion = sum(count * 2**lower for lower, count in term_counts.items() if lower <= degree)
        if expansion > MAX_EXPANSION:
            return cutoff  # These could not be written as parities.
        for monomial in form.terms:
            if len(monomial) != degree:
                continue
            if max(len(parities), 2**degree - 1) * parity_price > best_price:
                return cutoff  # The parities alone cost more, and they only grow.
            parities.update(subsets(monomial))
        price = len(parities) * parity_price + sum(product_prices.values())
        if price <= best_price:
            best_price = price
            cutoff = degree
    return cutoff


def _product_price(degree: int, width: int) -> int:
    """Count the CX gates of `Phases.add_product`, which computes a product and uncomputes it."""
    toffolis = 2 * (4 * degree - 8)
    return toffolis * CX_PER_TOFFOLI + 2 * width


def _plans(form: Form, width: int, support: list[int], *, differences: bool) -> Iterator[_Plan]:
    """Yield ways to group the value qubits into walks.

    The lowest places see coefficients only modulo 2 or 4, so alone they can skip many terms.
    """
    if differences:
        # A bit is the parity of all the differences up to its own.
        bit_masks = {bit: (2 << position) - 1 for position, bit in enumerate(support)}
    else:
        bit_masks = {bit: 1 << position for position, bit in enumerate(support)}

    together = _plan_walk(form, range(width), bit_masks)
    yield _Plan(differences, [together])
    if len(together.parities) > MAX_SEARCHED:
        return
    alone = []
    for place in range(min(_MAX_LONE_QUBITS, width - 1)):
        alone.append(_plan_walk(form, range(place, place + 1), bit_masks))
        others = _plan_walk(form, range(place + 1, width), bit_masks)
        yield _Plan(differences, [*alone, others])


def _plan_walk(form: Form, places: range, bit_masks: dict[int, int]) -> _Walk:
    """Find the parities that the qubits of these places need, and put them in a cheap order."""
    modulus = 1 << places.stop
    needed = {monomial: c for monomial, c in form.terms.items() if c % modulus}
    coefficients, scale = Form(needed, parity=form.parity).parities()
    masks = {parity: reduce(xor, [bit_masks[bit] for bit in parity]) for parity in coefficients}
    ordered = order_parities(masks, len(places))
    return _Walk(places, coefficients, scale, ordered, [masks[parity] for parity in ordered])


def _write_walk(walk: _Walk, support: list[int], into: Phases) -> None:
    """Rotate the value qubits at each parity, and then step to the next, or at last to none.

    A CX leaves |+⟩ as it is, so the first parity is reached with no gates at all.
    """
    gates = into.gates
    value_qubits = [into.qubits[place] for place in walk.places]

    # Gates are reused, because adding them one at a time would be most of a large estimate.
    @lru_cache(_CACHED_COEFFICIENTS)
    def rotations_for(coefficient: float) -> tuple[Gates, list[float]]:
        half_angles = [phase(coefficient, place, walk.scale) / 2 for place in walk.places]
        rotations = Gates()
        for half_angle, qubit in zip(half_angles, value_qubits, strict=True):
            if half_angle:
                rotations.rz(-half_angle, qubit)
        return rotations, half_angles

    @cache
    def fan_out(control: int) -> Gates:
        fan = Gates()
        for qubit in value_qubits:
            fan.cx(control, qubit)
        return fan

    def step(controls: list[int]) -> None:
        """Add the parity of these key qubits to each value qubit, at the price of `step_price`."""
        if len(controls) <= 1 or len(value_qubits) <= 2:
            for control in controls:
                gates.extend(fan_out(control))
            return
        gatherer, *others = controls
        for control in others:
            gates.cx(control, gatherer)
        gates.extend(fan_out(gatherer))
        for control in others:
            gates.cx(control, gatherer)

    places = slice(walk.places.start, walk.places.stop)
    steps = pairwise([*walk.masks, 0])
    for parity, (mask, next_mask) in zip(walk.parities, steps, strict=True):
        rotations, half_angles = rotations_for(walk.coefficients[parity])
        gates.extend(rotations)
        into.pending_angles[places] = map(add, into.pending_angles[places], half_angles)
        step([support[position] for position in set_bits(mask ^ next_mask)])


def inverse_fourier(qubits: range) -> Gates:
    """The inverse Fourier transform up to phases on its output, by the same kind of walk.

    Finished qubits wait in their difference basis. The step back to the empty parity is left out:
    after the Hadamard it would be only a phase.
    """
    gates = Gates()
    basis_change = Gates()
    for place, qubit in enumerate(qubits):
        if place > 1:
            gates.cx(qubits[place - 1], qubits[place - 2])
            basis_change.cx(qubits[place - 1], qubits[place - 2])
        if place > 0:
            # The qubit's own half of each controlled phase below, all in one rotation.
            gates.rz(-math.pi / 2 * (1 - 0.5**place), qubit)
        for lower in reversed(range(place)):
            gates.cx(qubits[lower], qubit)
            gates.rz(math.pi / 2 ** (place - lower + 1), qubit)
        gates.h([qubit])
    gates.extend(basis_change.inverse())
    return gates
