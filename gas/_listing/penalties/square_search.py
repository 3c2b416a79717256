"""Find the squares that a quadratic objective was expanded from.

The square of Σ aᵢxᵢ couples each pair of its bits in proportion to aᵢaⱼ, so it shows as a clique in
the graph of couplings. Cliques are grown greedily from one coupling, and subtracted one by one.
What is found is only a guess, on which no answer depends.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from gas._listing.solvers.program import Sum

# A bit joins a clique if subtracting the square cancels this share of what the square puts on the
# bit's couplings. It is below 1, because an objective may lie on top of a penalty.
_CANCELLED = 0.75
# Any three bits with a positive product of couplings fit some square. They are believed only with
# coefficients as small as those of a logic gate's penalty.
_LARGEST_IN_TRIANGLE = 2
# The search may take this many set lookups, which is under a second. A ratio costs about a hundred.
_MOST_WORK, _WORK_PER_RATIO = 30_000_000, 100


class Square(NamedTuple):
    """Couples each pair of bits by ``weight`` times the product of their ``coefficients``."""

    coefficients: dict[int, int]
    weight: int


class Couplings:
    """The coefficients of an objective's pairs, less the cliques that have been found."""

    def __init__(self, objective: Sum) -> None:
        self.of: dict[int, dict[int, int]] = defaultdict(dict)
        for term, coefficient in objective.items():
            if len(term.variables) == 2 and not term.parity and coefficient:
                first, second = term.variables
                self.of[first][second] = self.of[second][first] = coefficient

    def seeds(self) -> list[tuple[int, int]]:
        """Return the coupled pairs: first those with a common value, as penalties have."""
        pairs = {(i, j): c for i, row in self.of.items() for j, c in row.items() if i < j}
        frequency = Counter(pairs.values())
        return sorted(pairs, key=lambda pair: (-frequency[pairs[pair]], -abs(pairs[pair])))

    def subtract(self, clique: Square) -> None:
        for (i, a), (j, b) in combinations(clique.coefficients.items(), 2):
            left = self.of[i].get(j, 0) - clique.weight * a * b
            self.of[i][j] = self.of[j][i] = left
            if not left:
                del self.of[i][j], self.of[j][i]

    def explained_by(self, clique: Square) -> int:
        """Return how many couplings a clique cancels exactly."""
        pairs = combinations(clique.coefficients.items(), 2)
        return sum(self.of[i].get(j) == clique.weight * a * b for (i, a), (j, b) in pairs)

    def grown(self, proposed: Square) -> Square:
        """Keep each of the proposed bits, in turn, that fits those kept before it."""
        members: dict[int, int] = {}
        for bit, coefficient in proposed.coefficients.items():
            added = cancelled = 0
            for member, other in members.items():
                present = self.of[bit].get(member, 0)
                part = proposed.weight * coefficient * other
                added += abs(part)
                cancelled += abs(present) - abs(present - part)
            if cancelled >= _CANCELLED * added:
                members[bit] = coefficient
        return Square(members, proposed.weight)


def find_squares(objective: Sum) -> list[Square]:
    couplings, found, work = Couplings(objective), [], 0
    for first, second in couplings.seeds():
        if second not in couplings.of[first]:
            continue
        common = couplings.of[first].keys() & couplings.of[second].keys()
        guesses = [guess(couplings, first, second, common) for guess in (_uniform, _weighted)]
        believed = [clique for clique in guesses if clique and _is_believable(clique)]
        if believed:
            found.append(max(believed, key=couplings.explained_by))
            couplings.subtract(found[-1])
        work += (1 + len(common)) * (len(couplings.of[first]) + _WORK_PER_RATIO)
        if work > _MOST_WORK:
            break
    return found


def _is_believable(clique: Square) -> bool:
    if len(clique.coefficients) == 3:
        return max(map(abs, clique.coefficients.values())) <= _LARGEST_IN_TRIANGLE
    return len(clique.coefficients) > 3


def _uniform(couplings: Couplings, first: int, second: int, common: set[int]) -> Square | None:
    """Guess that a pair lies in the square of a plain count, as in a one-hot penalty."""
    weight = couplings.of[first][second]
    if weight < 0:
        return None

    def promise(bit: int) -> tuple[int, int]:
        """A bit that is coupled to many of the others leaves room for a large clique."""
        return len(couplings.of[bit].keys() & common), -bit

    bits = [first, second, *sorted(common, key=promise, reverse=True)]
    return couplings.grown(Square(dict.fromkeys(bits, 1), weight))


def _weighted(couplings: Couplings, first: int, second: int, common: set[int]) -> Square | None:
    """Guess that a pair lies in the square of a weighted sum.

    Each other bit of that sum is then coupled to the two in the ratio of their coefficients.
    """
    to_first, to_second = couplings.of[first], couplings.of[second]
    by_ratio = defaultdict(list)
    for bit in sorted(common):
        by_ratio[Fraction(to_first[bit], to_second[bit])].append(bit)
    # The weight must be positive, so the ratio has the sign of the pair's own coupling.
    ratios = [ratio for ratio in by_ratio if ratio * to_first[second] > 0]
    if not ratios:
        return None
    ratio = max(ratios, key=lambda ratio: len(by_ratio[ratio]))
    # The couplings to the second bit are in proportion to the coefficients.
    shares = {first: Fraction(to_second[first]), second: to_second[first] / ratio}
    shares |= {bit: Fraction(to_second[bit]) for bit in by_ratio[ratio]}
    denominator = shares[second].denominator
    divisor = math.gcd(*(int(share * denominator) for share in shares.values()))
    coefficients = {bit: share * denominator // divisor for bit, share in shares.items()}
    weight, remainder = divmod(to_first[second], coefficients[first] * coefficients[second])
    return None if remainder else couplings.grown(Square(coefficients, weight))
