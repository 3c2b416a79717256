"""Categorical and permutation variables. A model sees them as indicators, in either encoding."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from gas._model.polynomials.algebra import Monomial, Terms


@dataclass(frozen=True)
class Choice:
    """One register that holds one of ``values`` values, or a permutation's ``values`` registers."""

    name: str
    values: int
    permutation: bool
    binary: bool

    @property
    def registers(self) -> list[str]:
        """The names under which the registers' values are reported."""
        return (
            [f"{self.name}[{i}]" for i in range(self.values)] if self.permutation else [self.name]
        )

    @property
    def width(self) -> int:
        return (self.values - 1).bit_length() if self.binary else self.values

    @property
    def image_terms(self) -> int:
        """The terms that all the indicators take together, as polynomials in bits."""
        if not self.binary:
            return len(self.registers) * self.values
        # A code's product is in the image of each value whose bits are among its own.
        return len(self.registers) * sum(1 << code.bit_count() for code in range(self.values))

    def indicator(self, register: int, value: int) -> str:
        return f"{self.name}[{register},{value}]" if self.permutation else f"{self.name}[{value}]"

    @cached_property
    def codes(self) -> list[tuple[int, ...]]:
        """The bits of a register that are set for each value."""
        if not self.binary:
            return [(value,) for value in range(self.values)]
        return [tuple(b for b in range(self.width) if v >> b & 1) for v in range(self.values)]

    def image(self, value: int, first: int) -> Terms:
        """Return an indicator as a polynomial in its register's bits, which begin at ``first``.

        Codes past the last value are infeasible, so their products are left out.
        """
        if not self.binary:
            return {(first + value,): 1}
        monomials, signs = self._monomials_from(first), self._signs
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
