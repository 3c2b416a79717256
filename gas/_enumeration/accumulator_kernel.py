"""What both enumerators do with a run of consecutive candidates: join its rows, and record it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import inlined, leaf
from gas._enumeration.rows import AT_MOST_ZERO, INFEASIBLE, LIMB, LIMB_BITS, LIMB_MASK, RIVAL, Ints

# The slots of Accumulator.state: the least cost, the first rank that has it, how many candidates
# have it, and how many have been kept.
LEAST, LEAST_RANK, LEAST_COUNT, KEPT = range(4)

LEVELS_AT_ONCE = 3
"""Arbitrary: so many counts share one integer, and so one sweep over a run."""
# Derived: three counts share the 63 bits of a positive integer.
_COUNT_BITS = 21


class Accumulator(NamedTuple):
    """The questions that one pass answers, and room for one thread's answers."""

    levels: Ints
    """The costs to count the candidates below: descending, and padded to a multiple of three."""
    counts: Ints
    cutoff: int
    """Candidates below this cost are kept."""
    kept_costs: Ints
    kept_ranks: Ints
    origin: int
    shift: int
    histogram: Ints
    """If not empty: bin 0 is below ``origin``, and the next bins are 2^shift wide."""
    state: Ints
    cancelled: Ints
    """Another thread sets its one element to end the pass, whose answers are then worthless."""


@inlined
def combine(first: int, second: int, by_max: bool) -> int:
    """Join two parts of a row's value: by their sum, or in a bottleneck by the larger."""
    return max(first, second) if by_max else first + second


@leaf
def record(costs: Ints, least: int, first_rank: int, into: Accumulator) -> None:
    """Record a run of fewer than 2^21 consecutive candidates, whose least cost is ``least``."""
    _count_below_levels(costs, least, into.levels, into.counts)
    if len(into.histogram) > 0:
        last_bin = len(into.histogram) - 1
        for j in range(len(costs)):
            unclipped = ((costs[j] - into.origin) >> into.shift) + 1
            into.histogram[np.uint64(min(max(unclipped, 0), last_bin))] += 1

    state = into.state
    if least < into.cutoff:
        for j in range(len(costs)):
            if costs[j] < into.cutoff:
                into.kept_costs[state[KEPT]] = costs[j]
                into.kept_ranks[state[KEPT]] = first_rank + j
                state[KEPT] += 1

    if least < state[LEAST]:
        state[LEAST] = least
        state[LEAST_RANK] = first_rank + costs.argmin()
        state[LEAST_COUNT] = 0
    if least == state[LEAST]:
        ties = 0
        for j in range(len(costs)):
            ties += costs[j] == least
        state[LEAST_COUNT] += ties


@inlined
def _count_below_levels(costs: Ints, least: int, levels: Ints, counts: Ints) -> None:
    for k in range(0, len(levels), LEVELS_AT_ONCE):
        first, second, third = levels[k], levels[k + 1], levels[k + 2]
        if least >= first:  # The levels descend, so no cost is below a later one either.
            break
        packed = 0
        for j in range(len(costs)):
            cost = costs[j]
            packed += (
                (cost < first)
                + ((cost < second) << _COUNT_BITS)
                + ((cost < third) << (2 * _COUNT_BITS))
            )
        for slot in range(LEVELS_AT_ONCE):
            counts[k + slot] += (packed >> (slot * _COUNT_BITS)) & ((1 << _COUNT_BITS) - 1)


@leaf
def apply_row(role: int, values: Ints, carries: Ints, residues: Ints, costs: Ints) -> None:
    """Change a run's costs by the values of a row after the first.

    ``carries`` and ``residues`` pass from one limb of a wide constraint to the next: what overflows
    the limbs so far, and whether they leave anything. Both are zero between constraints.
    """
    if role == RIVAL:
        for j in range(len(values)):
            costs[j] = max(costs[j], values[j])
        return
    for j in range(len(values)):
        total = values[j] + carries[j]
        if role == LIMB:
            residues[j] |= total & LIMB_MASK
            carries[j] = total >> LIMB_BITS
        else:
            is_zero = (total | residues[j]) == 0
            holds = is_zero | ((role == AT_MOST_ZERO) & (total < 0))
            costs[j] = costs[j] if holds else INFEASIBLE
            carries[j] = 0
            residues[j] = 0


@leaf
def least_of(costs: Ints) -> int:
    least = INFEASIBLE
    for j in range(len(costs)):
        least = min(least, costs[j])
    return least
