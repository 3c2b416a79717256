"""The dimod sampler."""

from __future__ import annotations

import inspect
from collections.abc import Hashable
from typing import Any

import numpy as np

from _gas_base.environment import missing_extra
from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from gas._api.problem import Problem, binary_model_of
from gas._api.solve import solve
from gas._search.result import Result

try:
    import dimod
except ModuleNotFoundError as error:
    raise missing_extra("gas.dimod", "dimod") from error

_SOLVE_OPTIONS = [
    name for name in inspect.signature(solve).parameters if name not in ("problem", "threshold")
]
_TWO_VALUED_MODELS = (dimod.BinaryQuadraticModel, dimod.BinaryPolynomial)
_MODELS = (
    *_TWO_VALUED_MODELS,
    dimod.QuadraticModel,
    dimod.ConstrainedQuadraticModel,
    dimod.DiscreteQuadraticModel,
)


class GASSampler(dimod.Sampler, dimod.PolySampler):
    """Each read is one whole search; the sample set also holds its queries and measurements.

    Its methods take ``num_reads``, the ``grid`` of `gas.Problem`, and the options of `gas.solve`
    except ``threshold``. The sample set's ``info`` has each read's ``status`` and
    ``failure_probability``, and any ``notes``.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keyword arguments of the sampling methods."""
        return {name: [] for name in ("num_reads", "grid", *_SOLVE_OPTIONS)}

    @property
    def properties(self) -> dict[str, object]:
        """Empty: the sampler has no fixed structure."""
        return {}

    def sample(
        self, bqm: dimod.BinaryQuadraticModel | dimod.QuadraticModel, **parameters: object
    ) -> dimod.SampleSet:
        """Minimise a binary quadratic model, or a quadratic model with integers."""
        return self._sample(bqm, parameters)

    def sample_poly(
        self, polynomial: dimod.BinaryPolynomial, **parameters: object
    ) -> dimod.SampleSet:
        """Minimise a binary polynomial of any order."""
        return self._sample(polynomial, parameters)

    def sample_cqm(
        self,
        cqm: dimod.ConstrainedQuadraticModel,
        *,
        rtol: float = 1e-6,
        atol: float = 1e-8,
        **parameters: object,
    ) -> dimod.SampleSet:
        """Minimise a constrained model. A read that finds nothing feasible gives its last sample.

        ``rtol`` and ``atol`` are dimod's tolerances for ``is_satisfied`` and ``is_feasible``, with
        its defaults.
        """
        return self._sample(cqm, parameters, rtol=rtol, atol=atol)

    def sample_dqm(
        self, dqm: dimod.DiscreteQuadraticModel, **parameters: object
    ) -> dimod.SampleSet:
        """Minimise a discrete quadratic model. A sample holds each variable's case, from 0."""
        return self._sample(dqm, parameters)

    def _sample(
        self, model: Any, parameters: dict[str, Any], **tolerances: float
    ) -> dimod.SampleSet:
        if not isinstance(model, _MODELS):
            raise InputError(
                "expected dimod's BinaryQuadraticModel, QuadraticModel, BinaryPolynomial, "
                f"ConstrainedQuadraticModel or DiscreteQuadraticModel, got a {type(model).__name__}"
            )
        known = self.remove_unknown_kwargs(**parameters)
        options = {name: value for name, value in known.items() if value is not None}
        reads = checked_integer(options.pop("num_reads", 1), "num_reads", minimum=1)
        seed = options.pop("seed", None)
        if np.isscalar(seed):
            seed = checked_integer(seed, "seed")
        rng = np.random.default_rng(seed)  # One for all reads, so that they differ.
        problem = Problem(model, grid=options.pop("grid", None))
        results = [solve(problem, seed=rng, **options) for _ in range(reads)]
        return _sample_set(model, problem, results, tolerances)


def _sample_set(
    model: Any, problem: Problem, results: list[Result], tolerances: dict[str, float]
) -> dimod.SampleSet:
    """Return a row for each result, in the form that dimod's samplers give for such a model."""
    solutions = [_solution(problem, result) for result in results]
    rows = np.array([list(solution.values()) for solution in solutions])
    labels = list(solutions[0])
    fields = _further_fields(results)
    if isinstance(model, dimod.ConstrainedQuadraticModel):
        return dimod.SampleSet.from_samples_cqm((rows, labels), model, **tolerances, **fields)
    if isinstance(model, dimod.DiscreteQuadraticModel):
        # From space="all", a read that is cut short may end on bits that name no case.
        last_cases = [model.num_cases(label) - 1 for label in labels]
        rows = np.minimum(rows, last_cases).astype(np.int64)
        energies = model.energies((rows, labels))
        return dimod.SampleSet.from_samples((rows, labels), "DISCRETE", energy=energies, **fields)
    vartype = "INTEGER"
    if isinstance(model, _TWO_VALUED_MODELS):
        rows = rows.astype(np.int8)
        vartype = model.vartype
    energies = [float(result.value or 0) for result in results]
    return dimod.SampleSet.from_samples((rows, labels), vartype, energy=energies, **fields)


def _solution(problem: Problem, result: Result) -> dict[Hashable, int | float]:
    """Return a result's solution, or its last sample if it found nothing feasible."""
    if result.solution is not None:
        return result.solution
    last_sample = problem.assignment(result.samples[-1].bits)
    return binary_model_of(problem).decode(last_sample, converged=False)


def _further_fields(results: list[Result]) -> dict[str, object]:
    queries = [result.queries for result in results]
    fits_int64 = max(queries) <= np.iinfo(np.int64).max
    notes = [note for result in results for note in result.notes]
    return {
        # Past int64, Python's integers keep the counts exact.
        "queries": np.array(queries, np.int64 if fits_int64 else object),
        "measurements": [result.measurements for result in results],
        "info": {
            "status": [result.status for result in results],
            "failure_probability": [result.failure_probability for result in results],
            "notes": list(dict.fromkeys(notes)),
        },
    }
