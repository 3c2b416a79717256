"""Each codeword's metric as a floor plus terms that are never negative, one for each axis.

In real amplitudes a, the metric is a quadratic form. With m an axis's largest amplitude, adding
d·a² to the form and d·(m² − a²) as a penalty changes the metric by a constant, whatever the ridge
d ≥ 0. A Cholesky factorisation then gives

    metric = floor + ‖centre − upper·a‖² + Σ d·(m² − a²).

The ridge makes a singular or overloaded matrix definite. It is tuned towards the multipliers of the
relaxation |a| ≤ m. The nearer it gets, the higher the floor, and the sooner a branch is cut.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from _gas_base.sphere.depth_first_kernel import TIE, descend
from _gas_base.sphere.system import Floats, Ints, Labels, LinearSystem
from _gas_base.sphere.tree_kernel import fill_trees


class Tree(NamedTuple):
    """One codeword's metric, in the form in which the walk kernels take it.

    Attributes:
        floor: No frame of this codeword has a lower metric.
        order: The axis of each row of ``upper`` and ``centre``.
        upper: Its upper triangle is the factor. The rest has no meaning.
        centre: What upper·a is measured from.
        ridge: d, by axis.
        amplitudes: By axis and label.
    """

    floor: float
    order: Ints
    upper: Floats
    centre: Floats
    ridge: Floats
    amplitudes: Floats


class Trees(NamedTuple):
    """A tree for each of some ``codewords``. The fields are those of `Tree`, stacked."""

    codewords: Ints
    floors: Floats
    orders: Ints
    uppers: Floats
    centres: Floats
    ridges: Floats
    amplitudes: Floats

    def tree(self, number: int) -> Tree:
        return Tree(
            self.floors[number],
            self.orders[number],
            self.uppers[number],
            self.centres[number],
            self.ridges[number],
            self.amplitudes,
        )

    def decision_feedback(self) -> tuple[Floats, Labels]:
        """Take the best branch all the way down each tree. Return those metrics and labels."""
        labels = np.empty(self.orders.shape, np.uint8)
        metrics = [descend(*self.tree(number), labels[number]) for number in range(len(labels))]
        return np.array(metrics), labels


def build_trees(
    system: LinearSystem,
    codewords: Ints | None = None,
    *,
    ridge_factor: float = 1.0,
    good_floor: float = math.inf,
    ceiling: float = math.inf,
) -> Trees:
    """Build the trees of some codewords, or by default of all.

    Args:
        system: The frame.
        codewords: Which ones, in the order in which they are to be searched.
        ridge_factor: Scales the ridge that tuning starts from, and the least that it may reach.
        good_floor: A tree's ridge is tuned no further once its floor is this high.
        ceiling: A codeword is left out if its floor is this high.
    """
    mixing, received, signals = system
    if codewords is None:
        codewords = np.arange(signals.codeword_count)
    adjoint = mixing.conj().T
    kept, floors, orders, uppers, centres, ridges = fill_trees(
        adjoint @ mixing,
        adjoint @ received,
        np.vdot(received, received).real,
        signals.symbols,
        signals.directions.take(codewords, axis=0),
        signals.largest,
        ridge_factor,
        good_floor,
        ceiling,
    )
    return Trees(codewords[kept], floors, orders, uppers, centres, ridges, signals.amplitudes)


def likeliest_codeword(system: LinearSystem) -> int:
    """Return the codeword whose frame by decision feedback fits best, or the first of a tie."""
    if system.signals.codeword_count == 1:
        return 0
    metrics, _ = build_trees(system).decision_feedback()
    least = metrics.min()
    return int((metrics <= least + TIE * abs(least)).argmax())
