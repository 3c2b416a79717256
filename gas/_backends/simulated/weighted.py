"""The exact backend for a biased start over a space too large to keep.

A pass weighs the candidates below a level and draws one of them: it draws one from each chunk of
the space, and then a chunk by its weight. Once few enough are left, it keeps them, and no further
pass is needed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._backends.interface import Backend, Task
from gas._backends.simulated.amplification import chance_of_marked, integer_level, string_weights
from gas._encoding.costs import Level
from gas._enumeration.passes import enumerator_for, run_pass
from gas._enumeration.ranking import Strings
from gas._enumeration.rows import Ints, rows_of
from gas._model.polynomials.candidates import Bits

MAX_KEPT = 1 << 21
"""The most candidates that a pass keeps. Arbitrary: their ranks and costs take 34 MB."""
# A marked weight this close to 1 counts as all, since the sum is rounded and a search for an
# unmarked candidate might never end. Arbitrary.
_NEGLIGIBLE_WEIGHT = 1e-9

# Unmarked candidates are drawn by rejection, in batches. Arbitrary: all three.
_FIRST_BATCH = 4
_BATCH_GROWTH = 4
_LARGEST_BATCH = 1 << 16


class _Draw(NamedTuple):
    """One candidate, drawn by weight from a set of them."""

    rank: int
    weight_of_set: float
    size_of_set: int


class _Kept(NamedTuple):
    """All candidates below a level, best first."""

    level: int
    costs: Ints
    ranks: Ints


class Weighted(Backend):
    """One search's draws. A candidate's rank is its bit string, read as a number."""

    def __init__(self, task: Task) -> None:
        space = task.encoding.space
        self._rng = task.rng
        self._progress = task.progress
        self._bias = space.bias or ()
        self._enumerator = enumerator_for(rows_of(task.encoding), Strings(space.size))
        # A table of all weights would be too large, so there is one for each half of the bits.
        self._low_bits = space.size // 2
        self._low_weights = string_weights(self._bias[: self._low_bits])
        self._high_weights = string_weights(self._bias[self._low_bits :])
        self._kept: _Kept | None = None
        self._waiting: dict[int, _Draw] = {}
        """For the latest level, a marked candidate that has been drawn but not yet measured."""

    def measure(self, level: Level, rotations: int) -> Bits:
        level = integer_level(level)
        if level not in self._waiting:
            self._waiting = {level: self._draw_marked(level)}
        weight = self._waiting[level].weight_of_set
        all_are_marked = weight > 1 - _NEGLIGIBLE_WEIGHT
        if all_are_marked or self._rng.random() < chance_of_marked(weight, 1, rotations):
            rank = self._waiting.pop(level).rank
        else:
            rank = self._draw_unmarked(level)
        return self._enumerator.bits(rank)

    def _draw_marked(self, level: int) -> _Draw:
        uniform_for_chunk, uniform_in_chunk = self._rng.random(2)
        if self._kept is not None and level <= self._kept.level:
            marked = self._kept.costs.searchsorted(level)
            return self._draw_among(self._kept.ranks[:marked], uniform_in_chunk)

        draw_by_chunk: dict[int, _Draw] = {}

        def draw_and_discard(first_rank: int, ranks: Ints) -> bool:
            """Draw from a chunk's marked ranks, and say whether they are too many to keep."""
            draw_by_chunk[first_rank] = self._draw_among(ranks, uniform_in_chunk)
            so_far = list(draw_by_chunk.values())  # A copy, since other threads add to it.
            return sum(draw.size_of_set for draw in so_far) > MAX_KEPT

        found = run_pass(
            self._enumerator, cutoff=level, discard=draw_and_discard, progress=self._progress
        )
        draws = [draw_by_chunk[first_rank] for first_rank in sorted(draw_by_chunk)]
        size = sum(draw.size_of_set for draw in draws)
        if size <= MAX_KEPT:
            self._kept = _Kept(level, found.kept_costs, found.kept_ranks)
        running_weights = np.cumsum([draw.weight_of_set for draw in draws])
        chunk = _pick(running_weights, uniform_for_chunk)
        return _Draw(draws[chunk].rank, running_weights[-1], size)

    def _draw_among(self, ranks: Ints, uniform: float) -> _Draw:
        if not len(ranks):
            return _Draw(rank=0, weight_of_set=0.0, size_of_set=0)
        low_halves = ranks & ((1 << self._low_bits) - 1)
        high_halves = ranks >> self._low_bits
        running_weights = np.cumsum(self._low_weights[low_halves] * self._high_weights[high_halves])
        rank = int(ranks[_pick(running_weights, uniform)])
        return _Draw(rank, running_weights[-1], len(ranks))

    def _draw_unmarked(self, level: int) -> int:
        """Draw from the start by rejection."""
        place_values = 1 << np.arange(len(self._bias))
        batch = _FIRST_BATCH
        while True:
            strings = self._rng.random((batch, len(self._bias))) < np.array(self._bias)
            ranks = strings @ place_values
            is_unmarked = self._enumerator.costs_at(ranks) >= level
            if is_unmarked.any():
                return int(ranks[is_unmarked.argmax()])
            batch = min(_BATCH_GROWTH * batch, _LARGEST_BATCH)


def _pick(running_weights: NDArray[np.float64], uniform: float) -> int:
    """Turn a uniform number into a place, with chances in proportion to the weights."""
    return int(running_weights[:-1].searchsorted(uniform * running_weights[-1], side="right"))
