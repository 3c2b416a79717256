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
from gas._adapters.qiskit_models import DOCPLEX_HINT, from_program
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
_HINTS = {
    "docplex": DOCPLEX_HINT.partition("; ")[2],
    "networkx": "A graph is made a problem by a function of problems.graphs",
    "scipy": "A sparse matrix is passed as matrix.toarray()",
    "pandas": "A table is passed as table.to_numpy()",
    "cpp_pyqubo": "A PyQUBO expression is passed as expression.compile().to_bqm()",
    "pysat": "Write it with to_file, and open that with gas.read",
    **dict.fromkeys(("gurobipy", "highspy", "pulp", "pyomo", "pyscipopt"), _WRITE_A_FILE),
}


def adapted(source: object) -> Model | Polynomial | Bottleneck | WorstOf | sympy.Expr:
    """Return a model or a term table, or a sympy expression as it is."""
    if isinstance(source, Model | Polynomial | Bottleneck | WorstOf):
        return source
    for kind in type(source).__mro__:
        if kind.__name__ in ADAPTERS:
            return ADAPTERS[kind.__name__](source)
    packages = [kind.__module__.partition(".")[0] for kind in type(source).__mro__]
    if "sympy" in packages:
        return source
    if isinstance(source, numbers.Real):
        return Polynomial({(): source})
    hint = next((_HINTS[package] for package in packages if package in _HINTS), "")
    if isinstance(source, str | os.PathLike):
        hint = "Text is read from a file, by gas.read"
    if isinstance(source, Mapping) and not hint:
        return from_terms(source)
    if "qubovert" in packages:
        hint = "One of qubovert's problems is passed as problem.to_qubo()"
    found = f"an object of type {type(source).__name__} is not a problem"
    raise InputError(f"{found}; give {_ACCEPTED}{'. ' * bool(hint)}{hint}")
