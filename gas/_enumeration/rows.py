"""An encoding as rows of 64-bit terms: the objective, then the constraints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._encoding.rounding import MAX_UNITS
from gas._enumeration.tally_kernel import AT_MOST_ZERO, LIMB, LIMB_BITS, SUM, WORST, ZERO, Ints
from gas._errors import LimitError
from gas._model.algebra import Monomial
from gas._model.binarise import Constraint

MAX_ROWS = 4096


class Row(NamedTuple):
    role: int
    terms: dict[Monomial, int]


def wrapped(integers: Iterable[int]) -> Ints:
    """Return integers modulo 2^64, as the kernels add them."""
    return np.array([value % 2**64 for value in integers], np.uint64).view(np.int64)


def rows_of(encoding: Encoding) -> list[Row]:
    cost = encoding.cost
    first = (
        Row(WORST, cost.ranks) if isinstance(cost, WorstCost) else Row(SUM, cost.form.products())
    )
    return [first, *constraint_rows(encoding)]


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
