"""A space's candidates as sets of atoms: single bits, and the values of permutations' registers.

Over atoms a permutation's objective has the same low degree in binary as one-hot.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from itertools import product
from operator import add
from typing import Any

from gas._model.polynomials.algebra import Monomial
from gas._model.starts.blocks import Permutation
from gas._model.starts.space import Space


class Indicators:
    """Atoms are numbered digit by digit. A candidate holds at most one atom of each digit."""

    def __init__(self, space: Space) -> None:
        self.blocks = sorted(space.blocks, key=lambda block: block.count)
        digits: list[list[tuple[int, ...]]] = [[(bit,)] for bit in space.free]
        for block in self.blocks:
            if isinstance(block, Permutation):
                digits += block.options
            else:
                digits += [[(bit,)] for bit in block.members]
        self.bits = [bits for digit in digits for bits in digit]
        self.digit = [number for number, digit in enumerate(digits) for _ in digit]
        self._holders: dict[int, set[int]] = {}
        for atom, bits in enumerate(self.bits):
            for bit in bits:
                self._holders.setdefault(bit, set()).add(atom)
        self._digit_of = {bit: self.digit[min(atoms)] for bit, atoms in self._holders.items()}

    def rewrite(
        self, terms: Mapping[Monomial, Any], combine: Callable[[Any, Any], Any] = add
    ) -> dict[Monomial, Any]:
        """Write products of bits as products of atoms, from distinct digits."""

        @cache
        def holding(bits: tuple[int, ...]) -> list[int]:
            return sorted(set.intersection(*(self._holders[bit] for bit in bits)))

        result: dict[Monomial, Any] = {}
        for monomial, coefficient in terms.items():
            parts: dict[int, tuple[int, ...]] = {}
            for bit in monomial:
                parts[self._digit_of[bit]] = (*parts.get(self._digit_of[bit], ()), bit)
            for key in product(*(holding(parts[digit]) for digit in sorted(parts))):
                result[key] = combine(result[key], coefficient) if key in result else coefficient
        return {key: value for key, value in result.items() if value}
