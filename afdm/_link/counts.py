"""Error counts, and how sure their rate is."""

from __future__ import annotations

import math
from dataclasses import dataclass

from _gas_base.errors import InputError
from _gas_base.validation import checked_float


@dataclass(frozen=True, kw_only=True)
class ErrorCounts:
    """What a simulation counted. Counts of different frames add with ``+``.

    Attributes:
        frames: Frames sent.
        bits: Bits sent, index bits included.
        bit_errors: Wrong bits of either kind.
        squared_bit_errors: The sum over frames of their wrong bits squared, for the variance.
        symbol_bits: Symbol bits sent.
        symbol_bit_errors: Wrong symbol bits.
        index_errors: Frames given the wrong codeword.
        frame_errors: Frames with any wrong bit.
        nodes: Nodes that the sphere decoder visited.
        exhausted: Frames on which its budget ran out.
    """

    frames: int = 0
    bits: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    symbol_bits: int = 0
    symbol_bit_errors: int = 0
    index_errors: int = 0
    frame_errors: int = 0
    nodes: int = 0
    exhausted: int = 0

    def __add__(self, other: ErrorCounts) -> ErrorCounts:
        sums = {name: count + getattr(other, name) for name, count in vars(self).items()}
        return ErrorCounts(**sums)

    @property
    def ber(self) -> float:
        """The bit error rate over all bits."""
        return self.bit_errors / self.bits if self.bits else math.nan

    @property
    def standard_error(self) -> float:
        """That of ``ber``, with the frame as the unit, since errors cluster in frames."""
        if self.frames < 2:
            return math.nan
        spread = self.squared_bit_errors * self.frames - self.bit_errors**2
        return math.sqrt(spread / (self.frames - 1)) / self.bits

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return Clopper–Pearson limits on ``ber``, at the sample size its variance implies."""
        from scipy.special import betaincinv

        if not 0 < checked_float(confidence, "confidence") < 1:
            raise InputError(f"confidence must lie between 0 and 1, got {confidence}")
        rate = self.ber
        tail = (1 - confidence) / 2
        # How many independent bits would give this variance. If it is unknown, one for each frame.
        trials: float = self.frames
        if self.standard_error > 0:
            trials = min(self.bits, rate * (1 - rate) / self.standard_error**2)
        errors = rate * trials
        low = betaincinv(errors, trials - errors + 1, tail) if rate > 0 else 0
        high = betaincinv(errors + 1, trials - errors, 1 - tail) if rate < 1 else 1
        return float(low), float(high)
