"""An objective as a cost in register units, where less is always better."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gas._encoding.bounds import bounds
from gas._encoding.checks import Check, signed_width
from gas._encoding.form import Form
from gas._errors import LimitError
from gas._model.algebra import Monomial
from gas._model.numbers import Exact, Number, exact
from gas._model.objectives import Activity, Bits, Bottleneck
from gas._model.space import Space


def _too_narrow(forced: int, needed: int) -> LimitError:
    return LimitError(
        f"value_qubits={forced} may overflow: the register needs {needed} qubits to hold the "
        "objective minus every threshold; raise it, leave it out, or round with precision="
    )


@dataclass(frozen=True, eq=False)
class SumCost:
    """A polynomial objective: the value to minimise is about ``offset + step * form(bits)``.

    Minimising the form misses the true optimum by at most ``gap``.
    """

    form: Form
    space: Space
    step: Exact
    offset: Exact
    gap: float = 0.0
    forced_width: int | None = None
    unrounded: bool = False
    dearest_level = None

    def __call__(self, bits: Bits) -> Any:
        return self.form(bits)

    def level(self, value: Number) -> Any:
        """Return the cost that exactly the candidates below ``value`` are below."""
        ratio = Fraction(exact(value) - self.offset) / self.step
        return float(ratio) if self.unrounded else math.ceil(ratio)

    @cached_property
    def range(self) -> tuple[Any, Any]:
        return bounds(self.form, self.space)

    @cached_property
    def width(self) -> int:
        """The qubits that hold cost − threshold, for thresholds from the least cost to past all."""
        span = self.range[1] - self.range[0]
        needed = signed_width(-span - 1, span)
        if self.forced_width is not None and self.forced_width < needed:
            raise _too_narrow(self.forced_width, needed)
        return self.forced_width or needed

    def clamp(self, threshold: Any) -> Any:
        """Move a threshold (None: mark all) into the register's range. It marks the same set."""
        low, high = self.range
        return high + 1 if threshold is None else min(max(threshold, low), high + 1)

    def check(self, threshold: Any) -> Check:
        form = Form(self.form.terms, -self.clamp(threshold), self.form.parity)
        return Check("value", form, self.width)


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
        self._activity: Activity = objective._activity
        self._rank_array = np.array(list(self.ranks.values()), np.int64)
        degrees = Counter(map(len, self.ranks))
        most = sum(min(count, math.comb(space.max_weight, d)) for d, count in degrees.items())
        needed = max(1, most.bit_length())
        if forced_width is not None and forced_width < needed:
            raise _too_narrow(forced_width, needed)
        self.width = forced_width or needed

    def __call__(self, bits: Bits) -> int:
        return int(self._rank_array[self._activity(bits)].max(initial=0))

    def level(self, value: Number) -> int:
        return bisect_left(self._levels, value) + 1

    def check(self, threshold: int | None) -> Check:
        """Count the active terms that are no better than the threshold; zero is marked."""
        if threshold is None:
            terms: dict[Monomial, int] = {}
        elif threshold <= 0:
            terms = {(): 1}
        else:
            terms = {monomial: 1 for monomial, rank in self.ranks.items() if rank >= threshold}
        return Check("value", Form.of(terms), self.width, zero=True)
