"""Candidates that a rounded oracle marks, though they do not beat the user's threshold.

The oracle marks all that might beat it. To lower the threshold to a near miss could exclude a true
hit with the same rounded cost, so the search keeps drawing marked candidates instead: until one is
a hit, or so many have come again that hardly any can be unseen.
"""

from __future__ import annotations

import math

from gas._errors import SearchBlocked

SHARE = 0.01
"""The part of the failure probability that this rule may use."""
MAX_NEAR_MISSES = 2048


class NearMisses:
    """With k seen and one more unseen, r repeats in a row have the chance (k/(k + 1))^r."""

    def __init__(self, failure_probability: float) -> None:
        self._allowed = SHARE * failure_probability
        self.seen: set[tuple[int, ...]] = set()
        self._repeats = 0

    def record(self, bits: tuple[int, ...]) -> None:
        self._repeats = self._repeats + 1 if bits in self.seen else 0
        self.seen.add(bits)
        if len(self.seen) > MAX_NEAR_MISSES:
            raise SearchBlocked(
                f"rounding leaves more than {MAX_NEAR_MISSES:,} candidates too close to the "
                "threshold to tell whether one beats it; raise value_qubits, or refine precision"
            )

    @property
    def exhausted(self) -> bool:
        count = len(self.seen)
        return self._repeats * math.log1p(1 / count) >= math.log(
            count * (count + 1) / self._allowed
        )
