"""What a solver's process is asked and what it answers. It needs only the standard library."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

MAX_COEFFICIENT_BITS = 30
"""No solver is given an objective or a row whose coefficients add up to more bits than this.

Both take more, and then go wrong in silence. toulbar2 was seen to lose the optimum from 38 bits on,
and CP-SAT's presolve to lose solutions at 48.
"""


class Term(NamedTuple):
    """The product of some variables, or their parity."""

    variables: tuple[int, ...]
    parity: bool = False


Sum = dict[Term, int]
ONE = Term(())


class Program(NamedTuple):
    """Minimise the largest of the ``objectives`` over ``size`` bits."""

    size: int
    objectives: list[Sum]
    forbidden: list[tuple[int, ...]]
    """Sets of bits that are never all 1."""
    negative: list[Sum]
    zero: list[Sum]


class Subproblem(NamedTuple):
    """List up to ``most`` solutions below ``limit``; or if ``most`` is None, find the best one."""

    program: Program
    limit: int | None
    most: int | None
    seconds: float
    known: tuple[bytes, ...] = ()
    """Some of the solutions, a byte for each bit. They need not be found again."""
    lifted: Program | None = None
    """The same program with its squares restated, in bits that follow the program's own."""


class Report(NamedTuple):
    """Solutions, a byte for each bit. The last report has ``complete``."""

    solutions: bytes = b""
    whole: int | None = None
    """All solutions below this have been reported."""
    complete: bool | None = None
    steps: int = 0
    seconds: float = 0.0


Send = Callable[[Report], None]


def below(objective: Sum, limit: int) -> Sum:
    """Return a sum that is negative where the objective is below the limit."""
    return objective | {ONE: objective.get(ONE, 0) - limit}


def simplified(table: Sum, forbidden: list[tuple[int, ...]]) -> list[Sum]:
    """Restate "this sum is negative": add to the forbidden sets, and return what row is left."""
    constant = table.get(ONE, 0)
    lowest = lower_bound(table)
    if lowest >= 0:
        forbidden.append(())
        return []
    kept = {}
    for term, c in table.items():
        if term != ONE and not term.parity and lowest + c >= 0:
            forbidden.append(term.variables)
        elif term != ONE and c:
            kept[term] = c
    most = constant + sum(c for c in kept.values() if c > 0)
    if most < 0:
        return []
    if all(c > most and not term.parity for term, c in kept.items()):
        forbidden.append(tuple(sorted({bit for term in kept for bit in term.variables})))
        return []
    return [kept | {ONE: constant}]


def lower_bound(table: Sum) -> int:
    """Return a value that a sum never falls below."""
    return sum(c for term, c in table.items() if c < 0 or term == ONE)


def upper_bound(table: Sum) -> int:
    return sum(c for term, c in table.items() if c > 0 or term == ONE)


def tightened(program: Program, limit: int | None) -> Program:
    """Forbid the products that alone would pass the limit, and take them out of the objectives.

    What is left has smaller costs, and so needs less rounding.
    """
    if limit is None:
        return program
    forbidden, objectives = list(program.forbidden), []
    for table in program.objectives:
        room = max(1, limit - lower_bound(table))
        too_dear = {t for t, c in table.items() if c >= room and t != ONE and not t.parity}
        forbidden += sorted(term.variables for term in too_dear)
        objectives.append({term: c for term, c in table.items() if term not in too_dear})
    return program._replace(objectives=objectives, forbidden=forbidden)


def capped(program: Program, limit: int | None) -> Program:
    """Return the program with its limit as constraints."""
    if limit is None:
        return program
    forbidden = list(program.forbidden)
    rows = [r for table in program.objectives for r in simplified(below(table, limit), forbidden)]
    return program._replace(forbidden=forbidden, negative=[*program.negative, *rows])


class Rounded(NamedTuple):
    """Objectives less an ``offset``, and without their last ``shift`` bits. None is overstated."""

    objectives: list[Sum]
    offset: int
    shift: int

    def bound(self, value: int) -> int:
        """Return the least cost that a candidate of this rounded value can have."""
        return self.offset + (value << self.shift)

    def ceiling(self, limit: int) -> int:
        """Return a rounded value that every candidate below the limit is below."""
        return ((limit - 1 - self.offset) >> self.shift) + 1


def rounded(objectives: list[Sum]) -> Rounded:
    offset = objectives[0].get(ONE, 0)
    tables = [below(table, offset) for table in objectives]
    largest = max(sum(map(abs, table.values())) for table in tables)
    shift = max(0, largest.bit_length() - MAX_COEFFICIENT_BITS)
    return Rounded([{t: c >> shift for t, c in table.items()} for table in tables], offset, shift)
