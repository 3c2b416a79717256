"""Subsets with a bit for each item, to and from a candidate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np


def chosen(items: Sequence[Any], assignment: dict[str, int]) -> list[Any]:
    """Return the items whose bits are set."""
    return [item for item, bit in zip(items, assignment.values(), strict=True) if bit]


def subset_bits(members: Sequence[int], size: int) -> np.ndarray:
    """Return the candidate in which just these of ``size`` bits are set."""
    return np.isin(np.arange(size), members).astype(np.uint8)
