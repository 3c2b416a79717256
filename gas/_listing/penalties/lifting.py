"""Restate squared penalties so that a solver can bound them.

Expanded into products, a square hides that it is never negative. So the sum inside it gets bits of
its own, as an excess and a shortfall in binary, and the square is charged on those. Each of these
charges is positive, and the solver sees at once that any deviation from zero costs something.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._listing.penalties.penalty import Penalty, add_into, without_penalties
from gas._listing.penalties.recovery import recovered_penalties
from gas._listing.penalties.stated import stated_penalties
from gas._listing.solvers.program import Program, Sum, Term, lower_bound, upper_bound


def with_squares_lifted(encoding: Encoding, program: Program, used: list[int]) -> Program | None:
    """Return an encoding's program with its penalties lifted, or None if it has none."""
    if not isinstance(encoding.cost, SumCost) or len(program.objectives) > 1:
        return None
    penalties = penalties_of(encoding, program.objectives[0], used)
    if not penalties:
        return None
    return lifted(program, penalties)


def penalties_of(encoding: Encoding, objective: Sum, used: Sequence[int]) -> list[Penalty]:
    """Return the penalties that the model states, and those that the rest of its objective hides.

    The objective and the penalties are over the ``used`` bits, numbered from 0.
    """
    stated = list(stated_penalties(encoding, used))
    recovered = recovered_penalties(without_penalties(objective, stated))
    return [penalty for penalty in stated + recovered if penalty.can_vanish()]


def lifted(program: Program, penalties: Sequence[Penalty]) -> Program:
    """Return a program with further bits, in which each candidate has the same cost as before.

    What the penalties do not explain stays in the objective, so a wrong one does no harm. The
    further bits follow from the first ones, so no candidate appears twice.
    """
    size = program.size
    objective = dict(program.objectives[0])
    forbidden = list(program.forbidden)
    zero = list(program.zero)
    for penalty in penalties:
        excess = _new_bits(size, largest=upper_bound(penalty.deviation))
        shortfall = _new_bits(excess.stop, largest=-lower_bound(penalty.deviation))
        size = shortfall.stop
        # At most one of the two numbers is not zero.
        forbidden += product(excess, shortfall)

        # The deviation equals the excess less the shortfall, and these bear its cost.
        definition = dict(penalty.deviation)
        add_into(objective, penalty.expanded(), factor=-1)
        for number in (_binary_number(excess, sign=1), _binary_number(shortfall, sign=-1)):
            add_into(definition, number, factor=-1)
            add_into(objective, penalty._replace(deviation=number).expanded())
        zero.append(definition)
    return Program(size, [objective], forbidden, program.negative, zero)


def _new_bits(first: int, largest: int) -> range:
    """Return enough bits for the numbers up to ``largest``: none, if that is not positive."""
    return range(first, first + max(largest, 0).bit_length())


def _binary_number(bits: range, sign: int) -> Sum:
    return {Term((bit,)): sign * 2**place for place, bit in enumerate(bits)}
