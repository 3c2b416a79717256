"""An encoding as rows of 64-bit terms: the objective, then the constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._encoding.rounding import MAX_UNITS
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.indicators import Indicators

Ints = NDArray[np.int64]
Progress = Callable[[str, int, int | None], None]
"""Called with a stage's name, the work done, and the total if it is known."""

MAX_CANDIDATES = 1 << 36
MAX_ROWS = 4096
INFEASIBLE = 1 << 62
"""The cost of a candidate that breaks a constraint: above every real cost."""

# The roles of rows. Row 0 is the objective, and the cost is the largest of it and its RIVAL rows.
# A constraint too wide for 64 bits is several LIMB rows, least significant first, closed by the row
# that gives its comparison.
SUM, WORST, AT_MOST_ZERO, ZERO, LIMB, RIVAL = range(6)
LIMB_BITS = 32


class Row(NamedTuple):
    role: int
    terms: dict[Monomial, int]


def wrapped(integers: Iterable[int]) -> Ints:
    """Return integers modulo 2^64, as the kernels add them."""
    return np.array([value % 2**64 for value in integers], np.uint64).view(np.int64)


def rows_of(encoding: Encoding) -> list[Row]:
    cost = encoding.cost
    if isinstance(cost, WorstCost):
        return [Row(WORST, cost.ranks), *constraint_rows(encoding)]
    tables = (form.products() | {(): form.constant} for form in cost.forms)
    return [Row(RIVAL if j else SUM, t) for j, t in enumerate(tables)] + constraint_rows(encoding)


def over_indicators(rows: list[Row], atoms: Indicators) -> list[Row]:
    return [Row(role, atoms.rewrite(terms, max if role == WORST else add)) for role, terms in rows]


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
        yield Row(LIMB, {key: c % (1 << LIMB_BITS) for key, c in terms.items()})
        terms = {key: c >> LIMB_BITS for key, c in terms.items()}
    yield Row(ZERO if constraint.equality else AT_MOST_ZERO, terms)
