"""A digest of what a problem asks, so that results of different problems are never mixed."""

from __future__ import annotations

import hashlib

from gas._model.problem import Problem


def fingerprint(problem: Problem) -> str:
    """Digest the objective, sense, constraints and space. Floats count to ten digits."""
    objective = problem.objective
    terms = [(key, f"{float(c):.9e}") for key, c in sorted(objective.terms.items())]
    constraints = [(sorted(c.terms.items()), c.equality) for c in problem._constraints]
    kind = type(objective).__name__, getattr(objective, "spin", False), problem.maximize
    text = repr((kind, terms, constraints, problem._space))
    return hashlib.sha256(text.encode()).hexdigest()[:16]
