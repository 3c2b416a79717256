"""An objective as a cost in register units, where less is always better."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from _gas_base.errors import LimitError
from gas._encoding.bounds import bounds
from gas._encoding.checks import Check, signed_width, zero_test_width
from gas._encoding.form import Form
from gas._encoding.options import MAX_VALUE_QUBITS
from gas._model.numbers import Exact, Number, exact
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.candidates import Activity, Bits
from gas._model.polynomials.objectives import Bottleneck
from gas._model.starts.space import Space

Level = int | float | None
"""A threshold in register units, which is a float only if unrounded. None marks all."""


def _too_narrow(forced: int, needed: int, *, roundable: bool) -> LimitError:
    advice = "raise it or leave it out" if needed <= MAX_VALUE_QUBITS else "leave it out"
    if roundable:
        advice += ", or round with precision="
    return LimitError(
        f"value_qubits={forced} may overflow: the register needs {needed} qubits to hold the "
        "objective minus every threshold",
        advice=advice,
    )


@dataclass(frozen=True, eq=False)
class SumCost:
    """Polynomials: the value to minimise is about ``offset + step * max(form(bits))``.

    Attributes:
        forms: One polynomial, or several of which the worst counts.
        space: The candidates, over which the forms are bounded.
        step: How much of the objective one unit stands for.
        offset: The value at a cost of 0.
        gap: Minimising the cost misses the true optimum by at most this.
        overstated: Rounding raises no candidate's cost by more than this many units.
        forced_width: The user's ``value_qubits``.
        unrounded: Whether the coefficients are floats, as in the Fejér encoding.
    """

    forms: tuple[Form, ...]
    space: Space
    step: Exact
    offset: Exact
    gap: float = 0.0
    overstated: float = 0.0
    forced_width: int | None = None
    unrounded: bool = False
    costliest_level = None
    """The level at which the oracle has the most gates. Here all levels are alike."""

    def __call__(self, bits: Bits) -> Any:
        return max(form(bits) for form in self.forms)

    @property
    def magnitude(self) -> Any:
        return max(form.magnitude for form in self.forms)

    def level(self, value: Number) -> Any:
        """Return a level that marks all candidates below ``value``.

        Rounding may put other candidates below it too.
        """
        ratio = Fraction(exact(value) - self.offset) / self.step
        if self.unrounded:
            return float(ratio)
        return math.ceil(ratio + Fraction(self.overstated))

    def value(self, level: Any) -> Number:
        return self.offset + self.step * level

    @cached_property
    def ranges(self) -> list[tuple[Any, Any]]:
        """A lower and an upper bound on each form."""
        return [bounds(form, self.space) for form in self.forms]

    @cached_property
    def range(self) -> tuple[Any, Any]:
        """A lower and an upper bound on the cost."""
        return max(low for low, _ in self.ranges), max(high for _, high in self.ranges)

    @property
    def span(self) -> Any:
        """A bound on the difference between any two values of the forms."""
        lowest = min(low for low, _ in self.ranges)
        _, highest = self.range
        return highest - lowest

    @cached_property
    def widths(self) -> list[int]:
        """The qubits that hold each form minus the level, for every level that `clamp` returns."""
        least_cost, most_cost = self.range
        needed = [signed_width(low - most_cost - 1, high - least_cost) for low, high in self.ranges]
        if self.forced_width is None:
            return needed
        if self.forced_width < max(needed):
            raise _too_narrow(self.forced_width, max(needed), roundable=True)
        return [self.forced_width] * len(needed)

    @property
    def width(self) -> int:
        return max(self.widths)

    def clamp(self, level: Level) -> Any:
        """Move a level into the range from the least cost to one past all. It marks the same."""
        low, high = self.range
        if level is None:
            return high + 1
        return min(max(level, low), high + 1)

    def checks(self, level: Level) -> list[Check]:
        """Return one check for each form: a candidate is below the level if every form is."""
        checks = []
        for number, (form, width) in enumerate(zip(self.forms, self.widths, strict=True)):
            name = "value" if len(self.forms) == 1 else f"value{number}"
            shifted = replace(form, constant=form.constant - self.clamp(level))
            checks.append(Check(name, shifted, width))
        return checks


class BottleneckCost:
    """A bottleneck objective: the cost is the rank of the worst active term, 0 if there is none.

    Attributes:
        ranks: Each term's rank among the distinct values, from 1 for the best.
        magnitude: The highest rank.
        width: The qubits that count the active terms.
    """

    gap = 0.0
    step = 1
    unrounded = False
    costliest_level = 1
    """The level at which the oracle counts every term, and so has the most gates."""

    def __init__(
        self, objective: Bottleneck, sign: int, space: Space, forced_width: int | None
    ) -> None:
        self._values = sorted({sign * value for value in objective.terms.values()})
        rank_of = {value: rank for rank, value in enumerate(self._values, 1)}
        self.ranks = {term: rank_of[sign * value] for term, value in objective.terms.items()}
        self.magnitude = len(self._values)
        self._activity = Activity(self.ranks)
        self._rank_array = np.array(list(self.ranks.values()), np.int64)

        self.width = zero_test_width(_most_active(self.ranks, space))
        if forced_width is not None:
            if forced_width < self.width:
                raise _too_narrow(forced_width, self.width, roundable=False)
            self.width = forced_width

    def __call__(self, bits: Bits) -> int:
        return int(self._rank_array[self._activity(bits)].max(initial=0))

    def level(self, value: Number) -> int:
        """Return the level that marks just the candidates below ``value``."""
        return bisect_left(self._values, value) + 1

    def value(self, level: Any) -> Number:
        if level < 1:
            return -math.inf
        if level > len(self._values):
            return math.inf
        return self._values[level - 1]

    def checks(self, level: Level) -> list[Check]:
        """Count the active terms that are no better than the level; zero is marked."""
        if level is None:
            terms: dict[Monomial, int] = {}
        elif level <= 0:
            terms = {(): 1}  # Not even a candidate with no active term is marked.
        else:
            terms = {monomial: 1 for monomial, rank in self.ranks.items() if rank >= level}
        return [Check("value", Form.of(terms), self.width, tests_zero=True)]


def _most_active(terms: Iterable[Monomial], space: Space) -> int:
    """Bound how many terms are 1 at once. With K bits set, only C(K, d) of degree d can be."""
    term_counts = Counter(map(len, terms))
    return sum(
        min(count, math.comb(space.max_weight, degree)) for degree, count in term_counts.items()
    )
