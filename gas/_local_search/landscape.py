"""A problem as arrays, from which the kernels read what flipping a bit would change.

The objective and each constraint are rows: polynomials whose value should lie between a floor and a
ceiling. The energy is the weighted sum of how far each row lies outside its range. Values are
floats, so whatever the kernels find must be evaluated again in exact integers.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._encoding.form import Form
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]

# Wider constraints are scaled down to this many bits, so that none overflows a float.
_WIDEST_ROW = 64


class Lists(NamedTuple):
    """Lists of integers, end to end. List i is ``entries[starts[i]:starts[i + 1]]``."""

    starts: Indices
    entries: Indices


def packed(lists: Sequence[Sequence[int]]) -> Lists:
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
    return Lists(starts, np.fromiter(chain.from_iterable(lists), np.int64))


class Row(NamedTuple):
    """A polynomial that should lie between a floor and a ceiling."""

    products: dict[Monomial, float]
    parities: dict[Monomial, float]
    constant: float
    floor: float
    ceiling: float

    @property
    def typical_coefficient(self) -> float:
        sizes = [abs(c) for c in chain(self.products.values(), self.parities.values())]
        return sum(sizes) / len(sizes) if sizes else 1.0


def objective_row(form: Form) -> Row:
    """The ceiling is below every value, so that any fall in the objective lowers the energy."""
    short = Form({bits: c for bits, c in form.terms.items() if len(bits) <= 2}, 0, form.parity)
    long = {bits: c for bits, c in form.terms.items() if len(bits) > 2}
    # The kernels are quickest on products of two bits, so short parities are written as those.
    products, parities = (short.products(), long) if form.parity else (form.terms, {})
    return Row(products, parities, form.constant, -math.inf, -form.magnitude)


def constraint_row(constraint: Constraint) -> Row:
    form = Form.of(constraint.terms)
    divisor = 1 << max(0, form.magnitude.bit_length() - _WIDEST_ROW)
    products = {bits: c / divisor for bits, c in form.terms.items()}
    margin = constraint.margin / divisor
    floor = -margin if constraint.equality else -math.inf
    return Row(products, {}, form.constant / divisor, floor, margin)


class Landscape(NamedTuple):
    """A bit has a slot for each row that it occurs in. The first rows are the objective's."""

    objective_rows: int
    floors: Floats
    rows_of_bit: Lists
    """A slot is a place in these entries."""
    pairs_of_bit: Lists
    """For each product of two bits, the slot of the other bit. They are in rising order."""
    pair_coefficients: Floats
    terms_of_bit: Lists
    """The terms of three bits or more."""
    bits_of_term: Lists
    slots_of_term: Indices
    term_coefficients: Floats
    term_is_parity: NDArray[np.bool_]
    constants: Floats
    first_slopes: Floats
    """The slopes while no bit is set."""


class State(NamedTuple):
    """Where a search stands. The kernels change these arrays in place."""

    bits: NDArray[np.uint8]
    values: Floats
    slopes: Floats
    """By slot: the row's value with the bit at 1, less its value with the bit at 0."""
    ceilings: Floats
    weights: Floats
    first_weights: Floats
    best_bits: NDArray[np.uint8]
    best_cost: Floats
    """One number: the lowest cost that a feasible candidate has had."""


def landscape_of(size: int, rows: Sequence[Row], objective_rows: int) -> Landscape:
    rows_of_bit: list[list[int]] = [[] for _ in range(size)]
    for number, row in enumerate(rows):
        for bit in {bit for bits in chain(row.products, row.parities) for bit in bits}:
            rows_of_bit[bit].append(number)
    occurrences = ((bit, number) for bit in range(size) for number in rows_of_bit[bit])
    slot_of = {occurrence: slot for slot, occurrence in enumerate(occurrences)}

    slopes = np.zeros(len(slot_of))
    pairs: list[dict[int, float]] = [{} for _ in range(size)]
    long_terms: list[tuple[Monomial, int, float, bool]] = []
    for number, row in enumerate(rows):
        for bits, coefficient in row.products.items():
            if len(bits) == 1:
                slopes[slot_of[bits[0], number]] += coefficient
            elif len(bits) == 2:
                for bit, other in (bits, bits[::-1]):
                    pairs[bit][slot_of[other, number]] = coefficient
            else:
                long_terms.append((bits, number, coefficient, False))
        for bits, coefficient in row.parities.items():
            long_terms.append((bits, number, coefficient, True))
            for bit in bits:
                slopes[slot_of[bit, number]] += coefficient

    pair_slots = [sorted(table) for table in pairs]
    pair_coefficients = [pairs[bit][slot] for bit in range(size) for slot in pair_slots[bit]]
    terms_of_bit: list[list[int]] = [[] for _ in range(size)]
    for term, (bits, *_) in enumerate(long_terms):
        for bit in bits:
            terms_of_bit[bit].append(term)
    slots_of_term = [slot_of[bit, number] for bits, number, *_ in long_terms for bit in bits]
    return Landscape(
        objective_rows=objective_rows,
        floors=np.array([row.floor for row in rows], float),
        rows_of_bit=packed(rows_of_bit),
        pairs_of_bit=packed(pair_slots),
        pair_coefficients=np.array(pair_coefficients, float),
        terms_of_bit=packed(terms_of_bit),
        bits_of_term=packed([bits for bits, *_ in long_terms]),
        slots_of_term=np.array(slots_of_term, np.int64),
        term_coefficients=np.array([coefficient for *_, coefficient, _ in long_terms], float),
        term_is_parity=np.array([is_parity for *_, is_parity in long_terms], bool),
        constants=np.array([row.constant for row in rows], float),
        first_slopes=slopes,
    )


def state_of(landscape: Landscape, rows: Sequence[Row]) -> State:
    """Return the state with no bit set. The weights bring all rows to the same scale."""
    size = len(landscape.rows_of_bit.starts) - 1
    weights = np.array([1 / row.typical_coefficient for row in rows])
    return State(
        bits=np.zeros(size, np.uint8),
        values=landscape.constants.copy(),
        slopes=landscape.first_slopes.copy(),
        ceilings=np.array([row.ceiling for row in rows], float),
        weights=weights,
        first_weights=weights.copy(),
        best_bits=np.zeros(size, np.uint8),
        best_cost=np.array([math.inf]),
    )
