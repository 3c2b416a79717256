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
from gas._local_search.move_kernel import below, commit, propose
from gas._local_search.moves import Moves

# The temperature falls by this share at each uphill move, so it averages over about a hundred.
_COOLING = 0.01
# A move that costs this many temperatures is taken once in 10^9, so no number is drawn for it.
_HOPELESS = 21.0
# A smaller rise is rounding error. Taken for an uphill move, it would freeze the search.
_FLAT = 1e-12
# Proposing a move takes about as long as reading this many entries.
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
    warming = 1 + _COOLING * uphill_share / (1 - uphill_share)
    until_adapting = 0
    place = below(rng, len(moves.movable))
    while work > 0:
        # The bits take turns, which reaches lower values on sparse models than random picks do.
        place = place + 1 if place + 1 < len(moves.movable) else 0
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

        taken = change <= _FLAT
        if not taken:
            steepness = change / temperature
            taken = steepness < _HOPELESS and rng.random() < math.exp(-steepness)
            temperature *= 1 - _COOLING if taken else warming
        if taken:
            for flipped in flips:
                work -= flip(landscape, state, flipped)
            commit(moves, bit)
            keep_if_best(landscape, state)

        until_adapting -= 1
        if until_adapting < 0:
            adapt_weights(landscape, state)
            until_adapting = len(moves.movable)
    return temperature
