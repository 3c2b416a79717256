"""A 0/1 program with integer coefficients, and ways to restate it below a level.

The solvers' processes import this, so it needs only the standard library.
"""

from __future__ import annotations

from typing import NamedTuple

MAX_COEFFICIENT_BITS = 30
"""No solver is given an objective or a row whose coefficients add up to more bits than this.

Tuned: on wide models, where both solvers go wrong in silence. toulbar2 was seen to lose the optimum
from 38 bits on, and CP-SAT's presolve to lose solutions at 48.
"""


class Term(NamedTuple):
    """The product of some variables, or their parity."""

    variables: tuple[int, ...]
    parity: bool = False


Sum = dict[Term, int]
"""A polynomial: the coefficient of each term."""
ONE = Term(())
"""The term whose coefficient is a sum's constant."""


class Program(NamedTuple):
    """Minimise the largest of the ``objectives`` over ``size`` bits."""

    size: int
    objectives: list[Sum]
    forbidden: list[tuple[int, ...]]
    """Sets of bits that are never all 1. The empty set makes the program infeasible."""
    negative: list[Sum]
    """Rows that must be below zero."""
    zero: list[Sum]
    """Rows that must equal zero."""


def lower_bound(polynomial: Sum) -> int:
    """Return a value that a sum never falls below."""
    return sum(c for term, c in polynomial.items() if c < 0 or term == ONE)


def upper_bound(polynomial: Sum) -> int:
    """Return a value that a sum never rises above."""
    return sum(c for term, c in polynomial.items() if c > 0 or term == ONE)


def magnitude(polynomial: Sum) -> int:
    """Return the sum of the coefficients' absolute values."""
    return sum(map(abs, polynomial.values()))


def is_too_wide(polynomial: Sum) -> bool:
    """Say whether a sum is past what a solver can be trusted with."""
    return magnitude(polynomial).bit_length() > MAX_COEFFICIENT_BITS


def minus(polynomial: Sum, constant: int) -> Sum:
    return polynomial | {ONE: polynomial.get(ONE, 0) - constant}


def requiring_negative(program: Program, rows: list[Sum]) -> Program:
    """Return the program with the further constraints that these rows are below zero.

    As much of each row as possible is stated as forbidden sets, which need no arithmetic.
    """
    forbidden = list(program.forbidden)
    negative = list(program.negative)
    for row in rows:
        sets, rest = split_negative_row(row)
        forbidden += sets
        if rest is not None:
            negative.append(rest)
    return program._replace(forbidden=forbidden, negative=negative)


def split_negative_row(row: Sum) -> tuple[list[tuple[int, ...]], Sum | None]:
    """Restate "this row is negative" as forbidden sets, and the row that is left, if any."""
    lowest = lower_bound(row)
    if lowest >= 0:
        return [()], None

    forbidden = []
    rest: Sum = {}
    for term, coefficient in row.items():
        if term == ONE:
            continue
        breaks_row_alone = lowest + coefficient >= 0
        if breaks_row_alone and not term.parity:
            forbidden.append(term.variables)
        elif coefficient:
            rest[term] = coefficient

    constant = row.get(ONE, 0)
    highest = constant + upper_bound(rest)
    if highest < 0:
        return forbidden, None
    # If the row holds as soon as any one product is 0, it only forbids that all their bits are 1.
    if all(c > highest and not term.parity for term, c in rest.items()):
        bits = {bit for term in rest for bit in term.variables}
        return [*forbidden, tuple(sorted(bits))], None
    return forbidden, rest | {ONE: constant}


def without_costly_terms(program: Program, level: int | None) -> Program:
    """Forbid the products that alone would reach the level, and take them out of the objectives.

    What is left has smaller costs, and so needs less rounding.
    """
    if level is None:
        return program
    forbidden = list(program.forbidden)
    objectives = []
    for objective in program.objectives:
        room = max(1, level - lower_bound(objective))
        costly = {
            term for term, c in objective.items() if c >= room and term != ONE and not term.parity
        }
        forbidden += sorted(term.variables for term in costly)
        objectives.append({term: c for term, c in objective.items() if term not in costly})
    return program._replace(objectives=objectives, forbidden=forbidden)


def constrained_below(program: Program, level: int | None) -> Program:
    """Return the program with constraints that keep every objective below the level."""
    if level is None:
        return program
    rows = [minus(objective, level) for objective in program.objectives]
    return requiring_negative(program, rows)


class RoundedObjectives(NamedTuple):
    """Objectives less an ``offset``, and without their last ``shift`` bits.

    Each coefficient is rounded down, so a bound on the rounded cost also bounds the exact one.
    """

    objectives: list[Sum]
    offset: int
    shift: int

    def exact_bound(self, rounded_cost: int) -> int:
        """Return the least exact cost that a candidate of this rounded cost can have."""
        return self.offset + (rounded_cost << self.shift)

    def rounded_level(self, level: int) -> int:
        """Return a rounded cost that every candidate below the level is below."""
        return ((level - 1 - self.offset) >> self.shift) + 1


def rounded(objectives: list[Sum]) -> RoundedObjectives:
    """Round objectives down to the width that the solvers can be trusted with."""
    offset = objectives[0].get(ONE, 0)
    centred = [minus(objective, offset) for objective in objectives]
    largest = max(map(magnitude, centred))
    shift = max(0, largest.bit_length() - MAX_COEFFICIENT_BITS)
    shifted = [{term: c >> shift for term, c in objective.items()} for objective in centred]
    return RoundedObjectives(shifted, offset, shift)
