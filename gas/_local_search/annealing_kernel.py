"""Simulated annealing, with a temperature that steers itself.

The caller says what share of the uphill moves should be taken. The temperature falls whenever one
is taken and rises whenever one is refused, and so settles where that share is met. No scale of the
energy needs to be known, and the constraints' weights may change on the way.
"""

from __future__ import annotations

import math

from numpy.random import Generator

from _gas_base.compiling import leaf
from gas._local_search.flip_kernel import (
    adapt_weights,
    energy_change,
    flip,
    keep_if_best,
    trial_flip,
)
from gas._local_search.landscape import Landscape, State
from gas._local_search.move_kernel import commit, propose, random_below
from gas._local_search.moves import Moves

# The temperature falls by this share at each uphill move. Arbitrary: it then averages over about a
# hundred of them.
_COOLING = 0.01
# No number is drawn for a move that costs more temperatures than this. Derived: e^−21 is under
# 10^−9, which is taken for never.
_MAX_STEEPNESS = 21.0
# A smaller rise is rounding error. Taken for an uphill move, it would freeze the search. Arbitrary:
# a typical coefficient is 1.
_NEGLIGIBLE_RISE = 1e-12
# Proposing a move takes about as long as reading this many entries. Arbitrary: an estimate.
_WORK_PER_PROPOSAL = 10


@leaf
def anneal(
    landscape: Landscape,
    state: State,
    moves: Moves,
    rng: Generator,
    temperature: float,
    uphill_share: float,
    work: int,
) -> float:
    """Move until the work is used up, and return the temperature."""
    # At the share that is asked for, the rises and the falls of the temperature cancel.
    warming = 1 + _COOLING * uphill_share / (1 - uphill_share)
    moves_until_adapting = 0
    place = random_below(rng, len(moves.movable))
    while work > 0:
        # The bits take turns, which reaches lower values on sparse models than random picks do.
        place += 1
        if place == len(moves.movable):
            place = 0
        bit = moves.movable[place]
        length = propose(landscape, state, moves, bit, rng)
        flips = moves.flips[:length]
        work -= _WORK_PER_PROPOSAL

        # Each flip is priced after those before it, which are then taken back.
        change = energy_change(landscape, state, flips[0])
        for done in range(1, length):
            work -= trial_flip(landscape, state, flips[done - 1], flips[done:])
            change += energy_change(landscape, state, flips[done])
        for done in range(length - 1, 0, -1):
            work -= trial_flip(landscape, state, flips[done - 1], flips[done:])

        taken = change <= _NEGLIGIBLE_RISE
        if not taken:
            steepness = change / temperature
            taken = steepness < _MAX_STEEPNESS and rng.random() < math.exp(-steepness)
            temperature *= 1 - _COOLING if taken else warming
        if taken:
            for flipped in flips:
                work -= flip(landscape, state, flipped)
            commit(moves, bit)
            keep_if_best(landscape, state)

        # The constraints' weights adapt once in each sweep over the bits.
        moves_until_adapting -= 1
        if moves_until_adapting < 0:
            adapt_weights(landscape, state)
            moves_until_adapting = len(moves.movable)
    return temperature
