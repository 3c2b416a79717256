"""What is asked of a codebook, checked, and the distance by which it is judged."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from problems._classical.max_min import least_distance
from problems._codebook_design.heuristic import distance_matrix
from problems._codebook_design.max_min import FORMULATIONS
from problems._formulation.registers import Registers, check_registers

# The largest design. Arbitrary.
_MAX_SUBCARRIERS = 1024
_MAX_CODEWORDS = 1024
# The limit on N·K², to which the greedy selection's time is proportional. Arbitrary.
_MAX_GREEDY_WORK = 1 << 28
# The largest pool, each pair of which is a term. Arbitrary.
_MAX_POOL = 1024
# Orthogonal codewords are infinitely far apart in angle, or 1e16 by rounding. This stands for both.
# Arbitrary: it is well below the latter.
_FARTHEST = 1e12


@dataclass(frozen=True)
class Specification:
    """The arguments of `problems.codebook.codebook`, which describes them."""

    subcarriers: int
    codewords: int
    metric: str | Callable[..., float]
    modulation: str
    c2: float
    formulation: str
    pool: int | None
    max_delay: int
    max_doppler: int
    seed: int
    registers: Registers

    def __post_init__(self) -> None:
        self._check_sizes()
        check_registers(self.registers)
        self._check_formulation()
        # A bad metric, modulation or channel then fails here, and not deep in a design.
        identity = np.arange(self.subcarriers)
        self.distance(identity, identity[None, ::-1])

    def _check_formulation(self) -> None:
        names = [*FORMULATIONS, "permutations"]
        if self.formulation not in names:
            raise gas.InputError(
                f"unknown formulation {self.formulation!r}",
                advice=f"choose from {', '.join(names)}",
            )
        if self.formulation != "permutations" and self.registers != "one-hot":
            raise gas.InputError('registers is for the formulation "permutations"')
        if self.formulation == "permutations" and (not self.additive or self.pool is not None):
            raise gas.InputError(
                'the formulation "permutations" takes no pool, and needs the metric "symbol" or '
                '"frobenius", whose squares are sums over the subcarriers'
            )

    def _check_sizes(self) -> None:
        subcarriers = self.subcarriers
        codewords = self.codewords
        _check_count("subcarriers", subcarriers, _MAX_SUBCARRIERS)
        _check_count("codewords", codewords, _MAX_CODEWORDS)
        if subcarriers * codewords**2 > _MAX_GREEDY_WORK:
            raise gas.LimitError("subcarriers times codewords squared is beyond the limit of 2^28")
        total = math.factorial(subcarriers)
        if codewords > total:
            raise gas.InputError(
                f"{subcarriers} subcarriers have only {subcarriers}! = {total} permutations, fewer "
                f"than {codewords} codewords",
                advice="use more subcarriers or fewer codewords",
            )
        if self.pool is not None and not codewords <= self.pool <= _MAX_POOL:
            raise gas.InputError(f"pool must be from {codewords} to {_MAX_POOL:,}, got {self.pool}")

    @property
    def additive(self) -> bool:
        """Whether the squared distance is a sum over the subcarriers."""
        return self.metric in ("symbol", "frobenius")

    @property
    def invariant(self) -> bool:
        """Whether the distance ignores a common permutation, so that one codeword can be fixed."""
        return self.additive or self.metric == "angular"

    def distance(self, first: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Return the distances from one permutation to a row of them."""
        fading = afdm.Fading(paths=1, max_delay=self.max_delay, max_doppler=self.max_doppler)
        found: ArrayLike
        if callable(self.metric):
            found = [self.metric(first.copy(), other.copy()) for other in others]
        else:
            found = afdm.distance(
                first, others, self.metric, modulation=self.modulation, c2=self.c2, channel=fading
            )
        distances = np.asarray(found, float)
        if not (distances > -np.inf).all():  # This also catches nan.
            raise gas.InputError(f"the metric returned {distances.min()}, which is no distance")
        return np.minimum(distances, _FARTHEST)

    def codebook(self, rows: np.ndarray, quality: str) -> afdm.Codebook:
        """Return these permutations as a Codebook, with their least distance."""
        if callable(self.metric):
            metric_name = getattr(self.metric, "__name__", "custom")
        else:
            metric_name = self.metric
        distances = distance_matrix(rows, self.distance)
        return afdm.Codebook(
            permutations=tuple(map(tuple, rows.tolist())),
            c2=self.c2,
            modulation=self.modulation,
            metric=metric_name,
            min_distance=least_distance(distances, list(range(len(rows)))),
            quality=quality,
        )


def _check_count(name: str, value: object, limit: int) -> None:
    if not isinstance(value, int | np.integer) or not 1 <= value <= limit:
        raise gas.InputError(f"{name} must be from 1 to the limit of {limit:,}, got {value!r}")
