"""The two ways of ranking a space's candidates, which is to number them from 0."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gas._enumeration.rows import Ints
from gas._model.polynomials.candidates import Bits
from gas._model.starts.indicators import Indicators
from gas._model.starts.space import Space
from gas._model.starts.zdd import DONE, Zdd


class Strings:
    """All bit strings. A candidate's rank is its bits read as a number."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.candidates = 1 << size
        self._places = np.arange(size)

    def bits(self, rank: int) -> Bits:
        return ((rank >> self._places) & 1).astype(np.uint8)


class Paths:
    """A space with blocks, as the paths through one decision diagram.

    At each node, the paths that take its indicator rank before those that leave it.
    """

    def __init__(self, space: Space) -> None:
        self.candidates = space.candidates
        self.indicators = Indicators(space)
        self.zdd = Zdd()
        self.root = self._add_paths(space)
        self._size = space.size

    def _add_paths(self, space: Space) -> int:
        """Chain the blocks and the free bits, from the last backwards, and return the root."""
        zdd = self.zdd
        top = DONE
        for block, first in reversed(self.indicators.blocks):
            block.check_enumerable(space.candidates)
            paths_after = zdd.paths[top]
            top = block.add_paths(zdd, first, after=top)
            if zdd.paths[top] != block.count * paths_after:
                raise RuntimeError(
                    f"{type(block).__name__}.count is {block.count:,}, but the block has "
                    f"{zdd.paths[top] // paths_after:,} paths"
                )
        for indicator in reversed(range(len(space.free))):
            top = zdd.add(indicator, high=top, low=top)
        return top

    def bits(self, rank: int) -> Bits:
        zdd = self.zdd
        ones: list[int] = []
        node = self.root
        while node != DONE:
            paths_taking = zdd.paths[zdd.high[node]]
            if rank < paths_taking:
                ones += self.indicators.bits[zdd.indicator[node]]
                node = zdd.high[node]
            else:
                rank -= paths_taking
                node = zdd.low[node]
        bits = np.zeros(self._size, np.uint8)
        bits[ones] = 1
        return bits

    def membership(self) -> NDArray[np.bool_]:
        """Return [indicator, rank]: whether that candidate has that indicator.

        This follows the path of every rank at once, as `bits` does that of one.
        """
        indicator = np.array(self.zdd.indicator)
        high = np.array(self.zdd.high)
        low = np.array(self.zdd.low)
        paths = np.array(self.zdd.paths)

        taken = np.zeros((len(self.indicators), self.candidates), bool)
        ranks: Ints = np.arange(self.candidates)
        nodes = np.full(self.candidates, self.root)
        ranks_at_node = ranks
        while True:
            unfinished = nodes != DONE
            if not unfinished.any():
                return taken
            ranks = ranks[unfinished]
            nodes = nodes[unfinished]
            ranks_at_node = ranks_at_node[unfinished]

            paths_taking = paths[high[nodes]]
            takes = ranks_at_node < paths_taking
            taken[indicator[nodes[takes]], ranks[takes]] = True
            ranks_at_node = np.where(takes, ranks_at_node, ranks_at_node - paths_taking)
            nodes = np.where(takes, high[nodes], low[nodes])
