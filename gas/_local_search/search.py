"""Rounds of simulated annealing, each followed by tabu search."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._local_search.annealing_kernel import anneal
from gas._local_search.flip_kernel import flip, keep_if_best
from gas._local_search.landscape import constraint_row, landscape_of, objective_row, state_of
from gas._local_search.moves import held_values, moves_of, permutations_of
from gas._local_search.tabu_kernel import tabu_search
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.objectives import Bits

# A unit of work takes a few nanoseconds, so a kernel returns within a tenth of a second. That
# keeps Ctrl-C and the clock answered.
_LONGEST_CALL = 1 << 24

# The rest were tuned on spin glasses, cuts, tours, assignments and knapsacks of 100 to 1,500 bits.
# The shortest round makes some hundreds of sweeps over the bits.
_WORK_PER_BIT = 10_000
# Every second round is this many times as long, every fourth longer by as much again, and so on.
# Some problems need many short rounds and others one long one, and so each length gets its turn.
_GROWTH = 2.5
# Annealing cools in stages. It first takes a share of all uphill moves, and at last hardly any.
_STAGES = 40
_HOT_SHARE = 0.2
_COLD_MOVES_PER_SWEEP = 0.05
# Some rounds begin at the best candidate, and up to this many times less hot, to search near it.
_REHEATED_SHARE = 0.3
_MILDEST_REHEAT = 30
# Tabu search gets this share of the annealing's work.
_TABU_SHARE = 0.5


class LocalSearch:
    """Its course depends on the problem and the generator alone. A clock only cuts it off."""

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        self._encoding, self._rng = encoding, rng
        self.best: Bits | None = None
        """The best feasible candidate so far."""
        self._cost: int | None = None
        self._permutations = permutations_of(encoding.space)
        self._constraint_rows = [constraint_row(rule) for rule in self._breakable_rules()]
        self._lay_out()
        self._moves = moves_of(encoding.space, self._landscape)
        self._course = self._rounds()

    def advance(self) -> bool:
        """Make one call of a kernel, and return whether there is anything left to try."""
        return next(self._course, False)

    def run(self, seconds: float) -> bool:
        """Advance for about so long, and return whether there is anything left to try."""
        deadline = time.monotonic() + seconds
        while self.advance():
            if time.monotonic() >= deadline:
                return True
        return False

    def _breakable_rules(self) -> list[Constraint]:
        """Leave out the rules that state a permutation, since no move breaks one."""
        space = self._encoding.space
        permuted = {bit for permutation in self._permutations for bit in permutation.members}
        absorbed = [rule for rule in space.absorbed if all(map(permuted.isdisjoint, rule.terms))]
        return [*absorbed, *self._encoding.remaining]

    def _lay_out(self) -> None:
        cost = self._encoding.cost
        if isinstance(cost, WorstCost):
            # A bottleneck is flat almost everywhere. So count the terms that are active and no
            # better than the best candidate, as the oracle does. At first, count them all.
            level = cost.dearest_level if self._cost is None else self._cost
            forms = [check.form for check in cost.checks(level)]
        else:
            forms = list(cost.forms)
        rows = [*map(objective_row, forms), *self._constraint_rows]
        self._landscape = landscape_of(self._encoding.space.size, rows, len(forms))
        self._state = state_of(self._landscape, rows)
        self._collected_cost = math.inf

    def _move_to(self, bits: Bits) -> None:
        """Work out the values anew, which also clears what rounding has added to them."""
        landscape, state = self._landscape, self._state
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
            if self.best is not None and self._rng.random() < _REHEATED_SHARE:
                start = self.best
                hot_share = _HOT_SHARE / _MILDEST_REHEAT ** self._rng.random()
            else:
                start = self._encoding.space.sample(self._rng)
                hot_share = _HOT_SHARE
            self._moves.held[:] = held_values(self._permutations, start)
            self._move_to(start)
            self._collect()
            if not len(self._moves.movable):
                return

            factors_of_two = (number & -number).bit_length() - 1
            work = len(self._moves.movable) * _WORK_PER_BIT * _GROWTH**factors_of_two
            yield from self._anneal(work, hot_share)
            # Single flips cannot lead from one permutation to another.
            if not self._permutations:
                yield from self._tabu_search(work * _TABU_SHARE)

    def _anneal(self, work: float, hot_share: float) -> Iterator[bool]:
        cold_share = _COLD_MOVES_PER_SWEEP / len(self._moves.movable)
        temperature = 1.0  # The rows are scaled so that a typical coefficient is 1.
        for share in np.geomspace(hot_share, cold_share, _STAGES):
            for part in _in_parts(work / _STAGES):
                temperature = anneal(
                    self._landscape, self._state, self._moves, self._rng, temperature, share, part
                )
                self._collect()
                yield True

    def _tabu_search(self, work: float) -> Iterator[bool]:
        movable = self._moves.movable
        barred_for = np.zeros(len(self._state.bits), np.int64)
        # No one length suits all problems, so each round draws its own, of about √n.
        longest_bar = round(math.sqrt(len(movable)) * 2 ** self._rng.uniform(-0.5, 2))
        longest_bar = min(longest_bar, len(movable) // 2)
        for part in _in_parts(work):
            tabu_search(
                self._landscape, self._state, movable, barred_for, longest_bar, self._rng, part
            )
            self._collect()
            yield True

    def _collect(self) -> None:
        """Take over the kernels' best candidate, if exact arithmetic agrees that it is better."""
        state, encoding = self._state, self._encoding
        if state.best_cost[0] >= self._collected_cost:
            return
        bits = state.best_bits.copy()
        if not (encoding.space.contains(bits) and encoding.model.admits(bits)):
            # A row too wide for a float only seemed to hold. Left as the record, this candidate
            # would hide every feasible one that costs more.
            state.best_cost[0] = self._collected_cost
            return
        self._collected_cost = state.best_cost[0]
        cost = encoding.cost(bits)
        if self._cost is not None and cost >= self._cost:
            return
        self.best, self._cost = bits, cost
        if isinstance(encoding.cost, WorstCost):
            self._lay_out()
            self._state.weights[1:] = state.weights[1:]
            self._move_to(state.bits)


def _in_parts(work: float) -> list[int]:
    calls = math.ceil(work / _LONGEST_CALL)
    return [math.ceil(work / calls)] * calls
