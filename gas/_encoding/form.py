"""A polynomial in register units, as products of bits or as parities of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._model.polynomials.algebra import Monomial, expansion_size, subsets
from gas._model.polynomials.objectives import Activity, Bits

MAX_EXPANSION = 1 << 23


@dataclass(frozen=True, eq=False)
class Form:
    """constant + Σ_T a_T f_T(b), where f_T is the product of the bits in T, or their parity.

    Coefficients are ints, except in the unrounded encoding.
    """

    terms: dict[Monomial, Any]
    constant: Any = 0
    parity: bool = False

    @classmethod
    def of(cls, terms: Mapping[Monomial, Any]) -> Form:
        """Split a table of products into its constant and the rest."""
        return cls({key: c for key, c in terms.items() if key and c}, terms.get((), 0))

    @cached_property
    def magnitude(self) -> Any:
        """A bound on the absolute value."""
        return abs(self.constant) + sum(map(abs, self.terms.values()))

    @cached_property
    def _evaluator(self) -> tuple[Activity, NDArray[Any]]:
        coefficients = list(self.terms.values())
        kind = object if self.magnitude >= 2**63 else type(self.magnitude)
        return Activity(self.terms, parity=self.parity), np.array(coefficients, kind)

    def __call__(self, bits: Bits) -> Any:
        activity, coefficients = self._evaluator
        return self.constant + np.sum(coefficients[activity(bits)], keepdims=True).item()

    def products(self) -> dict[Monomial, Any]:
        """Return the terms as products of bits. Integers stay integers."""
        if not self.parity:
            return self.terms
        return self._convert(lambda whole, part: (-2) ** (part - 1))

    def parities(self) -> tuple[dict[Monomial, Any], int]:
        """Return the terms as parities, times a power of two that keeps integers whole, and it.

        A product of d bits is ±2^(1−d) on the parity of each of its parts.
        """
        if self.parity or not self.terms:
            return self.terms, 1
        degree = max(map(len, self.terms))
        converted = self._convert(lambda whole, part: (-1) ** (part - 1) * 2 ** (degree - whole))
        return converted, 2 ** (degree - 1)

    def _convert(self, weight: Any) -> dict[Monomial, Any]:
        if expansion_size(self.terms) > MAX_EXPANSION:
            raise LimitError(
                f"changing between bits and spins takes more than the limit of {MAX_EXPANSION:,} "
                "products; lower the degree"
            )
        degree = max(map(len, self.terms), default=0) + 1
        weights = [
            [part and weight(whole, part) for part in range(degree)] for whole in range(degree)
        ]
        converted: dict[Monomial, Any] = {}
        for monomial, coefficient in self.terms.items():
            row = weights[len(monomial)]
            for part in subsets(monomial):
                converted[part] = converted.get(part, 0) + coefficient * row[len(part)]
        return {key: value for key, value in converted.items() if value}
