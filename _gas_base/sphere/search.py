"""The search itself: a sphere that grows until it holds enough frames.

"Radius" here means a value of the metric, and so a squared distance.
"""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from _gas_base.sphere.depth_first_kernel import walk
from _gas_base.sphere.system import Floats, Ints, Labels, LinearSystem
from _gas_base.sphere.tree_kernel import metric_scales
from _gas_base.sphere.trees import Trees, build_trees

# Nodes between two looks at the clock, and so between two chances for Ctrl-C.
# Arbitrary: about a tenth of a second.
_NODES_PER_CALL = 1 << 21
# The first radius lies this far above the floor, in units of what one wrong amplitude adds.
# Arbitrary.
_FIRST_HEIGHT = 0.1
# It also lies at least this many margins above it, to be clear of rounding. Arbitrary.
_LEAST_HEIGHT_IN_MARGINS = 4
# Each sphere aims at this many times the nodes of the last. Arbitrary: the earlier spheres then
# add a third to the work of the last.
_NODE_GROWTH = 4.0
# The least factor by which the radius's height above the floor grows. Arbitrary.
_SLOWEST_GROWTH = 1.02
# The largest such factor, which is also the first. Arbitrary.
_FASTEST_GROWTH = 1.5
# A sphere with no more nodes than this says too little about how they grow. Arbitrary.
_FEW_NODES = 1000
# The nodes are taken to have grown at least so much, since its logarithm is divided by. Arbitrary.
_LEAST_NODE_GROWTH = 1.01
# The margin for rounding, as a share of the largest possible metric.
# Arbitrary: about 45,000 times a float's precision.
_RELATIVE_MARGIN = 1e-11
# The margin when the matrix and the samples are all zero. Arbitrary: well above the least ridge.
_LEAST_MARGIN = 1e-140


class FrameList(NamedTuple):
    """Frames, each as its metric, its label on each axis, and its codeword."""

    metrics: Floats
    labels: Labels
    codewords: Ints

    def take(self, rows: slice | Ints) -> FrameList:
        return FrameList(self.metrics[rows], self.labels[rows], self.codewords[rows])

    def followed_by(self, other: FrameList) -> FrameList:
        return FrameList(
            np.concatenate([self.metrics, other.metrics]),
            np.concatenate([self.labels, other.labels]),
            np.concatenate([self.codewords, other.codewords]),
        )

    def best(self, count: int) -> FrameList:
        """Return that many frames in order of metric. Of equal ones, the earlier come first."""
        return self.take(self.metrics.argsort(kind="stable")[:count])


class Closest(NamedTuple):
    """What a search found.

    Attributes:
        frames: Best first, unless the search is exhausted.
        bound: Every frame with a metric below this is among them.
        nodes: The nodes visited, over all spheres.
        exhausted: Whether the budget ended before any frame was proven best. The frames are then
            guesses: the best one met, if there is one, and each codeword's by decision feedback.
    """

    frames: FrameList
    bound: float
    nodes: int
    exhausted: bool


def list_closest(
    system: LinearSystem,
    count: int,
    *,
    threshold: float = math.inf,
    max_nodes: float = math.inf,
    seconds: float = math.inf,
) -> Closest:
    """List the ``count`` frames of least metric, or as many as lie below the threshold.

    If the nodes or the seconds run out, the list is that of the last sphere that was finished.
    """
    deadline = time.monotonic() + seconds
    trees = build_trees(system)
    search = GrowingSphere(system, trees, count, max_nodes, deadline)
    return search.run(threshold)


class Scales(NamedTuple):
    """The mean that one wrong amplitude adds to the metric, and a bound on any frame's metric."""

    wrong_amplitude: float
    magnitude: float

    def margin(self, floor: float = 0.0) -> float:
        """Return more than rounding can move a metric that is summed from this floor."""
        return _RELATIVE_MARGIN * (self.magnitude + abs(floor)) + _LEAST_MARGIN


def scales_of(system: LinearSystem) -> Scales:
    mixing, received, signals = system
    wrong_amplitude, magnitude = metric_scales(
        mixing, received, signals.symbols, signals.directions[0], signals.largest, signals.spacings
    )
    return Scales(wrong_amplitude, magnitude)


class GrowingSphere:
    """One search for the ``count`` best frames of some trees, and the nodes that it has spent."""

    def __init__(
        self,
        system: LinearSystem,
        trees: Trees,
        count: int,
        max_nodes: float,
        deadline: float = math.inf,
    ) -> None:
        self._trees = trees
        self._count = count
        self._max_nodes = max_nodes
        self._deadline = deadline
        self._nodes = 0
        self._frames_wanted = min(count, 1 << system.signals.frame_bits)

        scales = scales_of(system)
        self._floor = float(trees.floors.min())
        self._margin = scales.margin(self._floor)
        self._first_height = max(
            _FIRST_HEIGHT * scales.wrong_amplitude, _LEAST_HEIGHT_IN_MARGINS * self._margin
        )

        axes = len(system.signals.axes)
        self._buffer = FrameList(
            np.empty(count), np.empty((count, axes), np.uint8), np.empty(count, np.int64)
        )
        self._no_frames = self._buffer.take(slice(0))
        self._path = np.empty(axes, np.int64)

    def run(self, threshold: float) -> Closest:
        listed = self._no_frames
        bound = -math.inf
        height = self._first_height
        growth = _FASTEST_GROWTH
        previous_nodes = 0
        while bound < threshold and len(listed.metrics) < self._frames_wanted:
            radius = min(self._floor + height, threshold)
            nodes_before = self._nodes
            # The margin keeps rounding from losing a frame that lies just below the radius.
            inside, finished = self._best_inside(radius + self._margin)
            if not finished:
                if (listed.metrics < bound - self._margin).any():
                    break
                return Closest(self._guesses(inside), -math.inf, self._nodes, exhausted=True)

            listed = inside
            bound = radius
            if len(listed.metrics) == self._count:
                bound = min(radius, float(listed.metrics[-1]) - self._margin)
            sphere_nodes = self._nodes - nodes_before
            if previous_nodes and sphere_nodes > _FEW_NODES:
                growth = _next_growth(growth, sphere_nodes / previous_nodes)
            height *= growth
            previous_nodes = sphere_nodes
        return Closest(listed, bound, self._nodes, exhausted=False)

    def _best_inside(self, radius: float) -> tuple[FrameList, bool]:
        """Return the best frames below the radius, and whether the budget sufficed."""
        best = self._no_frames
        metrics, labels, codewords = self._buffer
        for number, floor in enumerate(self._trees.floors.tolist()):
            if floor >= radius:
                continue
            tree = self._trees.tree(number)
            self._path.fill(-1)
            finished = False
            while not finished and floor < radius:
                budget = int(min(_NODES_PER_CALL, self._max_nodes - self._nodes))
                if budget <= 0 or time.monotonic() > self._deadline:
                    return best, False
                found, nodes, finished = walk(*tree, radius, self._path, budget, labels, metrics)
                self._nodes += nodes
                if found:
                    codewords[:found] = self._trees.codewords[number]
                    best = best.followed_by(self._buffer.take(slice(found))).best(self._count)
                if len(best.metrics) == self._count:
                    # The list is full, so a further frame must clearly beat its worst.
                    radius = float(best.metrics[-1]) - self._margin / 2
        return best, True

    def _guesses(self, met: FrameList) -> FrameList:
        metrics, labels = self._trees.decision_feedback()
        return met.take(slice(1)).followed_by(FrameList(metrics, labels, self._trees.codewords))


def _next_growth(growth: float, node_growth: float) -> float:
    """Return the factor for the next height, given what the last factor did to the nodes.

    The nodes are taken to be a power of the height.
    """
    power = math.log(max(node_growth, _LEAST_NODE_GROWTH), growth)
    wanted = _NODE_GROWTH ** (1 / power)
    return min(max(wanted, _SLOWEST_GROWTH), _FASTEST_GROWTH)
