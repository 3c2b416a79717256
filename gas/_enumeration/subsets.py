"""Enumeration of a space with fixed-weight groups."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate

import numpy as np

from gas._enumeration import subset_kernel
from gas._enumeration.rows import Row, wrapped
from gas._enumeration.tally_kernel import Ints, Tally
from gas._errors import LimitError
from gas._model.objectives import Bits
from gas._model.space import Group, Space

_NO_BIT = -1
_MAX_LEVEL_ENTRIES = 1 << 24
_MAX_WORK = 1 << 40


class Subsets:
    """Compiles rows for the subset kernel. A free bit is a choice between itself and no bit."""

    def __init__(self, rows: list[Row], space: Space) -> None:
        _check_depth(space)
        self.candidates = space.candidates
        self._size = space.size
        # The first group gives the kernel a level even when nothing is chosen. The largest goes
        # last, where the kernel is quickest.
        groups = [Group((_NO_BIT,), 1), *(Group((_NO_BIT, bit), 1) for bit in space.free)]
        groups += sorted(space.groups, key=lambda group: len(group.members))
        self._bit_at = np.array([bit for group in groups for bit in group.members])
        position_of = {int(bit): position for position, bit in enumerate(self._bit_at)}
        positions = len(self._bit_at)

        linear = np.zeros((len(rows), positions), np.int64)
        filed = []
        for number, row in enumerate(rows):
            for monomial, c in zip(row.terms, wrapped(row.terms.values()).tolist(), strict=True):
                places = sorted([position_of[i] for i in monomial])
                if len(places) == 1:
                    linear[number, places[0]] = c
                elif places:
                    filed.append((number * positions + places[-2], places[-1], c, places[:-2]))
        filed.sort()
        shelves = np.arange(len(rows))[:, None] * positions + np.arange(positions + 1)
        starts = np.searchsorted(wrapped(term[0] for term in filed), shelves).astype(np.int64)
        tail = len(groups[-1].members)
        complete = starts[:, -1] - starts[:, -1 - tail] == math.comb(tail, 2)
        pairwise = groups[-1].weight > 1 and not any(term[3] for term in filed)
        self._program = subset_kernel.SubsetProgram(
            *_levels(groups, space.candidates),
            roles=wrapped(row.role for row in rows),
            constants=wrapped(row.terms.get((), 0) for row in rows),
            linear=linear,
            starts=starts,
            sources=wrapped(term[0] % positions for term in filed),
            paired=(complete & pairwise).astype(np.int64),
            targets=wrapped(term[1] for term in filed),
            coefficients=wrapped(term[2] for term in filed),
            guard_starts=wrapped(accumulate((len(term[3]) for term in filed), initial=0)),
            guards=wrapped(guard for term in filed for guard in term[3]),
        )

    def scanner(self) -> Callable[[int, int, Tally], None]:
        """Return a function that tallies a range of ranks."""
        return partial(subset_kernel.scan, self._program)

    def costs_at(self, ranks: Ints) -> Ints:
        return subset_kernel.costs_at(self._program, ranks)

    def bits(self, rank: int) -> Bits:
        picks = np.empty(len(self._program.first), np.int64)
        subset_kernel.unrank(self._program, rank, picks)
        bits = np.zeros(self._size + 1, np.uint8)
        bits[self._bit_at[picks]] = 1
        return bits[:_NO_BIT]


def _check_depth(space: Space) -> None:
    """With nearly all of many bits set, each candidate costs the square of their number."""
    for group in space.groups:
        size, weight = len(group.members), group.weight
        work = space.candidates * (weight / (size - weight + 1)) ** 2
        if size * weight > _MAX_LEVEL_ENTRIES or work > _MAX_WORK:
            raise LimitError(
                f"choosing {weight:,} of {size:,} bits is beyond the limit for enumeration; "
                f"let the variables stand for the {size - weight:,} that are left out"
            )


def _levels(groups: list[Group], candidates: int) -> tuple[Ints, Ints, Ints]:
    """Return each level's first and last position, and the candidates that follow each pick."""
    first, last, completions = [], [], []
    start = 0
    for group in groups:
        end = start + len(group.members)
        candidates //= math.comb(len(group.members), group.weight)
        for picked in range(group.weight):
            left = group.weight - picked - 1
            first.append(start + picked)
            last.append(end - 1 - left)
            reach = range(first[-1], last[-1] + 1)
            completions.append([candidates * math.comb(end - 1 - j, left) for j in reach])
        start = end
    table = np.zeros((len(first), max(map(len, completions))), np.int64)
    for level, counts in enumerate(completions):
        table[level, : len(counts)] = counts
    return wrapped(first), wrapped(last), table
