"""Linear constraints in one standard form, in which blocks are easy to recognise."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import NamedTuple

from gas._model.bits.constraints import Constraint


class RangedRow(NamedTuple):
    """low ≤ Σ weights[bit]·bit ≤ high.

    In a row from `ranged_rows` the bits are in rising order, and the first weight is positive.
    """

    weights: dict[int, int]
    low: int
    high: int
    sources: tuple[Constraint, ...] = ()
    """The constraints that together say the same."""

    @property
    def is_equality(self) -> bool:
        return self.low == self.high

    @property
    def is_cardinality(self) -> bool:
        """Whether it just counts the bits that are set."""
        return set(self.weights.values()) == {1}


def ranged_rows(constraints: Iterable[Constraint]) -> tuple[RangedRow, list[RangedRow]]:
    """Write the linear ones among some constraints as rows, merging those on the same sum.

    Returns:
        A row that sums to zero all the bits which some constraint forces to be zero, and the
        other rows, with those bits left out.
    """
    rows: list[RangedRow] = []
    for constraint in constraints:
        row = _row_of(constraint)
        if row is not None:
            rows.append(row)

    forcing_zeros = [row for row in rows if _forces_zeros(row)]
    zeros = {bit for row in forcing_zeros for bit in row.weights}
    zero_sources = tuple(row.sources[0] for row in forcing_zeros)
    zero_row = RangedRow(dict.fromkeys(sorted(zeros), 1), 0, 0, zero_sources)
    if zeros:
        shortened = (_row_of(row.sources[0], without=zeros) for row in rows)
        rows = [row for row in shortened if row is not None]
    return zero_row, _merged(rows)


def _row_of(constraint: Constraint, without: Set[int] = frozenset()) -> RangedRow | None:
    """Return a constraint as a row, or None if it is not linear or has no other bits."""
    if any(len(monomial) > 1 for monomial in constraint.terms):
        return None
    weights = {}
    for monomial, coefficient in sorted(constraint.terms.items()):
        if monomial and monomial[0] not in without:
            weights[monomial[0]] = coefficient
    if not weights:
        return None

    # The range is that of the sum itself, narrowed by the constraint.
    low = sum(weight for weight in weights.values() if weight < 0)
    high = sum(weight for weight in weights.values() if weight > 0)
    right_side = -constraint.terms.get((), 0)
    high = min(high, right_side + constraint.margin)
    if constraint.equality:
        low = max(low, right_side - constraint.margin)

    first_weight = next(iter(weights.values()))
    if first_weight > 0:
        return RangedRow(weights, low, high, (constraint,))
    negated = {bit: -weight for bit, weight in weights.items()}
    return RangedRow(negated, -high, -low, (constraint,))


def _forces_zeros(row: RangedRow) -> bool:
    return row.low == row.high == 0 and min(row.weights.values()) > 0


def _merged(rows: list[RangedRow]) -> list[RangedRow]:
    """Join rows with the same weights into one, whose range is the overlap of theirs."""
    by_weights: dict[tuple[tuple[int, int], ...], RangedRow] = {}
    for row in rows:
        key = tuple(row.weights.items())
        earlier = by_weights.get(key)
        if earlier is None:
            by_weights[key] = row
            continue
        low = max(earlier.low, row.low)
        high = min(earlier.high, row.high)
        by_weights[key] = RangedRow(row.weights, low, high, earlier.sources + row.sources)
    return list(by_weights.values())
