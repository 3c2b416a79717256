"""The dimod sampler."""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np

from gas._api.problem import Problem
from gas._api.solving import solve
from gas._errors import missing_extra
from gas._model.numbers import whole

try:
    import dimod
except ModuleNotFoundError as error:
    raise missing_extra("gas.dimod", "dimod") from error

_OPTIONS = [
    name for name in inspect.signature(solve).parameters if name not in ("problem", "threshold")
]


class GASSampler(dimod.Sampler, dimod.PolySampler):
    """Each read is one whole search; the sample set also holds its queries and measurements.

    Its methods take ``num_reads`` and the options of `gas.solve`, except ``threshold``.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keyword arguments of the sampling methods."""
        return {name: [] for name in ("num_reads", *_OPTIONS)}

    @property
    def properties(self) -> dict[str, Any]:
        """Empty: the sampler has no fixed structure."""
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Minimise a binary quadratic model."""
        return self._sample(bqm, parameters)

    def sample_poly(self, polynomial: Any, **parameters: Any) -> Any:
        """Minimise a binary polynomial of any order."""
        return self._sample(polynomial, parameters)

    def _sample(self, model: Any, parameters: dict[str, Any]) -> Any:
        options = self.remove_unknown_kwargs(**parameters)
        reads = whole(options.pop("num_reads", 1), "num_reads", 1)
        rng = np.random.default_rng(options.pop("seed", None))
        problem = Problem(model)
        results = [solve(problem, seed=rng, **options) for _ in range(reads)]
        rows = np.array([list(result.solution.values()) for result in results], np.int8)
        return dimod.SampleSet.from_samples(
            (rows, list(results[0].solution)),
            model.vartype,
            energy=[float(result.value or 0) for result in results],
            queries=[result.queries for result in results],
            measurements=[result.measurements for result in results],
        )
