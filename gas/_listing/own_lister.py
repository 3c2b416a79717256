"""Listing by a problem's own lister, which works in floats and in the user's units."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._errors import InputError
from gas._listing.evaluation import Judge
from gas._listing.shortlist import Request, Shortlist, ranked, unfinished
from gas._model.objectives import Bits

_FLOAT_ERROR = 1e-11
"""How far a lister's values may be off, relative to the sum of the objective's coefficients."""
_LENGTH = 256
"""The candidates that are asked for. A search that begins below them skips 6% of its cost."""
_GROWTH = 8
_COPIES = 4


def name_of(function: Callable[..., object]) -> str:
    """Return what a problem's lister or classical method is called in reports."""
    function = getattr(function, "func", function)
    return getattr(function, "__name__", type(function).__name__).replace("_", " ").strip()


class Units:
    """Converts between limits on the cost and bounds on the value, always to the safe side."""

    def __init__(self, encoding: Encoding) -> None:
        self._cost, self._sign = encoding.cost, encoding.sign
        self._error = Fraction(0)
        if not isinstance(cost := encoding.cost, WorstCost):
            scale = float(abs(cost.offset) + cost.step * cost.magnitude)
            self._error = Fraction(_FLOAT_ERROR * scale + cost.gap)

    def threshold(self, limit: int) -> float | None:
        """Return a value that every candidate below the limit clearly beats."""
        if limit >= INFEASIBLE:
            return None
        return self._sign * float(self._cost.value(limit) + 2 * self._error)

    def limit(self, bound: float | None) -> int:
        """Return a limit below which every candidate clearly beats the bound."""
        value = math.inf if bound is None else self._sign * bound
        if math.isinf(value):
            return INFEASIBLE if value > 0 else -INFEASIBLE
        if isinstance(self._cost, WorstCost):
            return self._cost.level(value)
        return math.ceil((Fraction(value) - self._error - self._cost.offset) / self._cost.step)


def list_by_own(
    encoding: Encoding, lister: Callable[..., Any], request: Request, length: int = _LENGTH
) -> Shortlist:
    """Ask for more and more candidates, until the best level of ties is whole."""
    name, units, judge = name_of(lister), Units(encoding), Judge(encoding)
    threshold, count = units.threshold(request.limit), length + 1
    best = None
    while (seconds := request.left()) > 0:
        if request.progress:
            request.progress("listing", 0, None)
        try:
            given, bound = _checked(lister(threshold, count, seconds), name, encoding.core.size)
        except TimeoutError as error:
            said = f" ({error})" if str(error) else ""
            raise unfinished(f"{name} gave up{said}", best, "raise time_limit") from error
        rows, costs = ranked(given, judge.costs(given))
        best = rows[0] if len(rows) else best
        limit = request.limit if bound == threshold else min(units.limit(bound), request.limit)
        whole = int(costs.searchsorted(max(limit, -INFEASIBLE)))
        if whole or limit == request.limit:
            return Shortlist(name, rows[:whole], costs[:whole], limit)
        if limit == -INFEASIBLE or len(given) < count:
            what = f"{name} reached its budget with {len(rows):,} candidates, none proven best"
            raise unfinished(what, best, "raise time_limit or the problem's own budget")
        count = _GROWTH * max(count, len(given))
        if count * (encoding.core.size + 16) * _COPIES > request.memory:
            what = f"{name} found {len(given):,} candidates and no end to the ties among the best"
            raise unfinished(what, best, "raise memory_limit, break the symmetry")
    raise unfinished(f"{name} took over {request.seconds:g} s", best, "raise time_limit")


def _checked(answer: Any, name: str, size: int) -> tuple[Bits, float | None]:
    wrong = (
        f"the lister {name} must return (rows of {size} bits, the bound that they are complete to)"
    )
    try:
        given, bound = answer
        rows = np.asarray(given) if len(given) else np.zeros((0, size))
    except (TypeError, ValueError) as error:
        raise InputError(f"{wrong}: {error}") from error
    if rows.shape[1:] != (size,) or not ((rows == 0) | (rows == 1)).all():
        raise InputError(f"{wrong}; its rows have the shape {rows.shape}, and begin {rows[:1]}")
    if bound is not None and (not isinstance(bound, numbers.Real) or math.isnan(bound)):
        raise InputError(f"{wrong}; its bound is {bound!r}")
    return rows.astype(np.uint8), np.asarray(bound).item()
