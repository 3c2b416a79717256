"""An objective as a cost in register units, where less is always better."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from _gas_base.errors import LimitError
from gas._encoding.bounds import bounds
from gas._encoding.checks import Check, signed_width
from gas._encoding.form import Form
from gas._encoding.options import MAX_VALUE_QUBITS
from gas._model.numbers import Exact, Number, exact
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import Activity, Bits, Bottleneck
from gas._model.starts.space import Space

Level = int | float | None
"""A threshold in register units, which is a float only if unrounded. None marks all."""


def _too_narrow(forced: int, needed: int, *, roundable: bool) -> LimitError:
    advice = "raise it or leave it out" if needed <= MAX_VALUE_QUBITS else "leave it out"
    if roundable:
        advice += ", or round with precision="
    return LimitError(
        f"value_qubits={forced} may overflow: the register needs {needed} qubits to hold the "
        f"objective minus every threshold; {advice}"
    )


@dataclass(frozen=True, eq=False)
class SumCost:
    """Polynomials: the value to minimise is about ``offset + step * max(form(bits))``.

    Minimising that misses the true optimum by at most ``gap``. Rounding raises no candidate's cost
    by more than ``overstated`` units.
    """

    forms: tuple[Form, ...]
    space: Space
    step: Exact
    offset: Exact
    gap: float = 0.0
    overstated: float = 0.0
    forced_width: int | None = None
    unrounded: bool = False
    dearest_level = None

    def __call__(self, bits: Bits) -> Any:
        return max(form(bits) for form in self.forms)

    @property
    def magnitude(self) -> Any:
        return max(form.magnitude for form in self.forms)

    def level(self, value: Number) -> Any:
        """Return a cost that all candidates below ``value`` are below; unrounded, only those."""
        ratio = Fraction(exact(value) - self.offset) / self.step
        return float(ratio) if self.unrounded else math.ceil(ratio + Fraction(self.overstated))

    def value(self, level: Any) -> Number:
        return self.offset + self.step * level

    @cached_property
    def ranges(self) -> list[tuple[Any, Any]]:
        return [bounds(form, self.space) for form in self.forms]

    @cached_property
    def range(self) -> tuple[Any, Any]:
        return max(low for low, _ in self.ranges), max(high for _, high in self.ranges)

    @property
    def span(self) -> Any:
        return self.range[1] - min(low for low, _ in self.ranges)

    @cached_property
    def widths(self) -> list[int]:
        """The qubits that hold form − threshold, for thresholds from the least cost to past all."""
        least, most = self.range
        needed = [signed_width(low - most - 1, high - least) for low, high in self.ranges]
        if self.forced_width is not None and self.forced_width < max(needed):
            raise _too_narrow(self.forced_width, max(needed), roundable=True)
        return [self.forced_width or width for width in needed]

    @property
    def width(self) -> int:
        return max(self.widths)

    def clamp(self, threshold: Level) -> Any:
        """Move a threshold (None: mark all) into the register's range. It marks the same set."""
        low, high = self.range
        return high + 1 if threshold is None else min(max(threshold, low), high + 1)

    def checks(self, threshold: Level) -> list[Check]:
        """A candidate is below the threshold if every form is."""
        names = [f"value{j}" for j in range(len(self.forms))] if self.forms[1:] else ["value"]
        return [
            Check(name, replace(form, constant=form.constant - self.clamp(threshold)), width)
            for name, form, width in zip(names, self.forms, self.widths, strict=True)
        ]


class WorstCost:
    """A bottleneck objective: the cost is the rank of the worst active term, 0 if there is none."""

    gap = 0.0
    step = 1
    unrounded = False
    dearest_level = 1
    """The threshold at which the oracle counts every term."""

    def __init__(
        self, objective: Bottleneck, sign: int, space: Space, forced_width: int | None
    ) -> None:
        self._levels = sorted({sign * value for value in objective.terms.values()})
        rank = {value: position + 1 for position, value in enumerate(self._levels)}
        self.ranks = {monomial: rank[sign * value] for monomial, value in objective.terms.items()}
        self._activity = Activity(self.ranks)
        self.magnitude = len(self._levels)
        self._rank_array = np.array(list(self.ranks.values()), np.int64)
        degrees = Counter(map(len, self.ranks))
        most = sum(min(count, math.comb(space.max_weight, d)) for d, count in degrees.items())
        needed = max(1, most.bit_length())
        if forced_width is not None and forced_width < needed:
            raise _too_narrow(forced_width, needed, roundable=False)
        self.width = forced_width or needed

    def __call__(self, bits: Bits) -> int:
        return int(self._rank_array[self._activity(bits)].max(initial=0))

    def level(self, value: Number) -> int:
        return bisect_left(self._levels, value) + 1

    def value(self, level: Any) -> Number:
        return [-math.inf, *self._levels, math.inf][min(max(level, 0), len(self._levels) + 1)]

    def checks(self, threshold: Level) -> list[Check]:
        """Count the active terms that are no better than the threshold; zero is marked."""
        if threshold is None:
            terms: dict[Monomial, int] = {}
        elif threshold <= 0:
            terms = {(): 1}
        else:
            terms = {monomial: 1 for monomial, rank in self.ranks.items() if rank >= threshold}
        return [Check("value", Form.of(terms), self.width, zero=True)]
