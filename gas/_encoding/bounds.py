"""Proven bounds on a polynomial, found without enumerating its space."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gas._encoding.form import MAX_EXPANSION, Form
from gas._model.polynomials.algebra import Monomial, expansion_size
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.indicators import Indicators
from gas._model.starts.space import Space

_MAX_FEATURES = 1200
_ASCENT_STEPS = 120
_BRANCHING_WORK = 60_000
_MAX_BRANCHINGS = 64
_MAX_REWRITTEN = 50_000


def bounds(form: Form, space: Space) -> tuple[Any, Any]:
    """Return (low, high) around every value of ``form`` on ``space``; ints for an integer form."""
    low, high = _by_signs(form, space)
    if not form.parity and any(isinstance(block, Permutation) for block in space.blocks):
        least, most = _by_registers(form, space)
        low, high = max(low, least), min(high, most)
    if any(len(monomial) > 1 for monomial in form.terms):
        # Float arithmetic proves these only up to its own error, hence the margin.
        margin = 1e-9 * float(form.magnitude)
        relaxed = _relaxed(form)
        low, high = max(low, relaxed[0] - margin), min(high, relaxed[1] + margin)
    if isinstance(form.magnitude, int):
        return form.constant + math.ceil(low), form.constant + math.floor(high)
    return form.constant + low, form.constant + high


def _by_signs(form: Form, space: Space) -> tuple[Any, Any]:
    """Add the terms of one sign. With K bits set, only C(K, d) products of d bits can be 1."""
    by_degree = defaultdict(list)
    for monomial, coefficient in form.terms.items():
        by_degree[len(monomial)].append(coefficient)
    low = high = 0
    for degree, coefficients in by_degree.items():
        coefficients.sort()
        most = len(coefficients)
        if not form.parity:
            most = min(most, math.comb(space.max_weight, degree))
            if not space.free and [type(block) for block in space.blocks] == [Group]:
                # On a fixed weight exactly that many are 1, absent terms being zeros.
                active = math.comb(space.max_weight, degree)
                zeros = min(active, math.comb(space.size, degree) - len(coefficients))
                if active <= len(coefficients) + zeros <= 2 * len(coefficients):
                    padded = sorted(coefficients + [0] * zeros)
                    low += sum(padded[:active])
                    high += sum(padded[len(padded) - active :])
                    continue
        low += sum(c for c in coefficients[:most] if c < 0)
        high += sum(c for c in coefficients[len(coefficients) - most :] if c > 0)
    return low, high


def _by_registers(form: Form, space: Space) -> tuple[Any, Any]:
    """A register holds one value, so of the terms on the same registers only one is active."""
    if len(form.terms) > _MAX_REWRITTEN:
        return -math.inf, math.inf
    atoms, tables = Indicators(space), defaultdict(list)
    for monomial, coefficient in atoms.rewrite(form.terms).items():
        tables[tuple(atoms.digit[atom] for atom in monomial)].append(coefficient)
    return sum(min(0, *t) for t in tables.values()), sum(max(0, *t) for t in tables.values())


def _relaxed(form: Form) -> tuple[float, float]:
    """Bound the spin form: by a semidefinite relaxation, and by branching where it is small."""
    if not form.parity and expansion_size(form.terms) > MAX_EXPANSION // 4:
        return -math.inf, math.inf
    parities, multiple = form.parities()
    spins = {monomial: -0.5 * a / multiple for monomial, a in parities.items()}
    centre = -sum(spins.values())
    negated = {monomial: -c for monomial, c in spins.items()}
    return centre - _ceiling(negated), centre + _ceiling(spins)


def _ceiling(spins: dict[Monomial, float]) -> float:
    """Return an upper bound on Σ c_T Π s_i."""
    return min(_branched(spins), _semidefinite(spins))


def _branched(spins: dict[Monomial, float]) -> float:
    """Fix the weightiest spin of the loosest branch both ways, a limited number of times."""

    def ceiling(terms: dict[Monomial, float]) -> float:
        return sum(abs(c) if monomial else c for monomial, c in terms.items())

    branches = [(ceiling(spins), spins)]
    for _ in range(min(_MAX_BRANCHINGS, _BRANCHING_WORK // max(1, len(spins)))):
        terms = branches[-1][1]
        weight: dict[int, float] = defaultdict(float)
        for monomial, coefficient in terms.items():
            for index in monomial if len(monomial) > 1 else ():
                weight[index] += abs(coefficient)
        if not weight:
            break
        pivot = max(weight, key=weight.__getitem__)
        branches.pop()
        for sign in (1, -1):
            fixed: dict[Monomial, float] = defaultdict(float)
            for monomial, coefficient in terms.items():
                if pivot in monomial:
                    fixed[tuple(i for i in monomial if i != pivot)] += sign * coefficient
                else:
                    fixed[monomial] += coefficient
            branches.append((ceiling(fixed), fixed))
        branches.sort(key=lambda branch: branch[0])
    return branches[-1][0]


def _halves(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """Split a term at the widest gap between its indices, near the middle if there is a choice."""
    if len(monomial) == 1:
        return (), monomial
    cut = max(
        range(1, len(monomial)),
        key=lambda k: (monomial[k] - monomial[k - 1], -abs(2 * k - len(monomial))),
    )
    return monomial[:cut], monomial[cut:]


def _semidefinite(spins: dict[Monomial, float]) -> float:
    """Write the polynomial as zᵀMz, each z_i a product of spins, and bound that.

    For any vector y, zᵀMz ≤ Σy + n λ_max(M − diag y). Ascent on the low-rank relaxation only
    proposes y; the eigenvalue makes the bound hold however far the ascent got.
    """
    index: dict[Monomial, int] = {}
    entries = []
    for monomial, coefficient in spins.items():
        row, column = (index.setdefault(half, len(index)) for half in _halves(monomial))
        entries.append((row, column, coefficient))
        if len(index) > _MAX_FEATURES:
            return math.inf
    if not entries:
        return 0.0
    matrix = np.zeros((len(index), len(index)))
    for row, column, coefficient in entries:
        matrix[row, column] = matrix[column, row] = coefficient / 2
    scale = np.abs(matrix).max()
    multipliers = _multipliers(matrix / scale) * scale
    top = np.linalg.eigvalsh(matrix - np.diag(multipliers))[-1]
    return float(multipliers.sum() + len(index) * top)


def _multipliers(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    rank = math.isqrt(2 * len(matrix)) + 1
    # Any spread-out start will do; this one needs no random generator.
    vectors = np.sin(np.outer(np.arange(1, len(matrix) + 1), np.sqrt(np.arange(2, rank + 2))) ** 2)
    damping = np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-12
    for _ in range(_ASCENT_STEPS):
        vectors = matrix @ vectors + damping * vectors
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300
    return np.einsum("ij,ij->i", matrix @ vectors, vectors)
