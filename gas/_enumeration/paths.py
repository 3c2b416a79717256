"""A space as the paths through one decision diagram, which ranks its candidates.

A node either takes its atom and goes on to ``high``, or leaves it and goes on to ``low``. Paths
that take it rank first.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._enumeration.rows import Ints
from gas._model.polynomials.objectives import Bits
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.blocks.diagram import Diagram
from gas._model.starts.indicators import Indicators
from gas._model.starts.space import Space

DEAD, DONE = 0, 1
_MAX_GROUP_ENTRIES = 1 << 24
_MAX_WORK = 1 << 40


class Paths:
    """Built from the last atom backwards, so that a node's children come before it."""

    def __init__(self, space: Space) -> None:
        self.atoms, self.candidates, self._size = Indicators(space), space.candidates, space.size
        self._nodes = [(0, DEAD, DEAD, 0, 0), (0, DEAD, DEAD, 1, 0)]
        first, self.root = len(self.atoms.bits), DONE
        for block in reversed(self.atoms.blocks):
            if isinstance(block, Permutation):
                first -= len(block.registers) ** 2
                self.root = self._permutation(len(block.registers), first)
            else:
                first -= len(block.members)
                self.root = (
                    self._group(block, first)
                    if isinstance(block, Group)
                    else self._diagram(block, first)
                )
        for atom in reversed(range(first)):
            self.root = self._node(atom, self.root, self.root)
        self.atom, self.high, self.low, self.count, self.depth = np.array(self._nodes).T.copy()
        """``count`` is the paths from a node, and ``depth`` the most atoms on one of them."""

    def _node(self, atom: int, high: int, low: int) -> int:
        if high == DEAD:
            return low
        (*_, taken, below), (*_, left, beside) = self._nodes[high], self._nodes[low]
        self._nodes.append((atom, high, low, taken + left, max(below + 1, beside)))
        return len(self._nodes) - 1

    def _group(self, group: Group, first: int) -> int:
        size, weight = len(group.members), group.weight
        # With nearly all of many bits set, each candidate costs the square of their number.
        work = self.candidates * (weight / (size - weight + 1)) ** 2
        if size * weight > _MAX_GROUP_ENTRIES or work > _MAX_WORK:
            raise LimitError(
                f"choosing {weight:,} of {size:,} bits is beyond the limit for enumeration; "
                f"let the variables stand for the {size - weight:,} that are left out"
            )
        entries = [self.root] * (size - weight + 1)  # By the number of bits passed over.
        for picked in reversed(range(weight)):
            node = DEAD
            for passed in reversed(range(len(entries))):
                entries[passed] = node = self._node(first + picked + passed, entries[passed], node)
        return entries[0]

    def _diagram(self, diagram: Diagram, first: int) -> int:
        entries: dict[tuple[int, ...] | None, int] = {(): self.root}
        for place in reversed(range(len(diagram.members))):
            entries = {
                state: self._node(first + place, entries.get(one, DEAD), entries.get(zero, DEAD))
                for state, (_, (zero, one)) in diagram.layers[place].items()
            }
        return entries[()]

    def _permutation(self, size: int, first: int) -> int:
        entries = [DEAD] * (2**size - 1) + [self.root]  # By the set of values used so far.
        for used in reversed(range(2**size - 1)):
            for value in reversed(range(size)):
                if not used >> value & 1:
                    atom = first + used.bit_count() * size + value
                    entries[used] = self._node(atom, entries[used | 1 << value], entries[used])
        return entries[0]

    def bits(self, rank: int) -> Bits:
        ones: list[int] = []
        node = self.root
        while node != DONE:
            atom, high, low, _, _ = self._nodes[node]
            if rank < (taken := self._nodes[high][3]):
                ones += self.atoms.bits[atom]
                node = high
            else:
                rank, node = rank - taken, low
        bits = np.zeros(self._size, np.uint8)
        bits[ones] = 1
        return bits

    def membership(self) -> NDArray[np.bool_]:
        """Return [atom, rank]: whether that candidate holds that atom."""
        held = np.zeros((len(self.atoms.bits), self.candidates), bool)
        ranks: Ints = np.arange(self.candidates)
        rest, nodes = ranks, np.full(self.candidates, self.root)
        while (walking := nodes != DONE).any():
            ranks, rest, nodes = ranks[walking], rest[walking], nodes[walking]
            taken = self.count[self.high[nodes]]
            takes = rest < taken
            held[self.atom[nodes[takes]], ranks[takes]] = True
            rest = np.where(takes, rest, rest - taken)
            nodes = np.where(takes, self.high[nodes], self.low[nodes])
        return held


class Strings:
    """All bit strings. A candidate's rank is its bits read as a number."""

    def __init__(self, size: int) -> None:
        self.candidates, self._places = 1 << size, np.arange(size)

    def bits(self, rank: int) -> Bits:
        return (rank >> self._places & 1).astype(np.uint8)
