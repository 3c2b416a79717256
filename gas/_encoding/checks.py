"""What the oracle checks: each check is one register, holding one polynomial."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, product

import numpy as np
from numpy.typing import NDArray

from gas._encoding.bounds import bounds
from gas._encoding.form import Form, nearest_integer
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Ring, Terms, add_into
from gas._model.starts.space import Space

# Arbitrary: any constraint on this many bits is clause-like. Its violation has at most 16 terms.
_MAX_TABULATED_BITS = 4
# Arbitrary: so is a longer clause that fails where at most this many bits are 0. Each of those
# doubles the terms of its violation.
_MAX_CLAUSE_ZEROS = 5
# Arbitrary: smaller coefficients are sought for a constraint on at most this many bits, since each
# attempt fills a truth table.
_MAX_NARROWED_BITS = 16
# Arbitrary: they are not sought if the magnitude is already below this.
_NARROW_ENOUGH = 1 << 8
# Arbitrary: they have fewer bits than this, which keeps a sum of 2^16 of them within an int64.
_MAX_NARROWED_PRECISION = 40


@dataclass(frozen=True)
class Check:
    """A register of ``width`` qubits that holds ``form``.

    A candidate passes if the form is negative on it, or with ``tests_zero`` if it is zero.
    """

    name: str
    form: Form
    width: int
    tests_zero: bool = False


def signed_width(low: float, high: float) -> int:
    """Count the qubits that hold every value from low to high in two's complement."""
    largest = max(-math.floor(low) - 1, math.ceil(high), 0)
    return largest.bit_length() + 1


@dataclass(frozen=True)
class MergedConstraints:
    """Constraints, with the clause-like ones joined so that they can share a register.

    Attributes:
        counter: Holds where the number of violated clauses is zero. None if none can be violated.
        clause_count: How many constraints it stands for.
        others: The constraints that are not clause-like.
    """

    counter: Constraint | None
    clause_count: int
    others: list[Constraint]


def merge_clauses(constraints: Sequence[Constraint]) -> MergedConstraints:
    """Add up the violations of those constraints for which that is a short polynomial."""
    violations: Terms = {}
    others = []
    for constraint in constraints:
        violation = _violation(constraint)
        if violation is None:
            others.append(constraint)
        else:
            add_into(violations, violation)
    terms = {monomial: int(c) for monomial, c in violations.items()}
    counter = Constraint(terms, equality=True) if terms else None
    return MergedConstraints(counter, len(constraints) - len(others), others)


def _support(constraint: Constraint) -> list[int]:
    return sorted({bit for monomial in constraint.terms for bit in monomial})


def _violation(constraint: Constraint) -> Terms | None:
    """Return the polynomial that is 1 where the constraint fails, if it is a short one."""
    support = _support(constraint)
    failures = _failures(constraint, support)
    if failures is None:
        return None
    ring = Ring(set(support))
    violation: Terms = {}
    for ones in failures:
        literals = [_literal(bit, is_set=bit in ones) for bit in support]
        add_into(violation, ring.product(literals))
    return violation


def _literal(bit: int, *, is_set: bool) -> Terms:
    """Return b, or else 1 − b."""
    return {(bit,): 1} if is_set else {(): 1, (bit,): -1}


def _failures(constraint: Constraint, support: list[int]) -> list[set[int]] | None:
    """Return the set bits of each assignment that fails, or None if it is not clause-like."""
    if len(support) <= _MAX_TABULATED_BITS:
        rows = product((0, 1), repeat=len(support))
        assignments = [set(compress(support, row)) for row in rows]
        return [ones for ones in assignments if not constraint.holds(ones)]

    linear = {monomial[0]: c for monomial, c in constraint.terms.items() if len(monomial) == 1}
    constant = constraint.terms.get((), 0)
    linear_term_count = len(linear) + 1 if constant else len(linear)
    if constraint.equality or linear_term_count != len(constraint.terms):
        return None
    # An inequality is a clause if its worst assignment fails, and to change any one bit mends it.
    worst_ones = {bit for bit, c in linear.items() if c > 0}
    worst_excess = constant + sum(linear[bit] for bit in worst_ones)
    if not 0 < worst_excess <= min(map(abs, linear.values())):
        return None
    if sum(c < 0 for c in linear.values()) > _MAX_CLAUSE_ZEROS:
        return None
    return [worst_ones]


def constraint_checks(merged: MergedConstraints, space: Space) -> list[Check]:
    """Give the clause counter and each other constraint a register that cannot overflow."""
    checks = []
    if merged.counter is not None:
        form = Form.of(merged.counter.terms)
        _, high = bounds(form, space)
        width = zero_test_width(min(merged.clause_count, high))
        checks.append(Check("clauses", form, width, tests_zero=True))

    sides = [side for constraint in merged.others for side in _narrowed_sides(constraint)]
    for number, side in enumerate(sides):
        name = f"constraint{number}"
        form = Form.of(side.terms)
        low, high = bounds(form, space)
        if side.equality:
            checks.append(Check(name, form, zero_test_width(max(-low, high)), tests_zero=True))
        elif high > 0:  # Otherwise it always holds.
            # An integer is at most 0 where one less is negative.
            shifted = Form(form.terms, form.constant - 1)
            checks.append(Check(name, shifted, signed_width(low - 1, high - 1)))
    return checks


def zero_test_width(magnitude: int) -> int:
    """Count the qubits that tell zero from every other value up to this magnitude.

    A register reads zero only for a multiple of 2^width, so it needs no sign qubit.
    """
    return max(1, magnitude.bit_length())


def _narrowed_sides(constraint: Constraint) -> list[Constraint]:
    """Return the constraint with small coefficients, as two inequalities if it keeps a margin."""
    narrowed = _narrowed(constraint)
    if not narrowed.margin:
        return [narrowed]
    return [_narrowed(side) for side in narrowed.sides()]


def _narrowed(constraint: Constraint) -> Constraint:
    """Find smaller coefficients that admit the very same strings, proven on the truth table.

    Exact scaling makes a constraint with long decimals dozens of qubits wide. If there are no such
    coefficients, the constraint is returned as it is.
    """
    support = _support(constraint)
    form = Form.of(constraint.terms)
    if len(support) > _MAX_NARROWED_BITS or form.magnitude < _NARROW_ENOUGH:
        return constraint
    bit_masks = {bit: 1 << position for position, bit in enumerate(support)}
    masks = [sum(bit_masks[bit] for bit in monomial) for monomial in form.terms]
    coefficients = list(form.terms.values())

    values = _truth_table(masks, coefficients, len(support), object) + form.constant
    holds = abs(values) <= constraint.margin if constraint.equality else values <= 0
    feasible = holds.astype(bool)
    if feasible.all():
        return Constraint({}, equality=False)
    if not feasible.any():
        return Constraint({(): 1}, equality=False)

    largest = max(map(abs, coefficients))
    for precision in range(1, min(_MAX_NARROWED_PRECISION, largest.bit_length() - 1)):
        rounded = [nearest_integer(c << precision, largest) for c in coefficients]
        values = _truth_table(masks, rounded, len(support), np.int64)
        right_side = int(values[feasible].max())
        holds = values == right_side if constraint.equality else values <= right_side
        if np.array_equal(holds, feasible):
            terms = dict(zip(form.terms, rounded, strict=True))
            return Constraint({**terms, (): -right_side}, constraint.equality)
    return constraint


def _truth_table(masks: list[int], coefficients: list[int], bits: int, dtype: type) -> NDArray:
    """Return a polynomial's value on every string, given each term's bits as a mask.

    That is the sum of the coefficients on the string's subsets, which is taken one bit at a time.
    """
    table: NDArray = np.zeros(1 << bits, dtype)
    table[masks] = coefficients
    for bit in range(bits):
        by_this_bit = table.reshape(-1, 2, 1 << bit)
        by_this_bit[:, 1] += by_this_bit[:, 0]
    return table
