"""An encoding as rows of 64-bit terms: the objective, then the constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._encoding.costs import BottleneckCost
from gas._encoding.encoding import Encoding
from gas._encoding.rounding import MAX_UNITS
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.indicators import Indicators

Ints = NDArray[np.int64]
Progress = Callable[[str, int, int | None], None]
"""Called with a stage's name, the work done, and the total if it is known."""

MAX_ENUMERATED = 1 << 36
"""The largest space that is enumerated. Arbitrary: at 1 ns each, a pass takes about a minute."""
MAX_ROWS = 4096
"""The most rows of constraints. Arbitrary: their tables can then take 128 MiB in each thread."""
INFEASIBLE = 1 << 62
"""The cost of a candidate that breaks a constraint. Derived: it is above every real cost."""

# The roles of rows. The first row is the objective, and its role is SUM or WORST.
SUM = 0
"""The cost is the sum of the active terms."""
WORST = 1
"""The cost is the largest active term, or 0. This is a bottleneck."""
AT_MOST_ZERO = 2
"""A constraint: the sum must not be positive."""
ZERO = 3
"""A constraint: the sum must be zero."""
LIMB = 4
"""Low bits of a constraint too wide for 64. The next row has the next bits, or the top ones."""
RIVAL = 5
"""Another sum, in an objective that is the worst of several. The cost is the largest of them."""

LIMB_BITS = 32
"""Derived: half a word, which leaves the other half for the carries of 2^31 terms."""
LIMB_MASK = (1 << LIMB_BITS) - 1


class Row(NamedTuple):
    """A polynomial, and what its value means for a candidate's cost."""

    role: int
    terms: dict[Monomial, int]


def wrapped(integers: Iterable[int]) -> Ints:
    """Return integers modulo 2^64, as the kernels add them."""
    return np.array([value % 2**64 for value in integers], np.uint64).view(np.int64)


def masks_of(row: Row) -> Ints:
    """Return the bits of each term as one integer."""
    return np.array([sum(1 << bit for bit in monomial) for monomial in row.terms], np.int64)


def rows_of(encoding: Encoding) -> list[Row]:
    """Return the rows of the objective, and of the constraints that the start does not absorb."""
    cost = encoding.cost
    if isinstance(cost, BottleneckCost):
        return [Row(WORST, cost.ranks), *constraint_rows(encoding)]
    first, *others = (form.products() | {(): form.constant} for form in cost.forms)
    rivals = [Row(RIVAL, terms) for terms in others]
    return [Row(SUM, first), *rivals, *constraint_rows(encoding)]


def over_indicators(rows: list[Row], indicators: Indicators) -> list[Row]:
    """Rewrite rows over bits as rows over a space's indicators."""
    rewritten = []
    for role, terms in rows:
        combine = max if role == WORST else add
        rewritten.append(Row(role, indicators.rewrite(terms, combine)))
    return rewritten


def constraint_rows(encoding: Encoding) -> list[Row]:
    rows: list[Row] = []
    for constraint in encoding.constraints:
        rows.extend(_limbs(constraint))
        if len(rows) > MAX_ROWS:
            raise LimitError(
                f"enumeration takes at most {MAX_ROWS:,} constraints that are not clause-like"
            )
    return rows


def _limbs(constraint: Constraint) -> Iterator[Row]:
    """Split a constraint into limbs, so that it is decided exactly however wide it is."""
    terms = constraint.terms
    while sum(map(abs, terms.values())) >= MAX_UNITS:
        yield Row(LIMB, {monomial: c & LIMB_MASK for monomial, c in terms.items()})
        terms = {monomial: c >> LIMB_BITS for monomial, c in terms.items()}
    yield Row(ZERO if constraint.equality else AT_MOST_ZERO, terms)
