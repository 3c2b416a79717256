"""The search for the best frame when a good one is known, as it is after an equaliser.

Most such frames are easy, and come by the million, so their cost is in setting up. The known metric
cuts that in three ways: it shows when tuning a tree has stopped paying, it rules out most codewords
by their floor, and it gives a sphere that is worth one short walk before any is grown.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _gas_base.sphere.depth_first_kernel import walk_to_best
from _gas_base.sphere.search import GrowingSphere, scales_of
from _gas_base.sphere.system import Ints, Labels, LinearSystem, SignalSet
from _gas_base.sphere.trees import Trees, build_trees

# A tree is good enough once its floor is this close to the known metric, in units of what one
# wrong amplitude adds.
# Tuned: for CPU time on faded AFDM frames of 4 to 256 subcarriers, BPSK to 256QAM, at 0 to 25 dB.
_CLOSE_FLOOR = 1.0
# The nodes that the short walk may take, beyond one path to a leaf. Tuned: on the same frames.
_SHORT_WALK = 1024
# An axis with more gaps between its amplitudes than 16QAM's takes less ridge, by this power of the
# ratio. Tuned: for nodes on AFDM frames of 12 to 128 subcarriers and 4 to 16 bits a symbol.
_GAPS_AT_FULL_RIDGE = 3
_RIDGE_POWER = 3
# The most entries of trees that are held at once. Arbitrary: 32 MiB.
_MAX_TREE_ENTRIES = 1 << 22


class Frame(NamedTuple):
    metric: float
    labels: Labels
    codeword: int


class Improvement(NamedTuple):
    """A better ``frame`` or None, the ``nodes`` visited, and whether they were ``exhausted``."""

    frame: Frame | None
    nodes: int
    exhausted: bool


def improve_on(system: LinearSystem, metric: float, codewords: Ints, max_nodes: int) -> Improvement:
    """Find the best frame, if it beats a known frame's metric by more than rounding.

    Of frames that tie, the one whose codeword comes earlier in ``codewords`` wins.
    """
    search = _Improver(system, metric, max_nodes)
    batch = max(1, _MAX_TREE_ENTRIES // len(system.signals.axes) ** 2)
    for first in range(0, len(codewords), batch):
        finished = search.try_codewords(codewords[first : first + batch])
        if not finished:
            return Improvement(search.best, search.nodes, exhausted=True)
    return Improvement(search.best, search.nodes, exhausted=False)


def _ridge_factor(signals: SignalSet) -> float:
    """Return how much less ridge a dense constellation's trees take.

    Tuning hardly lowers the ridge of an amplitude next to the largest, and the floor lies below the
    metric by that amplitude's penalty. Unless the ridge is small to begin with, these penalties add
    up to many wrong amplitudes, and the sphere holds very many nodes even without noise.
    """
    gaps = signals.amplitudes.shape[1] - 1
    return min(1.0, _GAPS_AT_FULL_RIDGE / gaps) ** _RIDGE_POWER


class _Improver:
    """The metric to beat, the best frame that has beaten it, and the nodes spent."""

    def __init__(self, system: LinearSystem, metric: float, max_nodes: int) -> None:
        self._system = system
        self._metric = metric
        self._max_nodes = max_nodes
        self._axes = len(system.signals.axes)
        scales = scales_of(system)
        self._close = _CLOSE_FLOOR * scales.wrong_amplitude
        self._tie = scales.margin() / 2
        self._ridge_factor = _ridge_factor(system.signals)
        self.best: Frame | None = None
        self.nodes = 0

    def try_codewords(self, codewords: Ints) -> bool:
        """Search these codewords' frames, and return whether the budget sufficed."""
        if self._is_unbeatable():
            return True
        # The sphere holds the known frame too, so that the search walks a complete path.
        radius = self._metric + self._tie
        trees = build_trees(
            self._system,
            codewords,
            ridge_factor=self._ridge_factor,
            good_floor=self._metric - self._close,
            ceiling=radius,
        )
        if self._walk_once(trees, radius) or self._is_unbeatable():
            return True
        return self._grow_spheres(trees) or self._is_unbeatable()

    def _walk_once(self, trees: Trees, radius: float) -> bool:
        codewords, *arrays = trees
        budget = min(_SHORT_WALK + self._axes, self._max_nodes - self.nodes)
        labels = np.empty((1, self._axes), np.uint8)
        number, metric, nodes, finished = walk_to_best(*arrays, radius, self._tie, budget, labels)
        self.nodes += nodes
        if self._is_beaten_by(metric):
            self._keep(Frame(metric, labels[0], codewords[number]))
        return finished

    def _grow_spheres(self, trees: Trees) -> bool:
        search = GrowingSphere(self._system, trees, 1, self._max_nodes - self.nodes)
        closest = search.run(threshold=self._metric)
        self.nodes += closest.nodes
        # Guesses by decision feedback are not free, so a budget too small for them gets none.
        if closest.exhausted and self._max_nodes < self._axes * len(trees.codewords):
            return False
        for metric, labels, codeword in zip(*closest.frames, strict=True):
            if self._is_beaten_by(metric):
                self._keep(Frame(metric, labels, codeword))
        return not closest.exhausted

    def _is_beaten_by(self, metric: float) -> bool:
        return metric < self._metric - self._tie

    def _is_unbeatable(self) -> bool:
        """Whether the frame fits exactly. The trees may not show it: floors can be negative."""
        return not self._is_beaten_by(0.0)

    def _keep(self, frame: Frame) -> None:
        self.best = frame
        self._metric = frame.metric
