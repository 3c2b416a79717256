"""A polynomial in register units, as products of bits or as parities of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._model.polynomials.algebra import Monomial, expansion_size, subsets
from gas._model.polynomials.candidates import Activity, Bits

MAX_EXPANSION = 1 << 23
"""Arbitrary: a change between bits and spins may go through this many products, one by one."""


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
        varying = {monomial: c for monomial, c in terms.items() if monomial and c}
        return cls(varying, terms.get((), 0))

    @cached_property
    def magnitude(self) -> Any:
        """A bound on the absolute value."""
        return abs(self.constant) + sum(map(abs, self.terms.values()))

    @cached_property
    def _evaluator(self) -> tuple[Activity, NDArray[Any]]:
        coefficients = list(self.terms.values())
        dtype = type(self.magnitude)
        if self.magnitude >= 2**63:  # A sum could overflow NumPy's integers.
            dtype = object
        return Activity(self.terms, parity=self.parity), np.array(coefficients, dtype)

    def __call__(self, bits: Bits) -> Any:
        activity, coefficients = self._evaluator
        active = coefficients[activity(bits)]
        # With keepdims the sum is an array for every dtype, so item() gives a Python number.
        return self.constant + np.sum(active, keepdims=True).item()

    def products(self) -> dict[Monomial, Any]:
        """Return the terms as products of bits. Integers stay integers.

        A parity is the sum of (−2)^(k − 1) times the product of each k of its bits.
        """
        if not self.parity:
            return self.terms
        return self._spread_over_subsets(lambda degree, size: (-2) ** (size - 1))

    def parities(self) -> tuple[dict[Monomial, Any], int]:
        """Return the terms as parities times a scale, and that scale.

        A product of d bits is the sum of (−1)^(k − 1)·2^(1 − d) times the parity of each k of them.
        The scale is the power of two that turns those factors into integers.
        """
        if self.parity or not self.terms:
            return self.terms, 1
        highest = max(map(len, self.terms))

        def factor(degree: int, size: int) -> int:
            return (-1) ** (size - 1) * 2 ** (highest - degree)

        return self._spread_over_subsets(factor), 2 ** (highest - 1)

    def _spread_over_subsets(self, factor: Callable[[int, int], int]) -> dict[Monomial, Any]:
        """Add each coefficient to every subset of its term, times ``factor`` of their two sizes."""
        if expansion_size(self.terms) > MAX_EXPANSION:
            raise LimitError(
                f"changing between bits and spins takes more than the limit of {MAX_EXPANSION:,} "
                "products",
                advice="lower the degree",
            )
        factors = {}
        for degree in set(map(len, self.terms)):
            factors[degree] = {size: factor(degree, size) for size in range(1, degree + 1)}
        spread: dict[Monomial, Any] = {}
        for monomial, coefficient in self.terms.items():
            by_size = factors[len(monomial)]
            for subset in subsets(monomial):
                spread[subset] = spread.get(subset, 0) + coefficient * by_size[len(subset)]
        return {monomial: c for monomial, c in spread.items() if c}


def nearest_integer(numerator: int, denominator: int) -> int:
    """Round a fraction with a positive denominator exactly. Halves go up."""
    return (2 * numerator + denominator) // (2 * denominator)
