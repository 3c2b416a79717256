"""Whatever a user passes as a problem, as a model. No other library is imported to tell."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from _gas_base.errors import InputError
from gas._adapters.dictionaries import from_terms
from gas._adapters.dimod_models import from_dimod, from_discrete
from gas._adapters.matrices import from_matrix
from gas._adapters.operators import from_operator
from gas._adapters.qiskit_models import DOCPLEX_ADVICE, from_program
from gas._model.modelling.model import Model
from gas._model.polynomials.objectives import Bottleneck, Polynomial, WorstOf

if TYPE_CHECKING:
    import dimod
    import numpy as np
    import sympy
    from qiskit.quantum_info import SparsePauliOp
    from qiskit_optimization import QuadraticProgram

ModelLike: TypeAlias = (
    "Polynomial | Bottleneck | WorstOf | sympy.Expr | float | Mapping[Any, float] | Model"
    " | np.ndarray | Sequence[Sequence[float]] | QuadraticProgram | SparsePauliOp"
    " | dimod.BinaryPolynomial | dimod.BinaryQuadraticModel | dimod.QuadraticModel"
    " | dimod.ConstrainedQuadraticModel | dimod.DiscreteQuadraticModel"
)
"""What a Problem is made from, and what is accepted in its place."""

# By the name of an object's class, or of a class that it derives from.
ADAPTERS: dict[str, Callable[[Any], Model | Polynomial]] = {
    "QuadraticProgram": from_program,
    "OptimizationProblem": from_program,
    "SparsePauliOp": from_operator,
    "BinaryPolynomial": from_dimod,
    "BinaryQuadraticModel": from_dimod,
    "QuadraticModel": from_dimod,
    "ConstrainedQuadraticModel": from_dimod,
    "DiscreteQuadraticModel": from_discrete,
    "ndarray": from_matrix,
    "list": from_matrix,
}
_ACCEPTED = (
    "a gas.Problem, Polynomial, Bottleneck or WorstOf; a sympy expression; a dictionary of terms; "
    "a square QUBO matrix; Qiskit's QuadraticProgram, OptimizationProblem or diagonal "
    "SparsePauliOp; a model of qubovert's; or dimod's BinaryPolynomial, BinaryQuadraticModel, "
    "QuadraticModel, ConstrainedQuadraticModel or DiscreteQuadraticModel"
)
_WRITE_A_FILE = "Write it as an LP or MPS file, and open that with gas.read"
# How to pass an object that is not accepted, by the package that it comes from.
_HINTS = {
    "docplex": DOCPLEX_ADVICE,
    "networkx": "A graph is made a problem by a function of problems.graphs",
    "scipy": "A sparse matrix is passed as matrix.toarray()",
    "pandas": "A table is passed as table.to_numpy()",
    "cpp_pyqubo": "A PyQUBO expression is passed as expression.compile().to_bqm()",
    "pysat": "Write it with to_file, and open that with gas.read",
    "gurobipy": _WRITE_A_FILE,
    "highspy": _WRITE_A_FILE,
    "pulp": _WRITE_A_FILE,
    "pyomo": _WRITE_A_FILE,
    "pyscipopt": _WRITE_A_FILE,
}


def adapted(source: object) -> Model | Polynomial | Bottleneck | WorstOf | sympy.Expr:
    """Return a model or a term table, or a sympy expression as it is."""
    if isinstance(source, Model | Polynomial | Bottleneck | WorstOf):
        return source
    classes = type(source).__mro__
    for cls in classes:
        if cls.__name__ in ADAPTERS:
            return ADAPTERS[cls.__name__](source)
    packages = [cls.__module__.partition(".")[0] for cls in classes]
    if "sympy" in packages:
        return source
    if isinstance(source, numbers.Real):
        return Polynomial({(): source})
    # Some of those packages' objects are mappings too, such as PuLP's expressions.
    if isinstance(source, Mapping) and not any(package in _HINTS for package in packages):
        return from_terms(source)

    advice = f"give {_ACCEPTED}"
    hint = _hint_for(source, packages)
    if hint is not None:
        advice += f". {hint}"
    raise InputError(f"an object of type {type(source).__name__} is not a problem", advice=advice)


def _hint_for(source: object, packages: list[str]) -> str | None:
    if "qubovert" in packages:
        return "One of qubovert's problems is passed as problem.to_qubo()"
    if isinstance(source, str | os.PathLike):
        return "Text is read from a file, by gas.read"
    for package in packages:
        if package in _HINTS:
            return _HINTS[package]
    return None
