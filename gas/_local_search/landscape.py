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

# Wider constraints are scaled down to this many bits, so that none overflows a float. Arbitrary.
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
    """Return a row whose ceiling is below every value, so that any fall lowers the energy."""
    products = form.terms
    parities = {}
    if form.parity:
        # The kernels are quickest on products of two bits, so short parities are written as those.
        short = {bits: c for bits, c in form.terms.items() if len(bits) <= 2}
        products = Form(short, 0, form.parity).products()
        parities = {bits: c for bits, c in form.terms.items() if len(bits) > 2}
    return Row(products, parities, form.constant, floor=-math.inf, ceiling=-form.magnitude)


def constraint_row(constraint: Constraint) -> Row:
    form = Form.of(constraint.terms)
    divisor = 1 << max(0, form.magnitude.bit_length() - _WIDEST_ROW)
    products = {bits: c / divisor for bits, c in form.terms.items()}
    margin = constraint.margin / divisor
    floor = -margin if constraint.equality else -math.inf
    return Row(products, parities={}, constant=form.constant / divisor, floor=floor, ceiling=margin)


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


class _LongTerm(NamedTuple):
    """A term of three bits or more."""

    bits: Monomial
    row: int
    coefficient: float
    is_parity: bool


_SlotOf = dict[tuple[int, int], int]
"""The slot of a bit in a row, by (bit, row)."""


def landscape_of(size: int, rows: Sequence[Row], objective_rows: int) -> Landscape:
    """Lay out rows over ``size`` bits, of which the first ``objective_rows`` are the objective."""
    rows_of_bit = _rows_of_bit(size, rows)
    occurrences = ((bit, row) for bit in range(size) for row in rows_of_bit[bit])
    slot_of = {occurrence: slot for slot, occurrence in enumerate(occurrences)}
    pairs_of_bit = _pairs_of_bit(size, rows, slot_of)
    long_terms = _long_terms(rows)
    terms_of_bit: list[list[int]] = [[] for _ in range(size)]
    for number, term in enumerate(long_terms):
        for bit in term.bits:
            terms_of_bit[bit].append(number)
    slots_of_term = [slot_of[bit, term.row] for term in long_terms for bit in term.bits]
    return Landscape(
        objective_rows=objective_rows,
        floors=np.array([row.floor for row in rows], float),
        rows_of_bit=packed(rows_of_bit),
        pairs_of_bit=packed([list(pairs) for pairs in pairs_of_bit]),
        pair_coefficients=np.array([c for pairs in pairs_of_bit for c in pairs.values()], float),
        terms_of_bit=packed(terms_of_bit),
        bits_of_term=packed([term.bits for term in long_terms]),
        slots_of_term=np.array(slots_of_term, np.int64),
        term_coefficients=np.array([term.coefficient for term in long_terms], float),
        term_is_parity=np.array([term.is_parity for term in long_terms], bool),
        constants=np.array([row.constant for row in rows], float),
        first_slopes=_first_slopes(rows, slot_of),
    )


def _rows_of_bit(size: int, rows: Sequence[Row]) -> list[list[int]]:
    rows_of_bit: list[list[int]] = [[] for _ in range(size)]
    for number, row in enumerate(rows):
        for bit in {bit for bits in chain(row.products, row.parities) for bit in bits}:
            rows_of_bit[bit].append(number)
    return rows_of_bit


def _pairs_of_bit(size: int, rows: Sequence[Row], slot_of: _SlotOf) -> list[dict[int, float]]:
    """Return each bit's products of two: their coefficients, by the other bit's slot, in order."""
    pairs_of_bit: list[dict[int, float]] = [{} for _ in range(size)]
    for number, row in enumerate(rows):
        for bits, coefficient in row.products.items():
            if len(bits) == 2:
                first, second = bits
                pairs_of_bit[first][slot_of[second, number]] = coefficient
                pairs_of_bit[second][slot_of[first, number]] = coefficient
    return [{slot: pairs[slot] for slot in sorted(pairs)} for pairs in pairs_of_bit]


def _long_terms(rows: Sequence[Row]) -> list[_LongTerm]:
    terms = []
    for number, row in enumerate(rows):
        for bits, coefficient in row.products.items():
            if len(bits) > 2:
                terms.append(_LongTerm(bits, number, coefficient, is_parity=False))
        for bits, coefficient in row.parities.items():
            terms.append(_LongTerm(bits, number, coefficient, is_parity=True))
    return terms


def _first_slopes(rows: Sequence[Row], slot_of: _SlotOf) -> Floats:
    """Return the slopes while no bit is set: a bit then adds its own term and its parities."""
    slopes = np.zeros(len(slot_of))
    for number, row in enumerate(rows):
        for bits, coefficient in row.products.items():
            if len(bits) == 1:
                slopes[slot_of[bits[0], number]] += coefficient
        for bits, coefficient in row.parities.items():
            for bit in bits:
                slopes[slot_of[bit, number]] += coefficient
    return slopes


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
