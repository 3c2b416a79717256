"""Tabu search: always make the best flip, even uphill, but do not soon flip that bit again."""

from __future__ import annotations

import math

from numpy.random import Generator

from _gas_base.compiling import leaf
from gas._local_search.flip_kernel import adapt_weights, energy_change, flip, keep_if_best
from gas._local_search.landscape import Indices, Landscape, State
from gas._local_search.move_kernel import below

# Pricing a flip in one row takes about as long as reading this many entries.
_WORK_PER_SLOT = 3


@leaf
def tabu_search(
    landscape: Landscape,
    state: State,
    movable: Indices,
    barred_for: Indices,
    longest_bar: int,
    rng: Generator,
    work: int,
) -> None:
    """Flip until the work is used up. ``barred_for`` counts the steps that each bit must wait."""
    while work > 0:
        chosen, least, ties = movable[0], math.inf, 0
        for bit in movable:
            if barred_for[bit] > 0:
                barred_for[bit] -= 1
                continue
            change = energy_change(landscape, state, bit)
            if change < least:
                chosen, least, ties = bit, change, 1
            elif change == least:
                ties += 1
                if below(rng, ties) == 0:
                    chosen = bit
        work -= flip(landscape, state, chosen) + _WORK_PER_SLOT * len(state.slopes)
        barred_for[chosen] = 1 + below(rng, longest_bar)
        keep_if_best(landscape, state)
        adapt_weights(landscape, state)
