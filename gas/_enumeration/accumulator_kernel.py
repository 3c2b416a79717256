"""What a pass does with each run of costs, whichever space they come from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import leaf
from gas._enumeration.rows import AT_MOST_ZERO, INFEASIBLE, LIMB, LIMB_BITS, RIVAL, Ints

# The slots of Tally.state.
LEAST, LEAST_RANK, LEAST_COUNT, KEPT = range(4)


class Accumulator(NamedTuple):
    """The questions that one pass answers, and room for the answers."""

    limits: Ints
    """Descending thresholds, to count the costs below; padded to a multiple of three."""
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


@leaf
def record(costs: Ints, least: int, first_rank: int, into: Accumulator) -> None:
    """Record a run of fewer than 2^21 consecutive candidates, whose least cost is ``least``."""
    limits, counts, histogram, state = into.limits, into.counts, into.histogram, into.state
    # Three counts share one accumulator, and so one load and one reduction.
    for k in range(0, len(limits), 3):
        first, second, third = limits[k], limits[k + 1], limits[k + 2]
        if least >= first:
            break
        packed = 0
        for j in range(len(costs)):
            cost = costs[j]
            packed += (cost < first) + ((cost < second) << 21) + ((cost < third) << 42)
        for slot in range(3):
            counts[k + slot] += packed >> 21 * slot & (1 << 21) - 1
    if len(histogram):
        origin, shift, last = into.origin, into.shift, len(histogram) - 1
        for j in range(len(costs)):
            histogram[np.uint64(min(max(((costs[j] - origin) >> shift) + 1, 0), last))] += 1
    if least < into.cutoff:
        for j in range(len(costs)):
            if costs[j] < into.cutoff:
                into.kept_costs[state[KEPT]] = costs[j]
                into.kept_ranks[state[KEPT]] = first_rank + j
                state[KEPT] += 1
    if least < state[LEAST]:
        state[LEAST], state[LEAST_RANK], state[LEAST_COUNT] = least, first_rank + costs.argmin(), 0
    if least == state[LEAST]:
        ties = 0
        for j in range(len(costs)):
            ties += costs[j] == least
        state[LEAST_COUNT] += ties


@leaf
def enforce(role: int, values: Ints, carries: Ints, residues: Ints, costs: Ints) -> None:
    """Apply a later row to a run. Carries and residues are zero between constraints."""
    if role == RIVAL:
        for j in range(len(values)):
            costs[j] = max(costs[j], values[j])
        return
    for j in range(len(values)):
        total = values[j] + carries[j]
        if role == LIMB:
            residues[j] |= total & ((1 << LIMB_BITS) - 1)
            carries[j] = total >> LIMB_BITS
        else:
            zero = (total | residues[j]) == 0
            holds = zero | ((role == AT_MOST_ZERO) & (total < 0))
            costs[j] = costs[j] if holds else INFEASIBLE
            carries[j] = residues[j] = 0


@leaf
def least_of(costs: Ints) -> int:
    least = INFEASIBLE
    for j in range(len(costs)):
        least = min(least, costs[j])
    return least
