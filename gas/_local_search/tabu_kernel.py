"""Tabu search: always make the best flip, even uphill, but do not soon flip that bit again."""

from __future__ import annotations

import math

from numpy.random import Generator

from _gas_base.compiling import leaf
from gas._local_search.flip_kernel import adapt_weights, energy_change, flip, keep_if_best
from gas._local_search.landscape import Indices, Landscape, State
from gas._local_search.move_kernel import random_below

# Pricing a flip in one row takes about as long as reading this many entries. Arbitrary: an
# estimate.
_WORK_PER_SLOT = 3


@leaf
def tabu_search(
    landscape: Landscape,
    state: State,
    movable: Indices,
    tabu_steps: Indices,
    max_tenure: int,
    rng: Generator,
    work: int,
) -> None:
    """Flip until the work is used up.

    ``tabu_steps`` counts the steps that each bit must still wait. After a flip, that is drawn from
    1 to ``max_tenure``.
    """
    while work > 0:
        chosen = movable[0]
        least = math.inf
        ties = 0
        for bit in movable:
            if tabu_steps[bit] > 0:
                tabu_steps[bit] -= 1
                continue
            change = energy_change(landscape, state, bit)
            if change < least:
                chosen = bit
                least = change
                ties = 1
            elif change == least:
                # Taking the nth of the ties with the chance 1/n picks each equally often.
                ties += 1
                if random_below(rng, ties) == 0:
                    chosen = bit
        work -= flip(landscape, state, chosen) + _WORK_PER_SLOT * len(state.slopes)
        tabu_steps[chosen] = 1 + random_below(rng, max_tenure)
        keep_if_best(landscape, state)
        adapt_weights(landscape, state)
