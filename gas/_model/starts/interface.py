"""What every kind of block provides.

To add a kind of start:

1. Write a file in ``blocks/`` with a subclass of `Block`, and a recogniser that proposes it.
   A recogniser finds the linear constraints in `Plan.rows`, and all of them in `Plan.remaining`.
2. Add the recogniser to `RECOGNISERS` in ``choice.py``, before that of the counting diagram.
3. Write a file in ``gas/_circuits/start/`` with its gates.
4. Add those to `PREPARATIONS` in ``gas/_circuits/start/state.py``.
5. Add a problem that has it to ``EXAMPLES`` in the tests' ``test_kinds.py``.

Nothing else needs to know the kind. Enumeration calls `Block.add_paths`, and the bounds read
`Block.max_weight`. Listing and the local search work from the constraints that the block absorbed.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from gas._model.polynomials.candidates import Bits
from gas._model.starts.ranged_rows import RangedRow
from gas._model.starts.zdd import DEAD, Zdd

# The CX gates of the standard Toffoli circuit. Prices of starts and of oracles count it as that.
CX_PER_TOFFOLI = 6
# The widest block whose strings are found by trying them all. Arbitrary: 65,536 calls of
# `contains` take a fraction of a second.
_MAX_BITS_TO_TRY = 16


class Block(ABC):
    """A set of strings on some of a problem's bits, which a start holds in equal superposition.

    A kind defines ``members`` and the abstract methods. The other methods have defaults that are
    right for any kind. A block must be hashable, as a frozen dataclass is.
    """

    members: tuple[int, ...]
    """The positions of its bits in a candidate."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of its strings."""

    @property
    @abstractmethod
    def price(self) -> int:
        """About the CX gates that prepare it, a Toffoli being six. This only guides the choice."""

    @abstractmethod
    def contains(self, bits: Bits) -> bool:
        """Return whether the members, in a string of all the problem's bits, are in the set."""

    @abstractmethod
    def sample(self, rng: np.random.Generator) -> list[int]:
        """Draw one of its strings uniformly, and return the members that are set in it."""

    @abstractmethod
    def __str__(self) -> str:
        """Describe it as a printed Problem does, such as "exactly 2 of 5 bits"."""

    @property
    def max_weight(self) -> int:
        """No string of it has more bits set. A lower number can save qubits in the oracle."""
        return len(self.members)

    @property
    def rows(self) -> Sequence[RangedRow] | None:
        """Linear rows that exactly its strings meet, or None.

        A counting diagram can take the place of a block that has them, and so absorb more
        constraints on the same bits.
        """
        return None

    @property
    def indicators(self) -> list[list[tuple[int, ...]]]:
        """Its `Indicators`, register by register, each as the bits that it sets.

        By default each member is a register with one indicator. A kind that overrides this must
        override `add_paths` too.
        """
        return [[(bit,)] for bit in self.members]

    def check_enumerable(self, candidates: int) -> None:  # noqa: B027
        """Raise a LimitError if it makes a space of so many candidates too slow to enumerate."""

    def add_paths(self, zdd: Zdd, first: int, after: int) -> int:
        """Add one path for each of its strings to a decision diagram, and return their top node.

        The default tries every string of the members, so a kind with wide blocks overrides it.

        Args:
            zdd: The diagram of the space.
            first: The number of the block's first indicator. Its others follow in order.
            after: The node at which all these paths end.
        """
        members = self.members
        if len(members) > _MAX_BITS_TO_TRY:
            raise NotImplementedError(
                f"{type(self).__name__} needs its own add_paths to be enumerated on more than "
                f"{_MAX_BITS_TO_TRY} bits, and this block has {len(members)}"
            )
        bits = np.zeros(max(members, default=0) + 1, np.uint8)

        def paths_from(place: int) -> int:
            if place == len(members):
                return after if self.contains(bits) else DEAD
            bits[members[place]] = 1
            high = paths_from(place + 1)
            bits[members[place]] = 0
            low = paths_from(place + 1)
            return zdd.add(first + place, high, low)

        return paths_from(0)
