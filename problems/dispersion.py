"""Dispersion: choose K points that lie far apart."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

import gas
from problems._classical.cliques import CliqueSearch
from problems._classical.max_min import least_distance, optimal_points
from problems._codebook_design.max_min import formulate
from problems._formulation.subsets import chosen
from problems._formulation.terms import pair_table
from problems._input.arrays import check_entries
from problems._input.sources import check_one_source

__all__ = ["clique_search", "dispersion"]

# Derived: the pairs of this many points stay under the engine's limit of a million terms.
_MAX_POINTS = 1400
# The relative difference between d[i, j] and d[j, i] that passes as rounding. Arbitrary.
_SYMMETRY_TOLERANCE = 1e-9


def _checked(distances: ArrayLike | None, choose: int) -> np.ndarray:
    """Return the distances, exactly symmetric and with zeros on the diagonal."""
    check_entries(distances, "distances")
    matrix = np.asarray(distances, float)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise gas.InputError(f"distances must be a square matrix, got shape {matrix.shape}")
    if len(matrix) > _MAX_POINTS:
        raise gas.LimitError(f"{len(matrix):,} points is beyond the limit of {_MAX_POINTS:,}")
    matrix = np.where(np.eye(len(matrix), dtype=bool), 0, matrix)
    if not np.isfinite(matrix).all():
        raise gas.InputError("distances must be finite")
    if not np.allclose(matrix, matrix.T, rtol=_SYMMETRY_TOLERANCE, atol=0):
        raise gas.InputError("distances must be symmetric")
    if not 2 <= choose <= len(matrix):
        raise gas.InputError(f"choose must be from 2 to the {len(matrix)} points, got {choose}")
    return np.triu(matrix) + np.triu(matrix).T


def dispersion(
    distances: ArrayLike | None = None,
    choose: int | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    objective: Literal["max-min", "max-sum"] = "max-min",
    formulation: Literal["bottleneck", "ranks", "penalty"] = "bottleneck",
    seed: int = 0,
) -> gas.Problem:
    """Choose points to maximise their least, or their total, distance. The solution lists them.

    Args:
        distances: A symmetric matrix.
        choose: How many points. An MDPLIB file states it; for random points it is a quarter.
        file: A CSV matrix or an MDPLIB file.
        size: Or this many random points in the unit square.
        objective: What to maximise.
        formulation: For max-min. With "ranks" and "penalty" the value is a weight, not a distance.
        seed: Fixes the random points.

    >>> line = abs(np.subtract.outer([0, 2, 5, 7, 9], [0, 2, 5, 7, 9]))
    >>> result = gas.solve(dispersion(line, 3), seed=1)
    >>> result.value, result.solution
    (4.0, [0, 2, 4])
    """
    check_one_source(distances=distances, file=file, size=size)
    labels: Sequence[Any] | None = None
    if file is not None:
        table = gas.read_distances(file)
        distances = table.matrix
        labels = _point_labels(table.labels)
        if choose is None:
            choose = table.choose
    elif size is not None:
        points = np.random.default_rng(seed).random((size, 2))
        distances = np.linalg.norm(points[:, None] - points, axis=-1)
        if choose is None:
            choose = max(2, size // 4)
    if choose is None:
        raise gas.InputError("say how many points to pick, with choose")
    matrix = _checked(distances, choose)
    decoder = partial(chosen, labels or range(len(matrix)))
    if objective == "max-min":
        return formulate(formulation, matrix, choose, decoder)
    if objective != "max-sum" or formulation != "bottleneck":
        raise gas.InputError('objective must be "max-min", or "max-sum" with no formulation')
    total = gas.Polynomial(pair_table(matrix), size=len(matrix))
    space = gas.FixedWeight(len(matrix), choose)
    return gas.Problem(total, maximize=True, space=space, decoder=decoder)


def _point_labels(labels: Sequence[str]) -> list[int | str]:
    """Return a file's labels, as numbers where they are just the points' indices."""
    return [index if label == str(index) else label for index, label in enumerate(labels)]


def clique_search(distances: ArrayLike, choose: int) -> tuple[float, list[int]]:
    """Solve max-min dispersion exactly and classically; return the distance and the points.

    K points are all at least d apart if they form a clique in the graph of such pairs, so this
    bisects on d. It is exponential at worst, and quick on the sparse graphs near the optimum.
    """
    matrix = _checked(distances, choose)
    best = optimal_points(matrix, choose, CliqueSearch())
    return least_distance(matrix, best), best
