"""How a categorical or permutation variable, a choice, is encoded in bits.

A choice has registers, each of which holds one value. A model sees only its indicators: for each
register and value, a binary that is 1 where the register holds that value. So the same model serves
the one-hot and the binary encoding.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gas._model.polynomials.algebra import Monomial, Terms, set_bits


@dataclass(frozen=True)
class Choice:
    """A categorical, which has one register, or a permutation, which has one for each value.

    Attributes:
        name: Its name.
        values: How many values a register can hold.
        permutation: Whether it is a permutation.
        binary: Whether a register holds its value as a binary number, and not one-hot.
    """

    name: str
    values: int
    permutation: bool
    binary: bool

    @property
    def registers(self) -> list[str]:
        """The names under which the registers' values are reported."""
        if self.permutation:
            return [f"{self.name}[{i}]" for i in range(self.values)]
        return [self.name]

    @property
    def width(self) -> int:
        """The bits in one register."""
        return (self.values - 1).bit_length() if self.binary else self.values

    @property
    def image_terms(self) -> int:
        """The terms that all the indicators take together, as polynomials in bits."""
        if not self.binary:
            return len(self.registers) * self.values
        # A code's product is in the image of each value whose bits are among its own.
        return len(self.registers) * sum(1 << code.bit_count() for code in range(self.values))

    def indicator(self, register: int, value: int) -> str:
        """Return an indicator's name."""
        return f"{self.name}[{register},{value}]" if self.permutation else f"{self.name}[{value}]"

    @cached_property
    def codes(self) -> list[tuple[int, ...]]:
        """The bits of a register that are set for each value."""
        if not self.binary:
            return [(value,) for value in range(self.values)]
        return [tuple(set_bits(value)) for value in range(self.values)]

    def image(self, value: int, first: int) -> Terms:
        """Return an indicator as a polynomial in its register's bits, which begin at ``first``.

        In binary it is the product of b over the value's set bits and of 1 − b over the others.
        That has a term for each code with all of the value's bits, with a factor −1 for each
        further bit. Codes past the last value are infeasible, so their products are left out.
        """
        if not self.binary:
            return {(first + value,): 1}
        monomials = self._monomials_from(first)
        signs = self._signs
        image: Terms = {}
        code = value
        while code < self.values:
            image[monomials[code]] = signs[code ^ value]
            code = (code + 1) | value  # The next code that has all of the value's bits.
        return image

    @cached_property
    def _signs(self) -> list[int]:
        """For each code, −1 to the number of its bits."""
        return [(-1) ** len(bits) for bits in self.codes]

    def _monomials_from(self, first: int) -> list[Monomial]:
        """List each code's product of bits. A register's indicators share these tuples."""
        if first not in self._monomials_of_register:
            shifted = [tuple(first + bit for bit in code) for code in self.codes]
            self._monomials_of_register[first] = shifted
        return self._monomials_of_register[first]

    @cached_property
    def _monomials_of_register(self) -> dict[int, list[Monomial]]:
        return {}


class Indicator(NamedTuple):
    """What a binary stands for: it is 1 where this register of the choice holds this value."""

    choice: Choice
    register: int
    value: int
