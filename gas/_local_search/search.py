"""Rounds of simulated annealing, each followed by tabu search."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from gas._encoding.costs import BottleneckCost
from gas._encoding.encoding import Encoding
from gas._local_search.annealing_kernel import anneal
from gas._local_search.flip_kernel import flip, keep_if_best
from gas._local_search.landscape import constraint_row, landscape_of, objective_row, state_of
from gas._local_search.moves import held_values, moves_of, permutations_of
from gas._local_search.tabu_kernel import tabu_search
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.candidates import Bits

# The work of one call of a kernel. Derived: a unit takes a few nanoseconds, so a call returns
# within a tenth of a second, and Ctrl-C and the clock are answered.
_MAX_WORK_IN_CALL = 1 << 24

# Below, "Tuned" means on spin glasses, cuts, tours, assignments and knapsacks of 100 to 1,500 bits.

# The work of the shortest round, which makes some hundreds of sweeps over the bits. Tuned.
_WORK_PER_BIT = 10_000
# Every second round is this many times as long, every fourth longer by as much again, and so on.
# Some problems need many short rounds and others one long one, and so each length gets its turn.
# Tuned.
_GROWTH = 2.5
# Annealing cools in this many stages. Tuned.
_STAGES = 40
# In the first stage it takes this share of the uphill moves. Tuned.
_HOT_SHARE = 0.2
# In the last stage it takes this many uphill moves in a sweep over the bits. Tuned.
_COLD_MOVES_PER_SWEEP = 0.05
# This share of the rounds begins at the best candidate, to search near it. Tuned.
_REHEATED_SHARE = 0.3
# Such a round begins up to this many times less hot. Tuned.
_MILDEST_REHEAT = 30
# Tabu search gets this share of the annealing's work. Tuned.
_TABU_SHARE = 0.5
# No one tabu tenure suits all problems. For n bits, each round draws its own as √n times a power of
# two, with an exponent in this range. Arbitrary.
_TENURE_EXPONENTS = (-0.5, 2)


class LocalSearch:
    """A search that can be run for a while, and then be run on.

    Its course depends on the problem and the generator alone. A clock only cuts it off.
    """

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        self._encoding = encoding
        self._rng = rng
        self.best: Bits | None = None
        """The best feasible candidate so far."""
        self._best_cost: int | None = None
        self._permutations = permutations_of(encoding.space)
        self._constraint_rows = list(map(constraint_row, self._breakable_constraints()))
        self._build_landscape()
        self._moves = moves_of(encoding.space, self._landscape)
        self._kernel_calls = self._rounds()

    def advance(self) -> bool:
        """Make one call of a kernel, and return whether there is anything left to try."""
        return next(self._kernel_calls, False)

    def run(self, seconds: float) -> bool:
        """Advance for about so long, and return whether there is anything left to try."""
        deadline = time.monotonic() + seconds
        while self.advance():
            if time.monotonic() >= deadline:
                return True
        return False

    def _breakable_constraints(self) -> list[Constraint]:
        """Return the constraints, less those that state a permutation, which no move breaks."""
        space = self._encoding.space
        permuted = {bit for permutation in self._permutations for bit in permutation.members}
        absorbed = [
            constraint
            for constraint in space.absorbed
            if all(permuted.isdisjoint(bits) for bits in constraint.terms)
        ]
        return [*absorbed, *self._encoding.remaining]

    def _build_landscape(self) -> None:
        """Make the kernels' arrays. A bottleneck needs new ones after each improvement."""
        cost = self._encoding.cost
        if isinstance(cost, BottleneckCost):
            # A bottleneck is flat almost everywhere. So count the terms that are active and no
            # better than the best candidate, as the oracle does. At first, count them all.
            level = cost.costliest_level if self._best_cost is None else self._best_cost
            forms = [check.form for check in cost.checks(level)]
        else:
            forms = list(cost.forms)
        rows = [*map(objective_row, forms), *self._constraint_rows]
        self._landscape = landscape_of(self._encoding.space.size, rows, len(forms))
        self._state = state_of(self._landscape, rows)
        self._taken_cost = math.inf
        """The kernels' own cost of the last candidate that was taken from them."""

    def _move_to(self, bits: Bits) -> None:
        """Set the bits and work out the values anew, which also clears their rounding errors."""
        landscape = self._landscape
        state = self._state
        ones = np.flatnonzero(bits)
        state.bits[:] = 0
        state.values[:] = landscape.constants
        state.slopes[:] = landscape.first_slopes
        for bit in ones:
            flip(landscape, state, bit)
        keep_if_best(landscape, state)

    def _rounds(self) -> Iterator[bool]:
        """Yield after each call of a kernel. This ends only if no bit can move."""
        for number in itertools.count(1):
            first_bits, hot_share = self._draw_beginning()
            self._moves.held[:] = held_values(self._permutations, first_bits)
            self._move_to(first_bits)
            self._take_best()
            if not len(self._moves.movable):
                return

            factors_of_two = (number & -number).bit_length() - 1
            work = len(self._moves.movable) * _WORK_PER_BIT * _GROWTH**factors_of_two
            yield from self._anneal(work, hot_share)
            # Single flips cannot lead from one permutation to another.
            if not self._permutations:
                yield from self._tabu_search(work * _TABU_SHARE)

    def _draw_beginning(self) -> tuple[Bits, float]:
        """Return a round's first candidate, and the share of uphill moves that it first takes."""
        if self.best is not None and self._rng.random() < _REHEATED_SHARE:
            return self.best, _HOT_SHARE / _MILDEST_REHEAT ** self._rng.random()
        return self._encoding.space.sample(self._rng), _HOT_SHARE

    def _anneal(self, work: float, hot_share: float) -> Iterator[bool]:
        cold_share = _COLD_MOVES_PER_SWEEP / len(self._moves.movable)
        temperature = 1.0  # The rows are scaled so that a typical coefficient is 1.
        for share in np.geomspace(hot_share, cold_share, _STAGES):
            for part in _split_into_calls(work / _STAGES):
                temperature = anneal(
                    self._landscape, self._state, self._moves, self._rng, temperature, share, part
                )
                self._take_best()
                yield True

    def _tabu_search(self, work: float) -> Iterator[bool]:
        movable = self._moves.movable
        tabu_steps = np.zeros(len(self._state.bits), np.int64)
        factor = 2 ** self._rng.uniform(*_TENURE_EXPONENTS)
        max_tenure = round(math.sqrt(len(movable)) * factor)
        max_tenure = min(max_tenure, len(movable) // 2)  # Half the bits stay free to move.
        for part in _split_into_calls(work):
            tabu_search(
                self._landscape, self._state, movable, tabu_steps, max_tenure, self._rng, part
            )
            self._take_best()
            yield True

    def _take_best(self) -> None:
        """Take over the kernels' best candidate, if exact arithmetic agrees that it is better."""
        state = self._state
        encoding = self._encoding
        if state.best_cost[0] >= self._taken_cost:
            return
        bits = state.best_bits.copy()
        if not (encoding.space.contains(bits) and encoding.model.admits(bits)):
            # A row too wide for a float only seemed to hold. Left as the record, this candidate
            # would hide every feasible one that costs more.
            state.best_cost[0] = self._taken_cost
            return
        self._taken_cost = state.best_cost[0]
        cost = encoding.cost(bits)
        if self._best_cost is not None and cost >= self._best_cost:
            return
        self.best = bits
        self._best_cost = cost
        if isinstance(encoding.cost, BottleneckCost):
            self._build_landscape()
            # The objective's one row is new. The constraints keep the weights they have reached.
            self._state.weights[1:] = state.weights[1:]
            self._move_to(state.bits)


def _split_into_calls(work: float) -> list[int]:
    calls = math.ceil(work / _MAX_WORK_IN_CALL)
    return [math.ceil(work / calls)] * calls
