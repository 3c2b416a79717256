"""What the oracle checks: each check is one register, holding one polynomial."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from gas._encoding.bounds import bounds
from gas._encoding.form import Form
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Ring, Terms, add_into
from gas._model.starts.space import Space

_TRUTH_TABLE_BITS = 4
_CLAUSE_NEGATIONS = 5
_NARROWING_BITS = 16
_NARROW_ENOUGH = 1 << 8


@dataclass(frozen=True)
class Check:
    """A candidate passes if ``form`` is zero on it (``zero``), or else if it is negative."""

    name: str
    form: Form
    width: int
    zero: bool = False


def signed_width(low: float, high: float) -> int:
    """Count the qubits that hold every value from low to high in two's complement."""
    return max(-math.floor(low) - 1, math.ceil(high), 0).bit_length() + 1


def merge_clauses(constraints: Sequence[Constraint]) -> tuple[Constraint | None, list[Constraint]]:
    """Return one constraint that counts the violated clause-like ones, and the others."""
    counter: Terms = {}
    others = []
    for constraint in constraints:
        violation = _violation(constraint)
        if violation is None:
            others.append(constraint)
        else:
            add_into(counter, violation)
    terms = {monomial: int(c) for monomial, c in counter.items()}
    return (Constraint(terms, equality=True) if terms else None), others


def _support(constraint: Constraint) -> list[int]:
    return sorted({i for monomial in constraint.terms for i in monomial})


def _violation(constraint: Constraint) -> Terms | None:
    """Return the polynomial that is 1 where the constraint fails, if it is a short one."""
    support = _support(constraint)
    linear = {monomial[0]: c for monomial, c in constraint.terms.items() if len(monomial) == 1}
    constant = constraint.terms.get((), 0)
    if len(support) <= _TRUTH_TABLE_BITS:
        rows = product((0, 1), repeat=len(support))
        ones = ({i for i, bit in zip(support, row, strict=True) if bit} for row in rows)
        failures = [chosen for chosen in ones if not constraint.holds(chosen)]
    elif (
        not constraint.equality
        and len(linear) + bool(constant) == len(constraint.terms)
        and 0
        < constant + sum(c for c in linear.values() if c > 0)
        <= min(map(abs, linear.values()))
        and sum(c < 0 for c in linear.values()) <= _CLAUSE_NEGATIONS
    ):
        failures = [{i for i, c in linear.items() if c > 0}]
    else:
        return None
    ring = Ring(set(support))
    total: Terms = {}
    for chosen in failures:
        literals: list[Terms] = [{(i,): 1} if i in chosen else {(): 1, (i,): -1} for i in support]
        add_into(total, ring.product(literals))
    return total


def constraint_checks(
    counter: Constraint | None, others: Sequence[Constraint], space: Space, clauses: int
) -> list[Check]:
    """Give the clause counter and each other constraint a register that cannot overflow."""
    checks = []
    if counter is not None:
        form = Form.of(counter.terms)
        most = min(clauses, bounds(form, space)[1])
        checks.append(Check("clauses", form, max(1, most.bit_length()), zero=True))
    for number, constraint in enumerate(side for c in others for side in _narrow_sides(c)):
        form = Form.of(constraint.terms)
        low, high = bounds(form, space)
        name = f"constraint{number}"
        if constraint.equality:
            # A register reads zero only for a multiple of 2^width, so it needs no sign qubit.
            checks.append(Check(name, form, max(1, max(-low, high).bit_length()), zero=True))
        elif high > 0:
            shifted = Form(form.terms, form.constant - 1)
            checks.append(Check(name, shifted, signed_width(low - 1, high - 1)))
    return checks


def _narrow_sides(constraint: Constraint) -> list[Constraint]:
    whole = _narrowed(constraint)
    return [_narrowed(side) for side in whole.sides()] if whole.margin else [whole]


def _narrowed(constraint: Constraint) -> Constraint:
    """Find smaller coefficients that admit the very same strings, proven on the truth table.

    Exact scaling makes a constraint with long decimals dozens of qubits wide.
    """
    support = _support(constraint)
    form = Form.of(constraint.terms)
    if len(support) > _NARROWING_BITS or form.magnitude < _NARROW_ENOUGH:
        return constraint
    place = {index: 1 << position for position, index in enumerate(support)}
    masks = [sum(place[i] for i in monomial) for monomial in form.terms]
    values = _truth_table(masks, list(form.terms.values()), len(support), object) + form.constant
    feasible = (abs(values) <= constraint.margin if constraint.equality else values <= 0).astype(
        bool
    )
    if feasible.all() or not feasible.any():
        return Constraint({} if feasible.all() else {(): 1}, equality=False)
    largest = max(map(abs, form.terms.values()))
    for precision in range(1, min(40, largest.bit_length() - 1)):
        rounded = [((c << precision + 1) // largest + 1) >> 1 for c in form.terms.values()]
        values = _truth_table(masks, rounded, len(support), np.int64)
        level = int(values[feasible].max())
        if np.array_equal(values == level if constraint.equality else values <= level, feasible):
            terms = dict(zip(form.terms, rounded, strict=True))
            return Constraint({**terms, (): -level}, constraint.equality)
    return constraint


def _truth_table(masks: list[int], coefficients: list[int], bits: int, kind: type) -> NDArray:
    table: NDArray = np.zeros(1 << bits, kind)
    table[masks] = coefficients
    for bit in range(bits):
        halves = table.reshape(-1, 2, 1 << bit)
        halves[:, 1] += halves[:, 0]
    return table
