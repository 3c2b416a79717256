"""Whatever a user passes as a problem, as a Problem. No other library is imported to tell."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from gas._adapters.dimod_models import from_dimod
from gas._adapters.matrices import from_matrix
from gas._adapters.qiskit_models import DOCPLEX_HINT, from_qiskit
from gas._errors import InputError
from gas._model.objectives import Polynomial
from gas._model.problem import Problem

ADAPTERS: dict[str, Callable[[Any], Problem]] = {
    "QuadraticProgram": from_qiskit,
    "OptimizationProblem": from_qiskit,
    "BinaryPolynomial": from_dimod,
    "BinaryQuadraticModel": from_dimod,
    "ndarray": from_matrix,
    "list": from_matrix,
}


def as_problem(source: Any) -> Problem:
    if isinstance(source, Problem):
        return source
    for kind in type(source).__mro__:
        if kind.__name__ in ADAPTERS:
            return ADAPTERS[kind.__name__](source)
    if type(source).__module__.startswith("docplex"):
        raise InputError(DOCPLEX_HINT)
    return Problem(Polynomial(source) if isinstance(source, Mapping) else source)
