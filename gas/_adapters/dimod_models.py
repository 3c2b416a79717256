"""dimod's BinaryPolynomial and BinaryQuadraticModel. The solution is keyed by their own labels."""

from __future__ import annotations

from functools import partial
from typing import Any

from gas._model.model import Model, Variable
from gas._model.numbers import exact, finite
from gas._model.problem import Problem


def _relabel(labels: list[Any], assignment: dict[str, int]) -> dict[Any, int]:
    return dict(zip(labels, assignment.values(), strict=True))


def from_dimod(model: Any) -> Problem:
    if hasattr(model, "quadratic"):
        labels = list(model.variables)
        terms = [((), model.offset), *(((v,), c) for v, c in model.linear.items())]
        terms += model.quadratic.items()
    else:
        # A polynomial's variables are a set, whose order would change a seeded search.
        labels = sorted(model.variables, key=lambda label: (len(repr(label)), repr(label)))
        terms = list(model.items())
    index = {label: i for i, label in enumerate(labels)}
    names = [str(label) for label in labels]
    if len(set(names)) < len(names):
        names = [repr(label) for label in labels]
    spin = model.vartype.name == "SPIN"
    variables = [Variable(name, -1, 1, "spin") if spin else Variable(name) for name in names]
    objective = {
        tuple(sorted(index[label] for label in key)): exact(finite(c, f"the bias of {tuple(key)}"))
        for key, c in terms
    }
    return Problem(Model(variables, objective, []), decoder=partial(_relabel, labels))
