"""The lister for detection: all frames inside a sphere, which grows until it holds enough."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems._detection.linear_system import Bits, Floats, LinearSystem
from problems._detection.sphere_tree import Tree, tree_of

_SLICE = 1 << 21
"""Nodes between two looks at the clock, and so between chances for Ctrl-C."""
_GROWTH = 4.0
"""Each sphere aims at this many times the nodes of the last."""
_SLOWEST, _FASTEST = 1.02, 1.5
"""Bounds on the factor by which a squared radius grows, above the least metric possible."""
_MARGIN = 1e-11


class _Frames(NamedTuple):
    values: Floats
    labels: NDArray[np.uint8]
    codewords: NDArray[np.int64]

    def joined(self, other: _Frames, most: int) -> _Frames:
        """Keep the best of both. Near-ties may fall either way, as they lie at the bound."""
        values = np.concatenate([self.values, other.values])
        kept = values.argsort(kind="stable")[:most]
        labels = np.concatenate([self.labels, other.labels])
        return _Frames(values[kept], labels[kept], np.append(self.codewords, other.codewords)[kept])


def _scales(system: LinearSystem, floor: float) -> tuple[float, float]:
    """Return a tenth of what one wrong amplitude adds, and more than rounding can."""
    matrix, steps = system.matrix(0), np.diff(np.sort(system.levels)[:, :2]).ravel()
    reach = np.abs(system.target) + np.abs(matrix) @ np.nanmax(system.levels, axis=1)
    margin = _MARGIN * float(reach @ reach + abs(floor)) + 1e-140
    return max(float(((matrix * steps) ** 2).sum(axis=0).mean()) / 10, 4 * margin), margin


class SphereEnumeration:
    """A ``lister`` for `gas.Problem`.

    Args:
        system: The frame.
        max_nodes: The budget for each list. When it ends, the last whole sphere is the list.
        least: List this many frames if the threshold admits them, even if fewer are asked for.

    Attributes:
        nodes: The partial frames that lay inside a sphere, over all spheres of the last list.
        exhausted: Whether the budget ended before any sphere that holds a frame was whole.
    """

    def __init__(self, system: LinearSystem, max_nodes: float = math.inf, least: int = 0) -> None:
        self._system, self._max_nodes, self._least = system, max_nodes, least
        self.nodes, self.exhausted = 0, False
        self.__name__ = "sphere_enumeration"

    def __call__(
        self, threshold: float | None, count: int, seconds: float
    ) -> tuple[Bits, float | None]:
        system, most = self._system, max(count, self._least)
        deadline, self.nodes, self.exhausted = time.monotonic() + seconds, 0, False
        trees = [tree_of(system, k) for k in range(len(system.turns))]
        floor, goal = min(t.floor for t in trees), math.inf if threshold is None else threshold
        slack, margin = _scales(system, floor)
        listed, bound, factor, last = self._nothing(), -math.inf, _FASTEST, 0
        while bound < goal and len(listed.values) < min(most, 1 << system.size):
            radius, before = min(floor + slack, goal), self.nodes
            found, whole = self._inside(trees, radius + margin, margin / 2, most, deadline)
            if not whole and (listed.values < bound - margin).any():
                break
            if not whole:
                self.exhausted = True
                labels = np.concatenate([found.labels[:1], [tree.descend()[1] for tree in trees]])
                codewords = np.append(found.codewords[:1], np.arange(len(trees)))
                return system.bits(labels, codewords), -math.inf
            listed, bound, spent = found, radius, self.nodes - before
            if len(found.values) == most:
                bound = min(radius, float(found.values[-1]) - margin)
            if last and spent > 1000:
                power = math.log(max(spent / last, 1.01), factor)
                factor = min(max(_GROWTH ** (1 / power), _SLOWEST), _FASTEST)
            slack, last = slack * factor, spent
        everything = len(listed.values) == 1 << system.size
        return system.bits(listed.labels, listed.codewords), None if everything else bound

    def _nothing(self) -> _Frames:
        labels = np.empty((0, len(self._system.axes)), np.uint8)
        return _Frames(np.empty(0), labels, np.empty(0, np.int64))

    def _inside(
        self, trees: list[Tree], radius: float, tie: float, most: int, deadline: float
    ) -> tuple[_Frames, bool]:
        """Return the ``most`` best frames below the radius, and whether the budget sufficed.

        Once it has that many, a frame must beat the worst of them by more than a ``tie``.
        """
        from problems._detection.sphere_kernel import walk

        size, best = len(self._system.axes), self._nothing()
        labels, values = np.empty((most, size), np.uint8), np.empty(most)
        for codeword, (floor, order, *arrays) in enumerate(trees):
            path = np.append(np.full(size, -1), size - 1)
            while path[-1] < size and floor < radius:
                budget = int(min(_SLICE, self._max_nodes - self.nodes))
                if budget <= 0 or time.monotonic() > deadline:
                    return best, False
                count, nodes = walk(*arrays, radius - floor, path, budget, labels, values)
                self.nodes += nodes
                if count:
                    by_axis = labels[:count, order.argsort()]
                    new = _Frames(values[:count] + floor, by_axis, np.full(count, codeword))
                    best = best.joined(new, most)
                if len(best.values) == most:
                    radius = float(best.values[-1]) - tie
        return best, True


def sphere_decoder(system: LinearSystem, seconds: float) -> tuple[Bits, int, bool]:
    """Return the best frame, the nodes visited, and whether the time sufficed to prove it."""
    enumeration = SphereEnumeration(system)
    frames, _ = enumeration(None, 1, seconds)
    return frames[0], enumeration.nodes, not enumeration.exhausted
