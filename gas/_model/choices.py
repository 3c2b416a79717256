"""Categorical and permutation variables. A model sees them as indicators, in either encoding."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from gas._model.algebra import Terms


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
        return {
            tuple(first + bit for bit in self.codes[code]): (-1) ** (code ^ value).bit_count()
            for code in range(value, self.values)
            if code & value == value
        }
