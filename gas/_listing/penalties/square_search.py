"""Find the squares that a quadratic objective was expanded from.

The square of Σ aᵢxᵢ couples each pair of its bits in proportion to aᵢaⱼ. So a square is grown
greedily from one coupled pair, among the bits that are coupled to both. It is then subtracted, and
the next is sought in what is left. What is found is only a guess, on which no answer depends.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from gas._listing.solvers.program import Sum

# A bit joins a square if subtracting the square cancels this share of what it puts on the bit's
# couplings. Arbitrary: it is below 1 because an objective may lie on top of a penalty.
_MIN_SHARE_CANCELLED = 0.75
# Any three bits with a positive product of couplings fit some square. They are believed only with
# coefficients up to this. Derived: an AND gate's penalty has the couplings of (x + y − 2z)².
_MAX_COEFFICIENT_OF_THREE = 2
# The search may take this many set lookups. Arbitrary: that is under a second.
_MAX_WORK = 30_000_000
# Forming one Fraction takes about as long as this many lookups. Arbitrary: an estimate.
_WORK_PER_RATIO = 100


class Square(NamedTuple):
    """Couples each pair of bits by ``weight`` times the product of their ``coefficients``."""

    coefficients: dict[int, int]
    weight: int


class _Couplings:
    """The coefficients of an objective's pairs, less the squares that have been found."""

    def __init__(self, objective: Sum) -> None:
        self.of: dict[int, dict[int, int]] = defaultdict(dict)
        """``of[i][j]`` is the coupling of two bits, in either order. Zeros are left out."""
        for term, coefficient in objective.items():
            if len(term.variables) == 2 and not term.parity and coefficient:
                first, second = term.variables
                self.of[first][second] = coefficient
                self.of[second][first] = coefficient

    def pairs_by_promise(self) -> list[tuple[int, int]]:
        """Return the coupled pairs: first those with a frequent value, as penalties have."""
        coupling_of = {(i, j): c for i, row in self.of.items() for j, c in row.items() if i < j}
        frequency = Counter(coupling_of.values())

        def promise(pair: tuple[int, int]) -> tuple[int, int]:
            coupling = coupling_of[pair]
            return frequency[coupling], abs(coupling)

        return sorted(coupling_of, key=promise, reverse=True)

    def subtract(self, square: Square) -> None:
        for (i, a), (j, b) in combinations(square.coefficients.items(), 2):
            left = self.of[i].get(j, 0) - square.weight * a * b
            self.of[i][j] = left
            self.of[j][i] = left
            if not left:
                del self.of[i][j], self.of[j][i]

    def count_cancelled(self, square: Square) -> int:
        """Return how many couplings a square cancels exactly."""
        pairs = combinations(square.coefficients.items(), 2)
        return sum(self.of[i].get(j) == square.weight * a * b for (i, a), (j, b) in pairs)

    def fitting_part(self, proposed: Square) -> Square:
        """Keep each of the proposed bits, in turn, that fits those kept before it."""
        kept: dict[int, int] = {}
        for bit, coefficient in proposed.coefficients.items():
            claimed = 0
            cancelled = 0
            for other, other_coefficient in kept.items():
                present = self.of[bit].get(other, 0)
                from_square = proposed.weight * coefficient * other_coefficient
                claimed += abs(from_square)
                cancelled += abs(present) - abs(present - from_square)
            if cancelled >= _MIN_SHARE_CANCELLED * claimed:
                kept[bit] = coefficient
        return Square(kept, proposed.weight)


def find_squares(objective: Sum) -> list[Square]:
    """Return squares that explain some of an objective's couplings."""
    couplings = _Couplings(objective)
    found = []
    work = 0
    for first, second in couplings.pairs_by_promise():
        if second not in couplings.of[first]:
            continue  # An earlier square has cancelled it.
        shared = couplings.of[first].keys() & couplings.of[second].keys()
        guesses = [
            _square_of_count(couplings, first, second, shared),
            _square_of_weighted_sum(couplings, first, second, shared),
        ]
        believable = [square for square in guesses if square and _is_believable(square)]
        if believable:
            square = max(believable, key=couplings.count_cancelled)
            couplings.subtract(square)
            found.append(square)
        work += (1 + len(shared)) * (len(couplings.of[first]) + _WORK_PER_RATIO)
        if work > _MAX_WORK:
            break
    return found


def _is_believable(square: Square) -> bool:
    if len(square.coefficients) == 3:
        return max(map(abs, square.coefficients.values())) <= _MAX_COEFFICIENT_OF_THREE
    return len(square.coefficients) > 3


def _square_of_count(
    couplings: _Couplings, first: int, second: int, shared: set[int]
) -> Square | None:
    """Guess that a pair lies in the square of a plain count, as in a one-hot penalty.

    ``shared`` holds the bits that are coupled to both.
    """
    weight = couplings.of[first][second]
    if weight < 0:
        return None

    def promise(bit: int) -> tuple[int, int]:
        """A bit that is coupled to many of the others leaves room for a large square."""
        return len(couplings.of[bit].keys() & shared), -bit

    bits = [first, second, *sorted(shared, key=promise, reverse=True)]
    return couplings.fitting_part(Square(dict.fromkeys(bits, 1), weight))


def _square_of_weighted_sum(
    couplings: _Couplings, first: int, second: int, shared: set[int]
) -> Square | None:
    """Guess that a pair lies in the square of a weighted sum.

    Each other bit of that sum is then coupled to the two in the ratio of their coefficients. So the
    ratio that most of the ``shared`` bits agree on is taken, and those bits with it.
    """
    to_first = couplings.of[first]
    to_second = couplings.of[second]
    coupling = to_first[second]
    bits_by_ratio = defaultdict(list)
    for bit in sorted(shared):
        bits_by_ratio[Fraction(to_first[bit], to_second[bit])].append(bit)
    # The weight must be positive, so the ratio has the sign of the pair's own coupling.
    ratios = [ratio for ratio in bits_by_ratio if ratio * coupling > 0]
    if not ratios:
        return None
    ratio = max(ratios, key=lambda ratio: len(bits_by_ratio[ratio]))

    # The couplings to the second bit are in proportion to the coefficients.
    proportions = {first: Fraction(coupling), second: coupling / ratio}
    proportions |= {bit: Fraction(to_second[bit]) for bit in bits_by_ratio[ratio]}
    denominator = proportions[second].denominator
    integers = {bit: int(share * denominator) for bit, share in proportions.items()}
    divisor = math.gcd(*integers.values())
    coefficients = {bit: integer // divisor for bit, integer in integers.items()}

    weight, remainder = divmod(coupling, coefficients[first] * coefficients[second])
    if remainder:
        return None
    return couplings.fitting_part(Square(coefficients, weight))
