"""The sphere decoder in the two roles that a `gas.Problem` has for a classical method."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import gas
from _gas_base.sphere.system import LinearSystem


@dataclass(frozen=True, eq=False)
class SphereLister:
    """A Problem's ``lister``: the best frames, as far as the budget reaches.

    Attributes:
        system: The frame.
        max_nodes: The budget for each list.
        least_count: List this many frames if the threshold admits them, even if fewer are wanted.
    """

    name: ClassVar[str] = "sphere enumeration"

    system: LinearSystem
    max_nodes: float = math.inf
    least_count: int = 0

    def __call__(self, threshold: float | None, count: int, seconds: float) -> gas.ListerResult:
        from _gas_base.sphere.search import list_closest

        closest = list_closest(
            self.system,
            max(count, self.least_count),
            threshold=math.inf if threshold is None else threshold,
            max_nodes=self.max_nodes,
            seconds=seconds,
        )
        signals = self.system.signals
        rows = signals.bits(closest.frames.labels, closest.frames.codewords)
        if not closest.exhausted and len(rows) == 1 << signals.frame_bits:
            return gas.ListerResult(rows, bound=None)
        return gas.ListerResult(rows, closest.bound)


@dataclass(frozen=True, eq=False)
class SphereDecoder:
    """A Problem's ``classical`` method: the best frame, with the nodes as its steps."""

    name: ClassVar[str] = "sphere decoder"

    system: LinearSystem

    def __call__(self, seconds: float) -> gas.ClassicalResult:
        from _gas_base.sphere.search import list_closest

        closest = list_closest(self.system, 1, seconds=seconds)
        rows = self.system.signals.bits(closest.frames.labels, closest.frames.codewords)
        return gas.ClassicalResult(rows[0], steps=closest.nodes, proven=not closest.exhausted)
