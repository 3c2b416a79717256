"""Restate squared penalties so that a solver can bound them.

Expanded into products, a square hides that it is never negative. So the sum inside it gets bits of
its own, as an excess and a shortfall in binary, and the square is charged on those. Each of these
charges is positive, and the solver sees at once that any deviation from zero costs something.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

from gas._listing.solvers.program import Program, Sum, Term, lower_bound, upper_bound


class Penalty(NamedTuple):
    """The cost ``weight``·d(d − 1)/2 + ``slope``·d, where d is the ``deviation``.

    This is a square in d, written so that its coefficients stay whole. The slope lies between 0 and
    the weight, so that the cost is never negative.
    """

    deviation: Sum
    weight: int
    slope: int = 0


def expanded(penalty: Penalty) -> Sum:
    """Return a penalty's cost as a sum of products."""
    total: Sum = {}
    for term, coefficient in penalty.deviation.items():
        pairs_within = coefficient * (coefficient - 1) // 2
        total[term] = penalty.weight * pairs_within + penalty.slope * coefficient
    for (first, a), (second, b) in combinations(penalty.deviation.items(), 2):
        both = Term(tuple(sorted({*first.variables, *second.variables})))
        total[both] = total.get(both, 0) + penalty.weight * a * b
    return total


def add_into(total: Sum, table: Sum, sign: int) -> None:
    for term, coefficient in table.items():
        total[term] = total.get(term, 0) + sign * coefficient
        if not total[term]:
            del total[term]


def lifted(program: Program, penalties: Sequence[Penalty]) -> Program:
    """Return a program with further bits, in which each candidate has the same cost as before.

    What the penalties do not explain stays in the objective, so a wrong one does no harm. The
    further bits follow from the first ones, so no candidate appears twice.
    """
    objective = dict(program.objectives[0])
    size, forbidden, zero = program.size, list(program.forbidden), list(program.zero)
    for penalty in penalties:
        lowest, highest = lower_bound(penalty.deviation), upper_bound(penalty.deviation)
        excess = range(size, size + max(highest, 0).bit_length())
        shortfall = range(excess.stop, excess.stop + max(-lowest, 0).bit_length())
        size = shortfall.stop
        forbidden += product(excess, shortfall)

        definition = dict(penalty.deviation)
        add_into(objective, expanded(penalty), -1)
        for bits, sign in ((excess, 1), (shortfall, -1)):
            number = {Term((bit,)): sign * 2**place for place, bit in enumerate(bits)}
            add_into(definition, number, -1)
            add_into(objective, expanded(penalty._replace(deviation=number)), 1)
        zero.append(definition)
    return Program(size, [objective], forbidden, program.negative, zero)
