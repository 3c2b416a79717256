"""Missing bounds, from the rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from gas._model.algebra import Terms, add_into
from gas._model.model import Relation, term_range
from gas._model.numbers import Exact, tidy
from gas._model.reduction import Reduction, span, whole_bounds

_ROUNDS = 20


def infer_bounds(state: Reduction, implied: Sequence[Relation] = ()) -> None:
    """Fill in missing bounds from the constraints, and from rows that every optimum meets."""
    for _ in range(_ROUNDS):
        lacking = {i for i in state.unsearchable() if span(state.variables[i]) == math.inf}
        before = list(state.variables)
        for row in [*state.relations, *implied] if lacking else ():
            if row.operator != "!=":
                _propagate(state, row.terms, row.slack, lacking)
            if row.operator == "==":
                _propagate(state, add_into({}, row.terms, -1), row.slack, lacking)
        if state.variables == before:
            return


def _propagate(state: Reduction, terms: Terms, slack: Exact, lacking: set[int]) -> None:
    """Tighten variables in ``lacking`` from the inequality ``terms <= slack``."""
    state.ring.spend(len(terms) // 4)
    least = {m: term_range(m, c, state.variables)[0] for m, c in terms.items()}
    unbounded = [monomial for monomial, value in least.items() if value == -math.inf]
    least |= dict.fromkeys(unbounded, 0)
    total = sum(least.values()) - slack
    for monomial, c in terms.items():
        if len(monomial) == 1 and monomial[0] in lacking and unbounded in ([], [monomial]):
            tighten(state, monomial[0], tidy(Fraction(least[monomial] - total) / c), c > 0)


def tighten(state: Reduction, index: int, limit: Exact, upper: bool) -> None:
    variable = state.variables[index]
    if upper and (variable.upper is None or limit < variable.upper):
        variable = replace(variable, upper=limit)
    elif not upper and (variable.lower is None or limit > variable.lower):
        variable = replace(variable, lower=limit)
    state.variables[index] = whole_bounds(variable)
