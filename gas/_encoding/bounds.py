"""Proven bounds on a polynomial, found without enumerating its space.

Several arguments each give a range, and the result is their overlap. A block of any kind helps
through its `max_weight`. A Dicke start and permutations have tighter arguments of their own.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gas._encoding.form import MAX_EXPANSION, Form
from gas._model.polynomials.algebra import Monomial, expansion_size
from gas._model.starts.blocks.group import Group
from gas._model.starts.blocks.permutation import Permutation
from gas._model.starts.indicators import Indicators
from gas._model.starts.space import Space

# The first six limit the time that bounds take. Lower ones would only give looser bounds.
# The most terms that are rewritten over a permutation's indicators. Arbitrary.
_MAX_REWRITTEN = 50_000
# The most terms that come of writing products of bits in spins. Arbitrary.
_MAX_SPIN_EXPANSION = MAX_EXPANSION // 4
# The most times that a spin is fixed both ways. Arbitrary.
_MAX_BRANCHINGS = 64
# The most for the branchings times the terms. Arbitrary.
_BRANCHING_WORK = 60_000
# The most rows of the semidefinite relaxation's matrix, whose eigenvalues are needed. Arbitrary.
_MAX_MATRIX_ROWS = 1200
# The steps of ascent on that relaxation. Arbitrary.
_ASCENT_STEPS = 120

# What a bound from float arithmetic is widened by, as a share of the polynomial's magnitude.
# Arbitrary: millions of times the rounding error of one operation.
_FLOAT_MARGIN = 1e-9
# Keeps the vector of an all-zero row from vanishing in the ascent. Arbitrary.
_LEAST_DAMPING = 1e-12
# Keeps a zero vector from being divided by zero. Arbitrary: near the smallest float.
_LEAST_NORM = 1e-300

Range = tuple[Any, Any]
"""A lower and an upper bound."""
SpinTerms = dict[Monomial, float]
"""A polynomial in spins, which are ±1."""

_UNBOUNDED = (-math.inf, math.inf)


def bounds(form: Form, space: Space) -> Range:
    """Return (low, high) around every value of ``form`` on ``space``; ints for an integer form."""
    ranges = [_by_degrees(form, space)]
    has_permutation = any(isinstance(block, Permutation) for block in space.blocks)
    if has_permutation and not form.parity:
        ranges.append(_by_registers(form, space))
    if any(len(monomial) > 1 for monomial in form.terms):
        ranges.append(_by_relaxation(form))

    low = max(lower for lower, _ in ranges)
    high = min(upper for _, upper in ranges)
    if isinstance(form.magnitude, int):
        return form.constant + math.ceil(low), form.constant + math.floor(high)
    return form.constant + low, form.constant + high


def _by_degrees(form: Form, space: Space) -> Range:
    """Add the most extreme terms of each degree, as many as can be 1 at once.

    With at most K bits set, at most C(K, d) products of d bits are 1.
    """
    by_degree = defaultdict(list)
    for monomial, coefficient in form.terms.items():
        by_degree[len(monomial)].append(coefficient)
    low = high = 0
    for degree, coefficients in by_degree.items():
        coefficients.sort()
        if form.parity:
            least, most = _with_at_most(len(coefficients), coefficients)
        else:
            least, most = _products_of_degree(degree, coefficients, space)
        low += least
        high += most
    return low, high


def _products_of_degree(degree: int, coefficients: list[Any], space: Space) -> Range:
    """Bound a sum of products of ``degree`` bits, given their sorted coefficients."""
    active = math.comb(space.max_weight, degree)
    if _is_dicke(space):
        # Exactly that many products are 1. Those that the polynomial lacks count as zeros, unless
        # they outnumber its terms.
        absent = math.comb(space.size, degree) - len(coefficients)
        zeros = min(active, absent)
        if zeros <= len(coefficients):
            padded = sorted(coefficients + [0] * zeros)
            return sum(padded[:active]), sum(padded[len(padded) - active :])
    return _with_at_most(min(active, len(coefficients)), coefficients)


def _is_dicke(space: Space) -> bool:
    """Return whether the space is all the strings of one weight."""
    return not space.free and len(space.blocks) == 1 and isinstance(space.blocks[0], Group)


def _with_at_most(count: int, coefficients: list[Any]) -> Range:
    """Bound the sum of up to ``count`` of some sorted coefficients."""
    smallest = coefficients[:count]
    largest = coefficients[len(coefficients) - count :]
    return sum(c for c in smallest if c < 0), sum(c for c in largest if c > 0)


def _by_registers(form: Form, space: Space) -> Range:
    """A register holds one value, so of the terms on the same registers at most one is active."""
    if len(form.terms) > _MAX_REWRITTEN:
        return _UNBOUNDED
    indicators = Indicators(space)
    by_registers = defaultdict(list)
    for monomial, coefficient in indicators.rewrite(form.terms).items():
        registers = tuple(indicators.register[indicator] for indicator in monomial)
        by_registers[registers].append(coefficient)
    low = sum(min(0, *coefficients) for coefficients in by_registers.values())
    high = sum(max(0, *coefficients) for coefficients in by_registers.values())
    return low, high


def _by_relaxation(form: Form) -> Range:
    """Write the polynomial in spins, and bound it over all strings in float arithmetic."""
    if not form.parity and expansion_size(form.terms) > _MAX_SPIN_EXPANSION:
        return _UNBOUNDED
    # The parity of some bits is (1 − the product of their spins) / 2.
    parities, multiple = form.parities()
    spins = {monomial: -0.5 * c / multiple for monomial, c in parities.items()}
    centre = -sum(spins.values())
    negated = {monomial: -c for monomial, c in spins.items()}
    margin = _FLOAT_MARGIN * float(form.magnitude)
    return centre - _upper_bound(negated) - margin, centre + _upper_bound(spins) + margin


def _upper_bound(spins: SpinTerms) -> float:
    return min(_branching_bound(spins), _semidefinite_bound(spins))


def _branching_bound(spins: SpinTerms) -> float:
    """Fix the weightiest spin of the loosest branch both ways, a limited number of times."""
    branches = [(_termwise_bound(spins), spins)]  # Sorted, so that the loosest is last.
    branchings = min(_MAX_BRANCHINGS, _BRANCHING_WORK // max(1, len(spins)))
    for _ in range(branchings):
        _, loosest = branches[-1]
        pivot = _weightiest_spin(loosest)
        if pivot is None:  # The branch is linear, so its bound is reached.
            break
        branches.pop()
        for sign in (1, -1):
            branch = _with_spin_fixed(loosest, pivot, sign)
            branches.append((_termwise_bound(branch), branch))
        branches.sort(key=lambda entry: entry[0])
    bound, _ = branches[-1]
    return bound


def _termwise_bound(spins: SpinTerms) -> float:
    return sum(abs(c) if monomial else c for monomial, c in spins.items())


def _weightiest_spin(spins: SpinTerms) -> int | None:
    """Return the spin with the most weight in terms of two spins or more, if there are any."""
    weights: dict[int, float] = defaultdict(float)
    for monomial, coefficient in spins.items():
        if len(monomial) > 1:
            for spin in monomial:
                weights[spin] += abs(coefficient)
    return max(weights, key=weights.__getitem__, default=None)


def _with_spin_fixed(spins: SpinTerms, pivot: int, sign: int) -> SpinTerms:
    fixed: SpinTerms = defaultdict(float)
    for monomial, coefficient in spins.items():
        if pivot in monomial:
            fixed[tuple(spin for spin in monomial if spin != pivot)] += sign * coefficient
        else:
            fixed[monomial] += coefficient
    return fixed


def _semidefinite_bound(spins: SpinTerms) -> float:
    """Write the polynomial as zᵀMz, each z_i a product of spins, and bound that.

    For any vector y, zᵀMz ≤ Σy + n λ_max(M − diag y). Ascent on the low-rank relaxation only
    proposes y; the eigenvalue makes the bound hold however far the ascent got.
    """
    place_of: dict[Monomial, int] = {}
    entries = []
    for monomial, coefficient in spins.items():
        left, right = _halves(monomial)
        row = place_of.setdefault(left, len(place_of))
        column = place_of.setdefault(right, len(place_of))
        entries.append((row, column, coefficient))
        if len(place_of) > _MAX_MATRIX_ROWS:
            return math.inf
    if not entries:
        return 0.0

    size = len(place_of)
    matrix = np.zeros((size, size))
    for row, column, coefficient in entries:
        matrix[row, column] = matrix[column, row] = coefficient / 2
    scale = np.abs(matrix).max()
    multipliers = _multipliers(matrix / scale) * scale
    top_eigenvalue = np.linalg.eigvalsh(matrix - np.diag(multipliers))[-1]
    return float(multipliers.sum() + size * top_eigenvalue)


def _halves(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """Split a term at the widest gap between its indices, near the middle if there is a choice."""
    if len(monomial) == 1:
        return (), monomial

    def merit(cut: int) -> tuple[int, int]:
        gap = monomial[cut] - monomial[cut - 1]
        imbalance = abs(2 * cut - len(monomial))
        return gap, -imbalance

    best = max(range(1, len(monomial)), key=merit)
    return monomial[:best], monomial[best:]


def _multipliers(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """Propose y: relax each z_i to a unit vector, climb, and take each row's share of the value."""
    size = len(matrix)
    rank = math.isqrt(2 * size) + 1  # The relaxation has an optimum of rank at most √(2n).
    # Any spread-out first vectors will do; these need no random generator.
    vectors = np.sin(np.outer(np.arange(1, size + 1), np.sqrt(np.arange(2, rank + 2))) ** 2)
    damping = np.linalg.norm(matrix, axis=1, keepdims=True) + _LEAST_DAMPING
    for _ in range(_ASCENT_STEPS):
        vectors = matrix @ vectors + damping * vectors
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + _LEAST_NORM
    return np.einsum("ij,ij->i", matrix @ vectors, vectors)
