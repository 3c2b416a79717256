"""Candidates that a rounded oracle marks, though they do not beat the user's threshold.

The oracle marks all that might beat it. To lower the level to a near miss could exclude a true hit
with the same rounded cost, so the search keeps drawing marked candidates instead: until one is a
hit, or so many have come again that hardly any can be unseen.
"""

from __future__ import annotations

import math

from gas._errors import SearchBlocked

RISK_SHARE = 0.01
"""Arbitrary: the part of the failure probability that this rule may use."""
MAX_NEAR_MISSES = 2048
"""Arbitrary. By default, to rule out one more than this already takes over 50,000 draws."""


def too_close_to_tell(how_many: str = "too many candidates close") -> SearchBlocked:
    """Return the error for a search that cannot tell near misses from hits."""
    return SearchBlocked(
        f"rounding leaves {how_many} to the threshold to tell whether one beats it",
        advice="raise value_qubits, or refine precision",
    )


class NearMisses:
    """The near misses that a search has seen, and whether it has probably seen them all."""

    def __init__(self, failure_probability: float) -> None:
        self.seen: set[tuple[int, ...]] = set()
        self._allowed_risk = RISK_SHARE * failure_probability
        self._repeats_in_a_row = 0

    def record(self, bits: tuple[int, ...]) -> None:
        if bits in self.seen:
            self._repeats_in_a_row += 1
            return
        self._repeats_in_a_row = 0
        self.seen.add(bits)
        if len(self.seen) > MAX_NEAR_MISSES:
            raise too_close_to_tell(f"more than {MAX_NEAR_MISSES:,} candidates too close")

    @property
    def exhausted(self) -> bool:
        """Whether an unseen marked candidate is ruled out.

        With k seen and one more unseen, r repeats in a row have the chance (k/(k + 1))^r. Each k
        may use 1/(k·(k + 1)) of the allowed risk, and those shares add up to 1.
        """
        count = len(self.seen)
        evidence = self._repeats_in_a_row * math.log1p(1 / count)
        evidence_needed = math.log(count * (count + 1) / self._allowed_risk)
        return evidence >= evidence_needed
