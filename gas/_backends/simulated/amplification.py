"""The law of a measurement, which all the exact backends share.

After L rotations the state lies in the plane of its marked and unmarked parts. If the marked
candidates have the weight p in the start, which is t/S for a uniform one, a measurement is marked
with probability sin²((2L + 1)·asin √p), and follows the start within its class.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from gas._encoding.costs import Level
from gas._enumeration.rows import INFEASIBLE


def angle(marked: float, total: float, rotations: int) -> float:
    """Return the angle whose squared sine is the chance of measuring a marked candidate."""
    return (2 * rotations + 1) * math.asin(math.sqrt(min(1.0, marked / total)))


def chance_of_marked(marked: float, total: float, rotations: int) -> float:
    """Return the chance of measuring a marked candidate, from their weight and that of all."""
    return math.sin(angle(marked, total, rotations)) ** 2


def integer_level(level: Level) -> int:
    """Return a level in the range of the kernels' integers that marks the same candidates."""
    if level is None:
        return INFEASIBLE
    return min(max(int(level), 1 - INFEASIBLE), INFEASIBLE)


def string_weights(bias: tuple[float, ...]) -> NDArray[np.float64]:
    """Return each bit string's weight in a biased start, by rank."""
    weights = np.ones(1)
    for chance_of_one in bias:
        weights = np.concatenate([weights * (1 - chance_of_one), weights * chance_of_one])
    return weights
