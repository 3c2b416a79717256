"""A squared penalty, in integers."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from gas._listing.solvers.program import ONE, Sum, Term, lower_bound, upper_bound


class Penalty(NamedTuple):
    """The cost ``weight``·d(d − 1)/2 + ``slope``·d, where d is the ``deviation``.

    This is a square in d, written so that its coefficients stay integers. The slope lies between 0
    and the weight, so that the cost is never negative.
    """

    deviation: Sum
    weight: int
    slope: int = 0

    def expanded(self) -> Sum:
        """Return the cost as a sum of products."""
        total: Sum = {}
        for term, coefficient in self.deviation.items():
            pairs_within = coefficient * (coefficient - 1) // 2
            total[term] = self.weight * pairs_within + self.slope * coefficient
        for (first, a), (second, b) in combinations(self.deviation.items(), 2):
            both = Term(tuple(sorted({*first.variables, *second.variables})))
            total[both] = total.get(both, 0) + self.weight * a * b
        return total

    def can_vanish(self) -> bool:
        """Say whether the deviation may be 0 or 1. If not, the square states no constraint."""
        return lower_bound(self.deviation) <= 1 and upper_bound(self.deviation) >= 0


def centred_penalty(total: Sum, weight: int, slope: int) -> Penalty:
    """Return the penalty that is ``weight``·S(S − 1)/2 + ``slope``·S, up to a constant.

    S is the ``total``, which has no constant term. The slope may be any integer: the deviation is S
    moved so that its zero lies where the cost is least.
    """
    shift, remainder = divmod(slope, weight)
    return Penalty(total | {ONE: shift}, weight, remainder)


def without_penalties(objective: Sum, penalties: Iterable[Penalty]) -> Sum:
    """Return what is left of an objective once the penalties are subtracted."""
    rest = dict(objective)
    for penalty in penalties:
        add_into(rest, penalty.expanded(), factor=-1)
    return rest


def add_into(total: Sum, addend: Sum, factor: int = 1) -> None:
    """Add a multiple of one sum to another in place, and drop the terms that cancel."""
    for term, coefficient in addend.items():
        total[term] = total.get(term, 0) + factor * coefficient
        if not total[term]:
            del total[term]
