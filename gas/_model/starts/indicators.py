"""A space's candidates as sets of indicator variables.

An indicator says that a register holds a certain value. A permutation's register has one for each
value. Any other bit counts as a register with a single indicator, which says that the bit is set.

Over indicators, a permutation's objective has the same low degree in binary as it has one-hot.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from itertools import product
from operator import add
from typing import Any

from gas._model.polynomials.algebra import Monomial
from gas._model.starts.interface import Block
from gas._model.starts.space import Space


class Indicators:
    """Numbers a space's indicators register by register: first the free bits, then the blocks.

    A candidate has at most one indicator of each register.
    """

    def __init__(self, space: Space) -> None:
        self.bits: list[tuple[int, ...]] = []
        """[indicator]: the bits that it sets."""
        self.register: list[int] = []
        """[indicator]: the number of its register."""
        self.blocks: list[tuple[Block, int]] = []
        """The blocks in the order of their indicators, each with the number of its first."""
        self._setting: dict[int, set[int]] = {}
        """[bit]: the indicators that set it."""
        self._register_of_bit: dict[int, int] = {}

        for bit in space.free:
            self._add_register([(bit,)])
        # The largest block comes last, which is where enumeration is quickest.
        for block in sorted(space.blocks, key=lambda block: block.count):
            self.blocks.append((block, len(self)))
            for register in block.indicators:
                self._add_register(register)

    def __len__(self) -> int:
        return len(self.bits)

    def _add_register(self, indicators: list[tuple[int, ...]]) -> None:
        register = self.register[-1] + 1 if self.register else 0
        for bits in indicators:
            for bit in bits:
                self._setting.setdefault(bit, set()).add(len(self.bits))
                self._register_of_bit[bit] = register
            self.bits.append(bits)
            self.register.append(register)

    def rewrite(
        self, terms: Mapping[Monomial, Any], combine: Callable[[Any, Any], Any] = add
    ) -> dict[Monomial, Any]:
        """Write products of bits as products of indicators, each from a different register.

        A product of one register's bits is the sum of the indicators that set them all.
        ``combine`` joins the coefficients of terms that come out alike.
        """

        @cache
        def setting_all(bits: tuple[int, ...]) -> list[int]:
            return sorted(set.intersection(*(self._setting[bit] for bit in bits)))

        rewritten: dict[Monomial, Any] = {}
        for monomial, coefficient in terms.items():
            bits_by_register: dict[int, tuple[int, ...]] = {}
            for bit in monomial:
                register = self._register_of_bit[bit]
                bits_by_register[register] = (*bits_by_register.get(register, ()), bit)
            factors = [setting_all(bits) for _, bits in sorted(bits_by_register.items())]
            for key in product(*factors):
                if key in rewritten:
                    rewritten[key] = combine(rewritten[key], coefficient)
                else:
                    rewritten[key] = coefficient
        return {key: coefficient for key, coefficient in rewritten.items() if coefficient}
