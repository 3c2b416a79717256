"""The classical methods that a Problem may bring with it: what they return, and their names."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike


class ListerResult(NamedTuple):
    """What a Problem's ``lister`` returns. A plain tuple of the same fields does as well.

    Attributes:
        rows: Feasible candidates, one row of bits for each, in any order.
        bound: Every feasible candidate that is strictly better than this value is among the rows.
            None says that all feasible candidates are.
    """

    rows: ArrayLike
    bound: float | None


class ClassicalResult(NamedTuple):
    """What a Problem's ``classical`` method returns. A plain tuple of the same fields does as well.

    Attributes:
        bits: The best candidate that was found, or None.
        steps: The method's own count of its work, such as nodes, or None.
        proven: Whether that candidate is proven best, or, if there is none, that none is feasible.
    """

    bits: ArrayLike | None
    steps: int | None
    proven: bool


def name_of(method: Callable[..., object]) -> str:
    """Return what results and reports call a method: its ``name``, or else its function's name."""
    name = getattr(method, "name", None)
    if isinstance(name, str):
        return name
    function = getattr(method, "func", method)  # A functools.partial has no name of its own.
    identifier = getattr(function, "__name__", type(function).__name__)
    return identifier.replace("_", " ").strip()
