"""Expansion of sympy expressions into term tables.

``sympy.expand`` builds every power of every variable before b² = b can remove it. Walking the
tree with a ring that reduces as it multiplies keeps each step as small as the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._model.modelling.discovery import discover_variables
from gas._model.modelling.model import Model, Relation, Variable, relation, ring_of
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms, add_into, constant
from gas._model.polynomials.objectives import MAX_POLYNOMIALS

# The most characters of an expression that a message shows. Arbitrary.
_EXCERPT_LENGTH = 60


class _Expander:
    """Turns expressions in the given variables into polynomials over their indices."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._index = {variable.name: i for i, variable in enumerate(variables)}
        self._ring = ring_of(variables)

    def expand(self, node: Any) -> Terms:
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            name = node.name if isinstance(node, sympy.Symbol) else str(node)
            return {(self._index[name],): 1}
        if node.is_Add:
            total: Terms = {}
            for argument in node.args:
                add_into(total, self.expand(argument))
            return total
        if node.is_Mul:
            return self._ring.product(self.expand(argument) for argument in node.args)
        if node.is_number:
            return constant(_exact_number(node))
        if node.is_Pow and _is_positive_integer(node.exp):
            return self._ring.power(self.expand(node.base), int(node.exp))
        raise InputError(
            f"{_excerpt(node)} is not a polynomial",
            advice="use only sums, products and non-negative whole powers of the variables",
        )

    def squares(self, objective: Any) -> Iterator[tuple[Exact, Terms]]:
        """Yield the objective's squared sums, such as penalties, each with its weight."""
        for term in sympy.Add.make_args(objective):
            weight, power = term.as_coeff_Mul()
            if power.is_Pow and power.exp == 2 and power.base.is_Add:
                yield _exact_number(weight), self.expand(power.base)

    def relation(self, constraint: Any) -> Relation:
        # Sympy settles some comparisons as they are written.
        if constraint is sympy.true:
            return Relation({}, "<=")
        if constraint is sympy.false:
            return Relation({(): 1}, "<=")
        return relation(self.expand(constraint.lhs), constraint.rel_op, self.expand(constraint.rhs))


def _is_positive_integer(exponent: Any) -> bool:
    """A float such as 2.0 counts."""
    return bool(exponent.is_Number and exponent.is_positive) and float(exponent) % 1 == 0


def _excerpt(node: Any) -> str:
    text = str(node)
    if len(text) <= _EXCERPT_LENGTH:
        return text
    return text[: _EXCERPT_LENGTH - len("...")] + "..."


def _exact_number(node: Any) -> Exact:
    if not node.is_real:
        raise InputError(f"coefficients must be finite real numbers, got {_excerpt(node)}")
    number = Fraction(node.p, node.q) if node.is_Rational else float(node)
    return exact(checked_real(number, "a coefficient"))


def _branches(objective: Any, maximize: bool) -> list[Any]:
    """Return expressions without Max or Min, of which the objective is the worst.

    When minimising, c + 2·Max(a, b) is the worst of c + 2a and c + 2b.
    """
    for term in sympy.Add.make_args(objective):
        weight, extreme = term.as_coeff_Mul()
        if not isinstance(extreme, sympy.Max | sympy.Min):
            continue
        # A negative weight turns a Max into a Min, and the other way round.
        takes_largest = isinstance(extreme, sympy.Max) == (weight > 0)
        if takes_largest == maximize:
            raise InputError(
                f"{_excerpt(term)} takes the best of its parts",
                advice="only the worst is supported, as in minimising a Max or maximising a Min",
            )
        rest = _branches(objective - term, maximize)
        parts = [part for arg in extreme.args for part in _branches(weight * arg, maximize)]
        if len(rest) * len(parts) > MAX_POLYNOMIALS:
            raise LimitError(f"the objective has over {MAX_POLYNOMIALS:,} branches, the limit")
        return [part + other for part in parts for other in rest]
    return [objective]


def _comparisons(constraints: Iterable[Any]) -> Iterator[Any]:
    """Yield each constraint, or the parts of an And, and refuse what is no comparison."""
    for position, constraint in enumerate(constraints):
        if isinstance(constraint, bool | np.bool_):
            raise InputError(
                f"constraint {position} is the Python value {constraint}: == and != compare "
                "expressions at once, so write sympy.Eq(left, right) or sympy.Ne(left, right)"
            )
        if isinstance(constraint, sympy.And):
            yield from _comparisons(constraint.args)
        elif isinstance(constraint, sympy.Rel | sympy.logic.boolalg.BooleanAtom):
            yield constraint
        else:
            raise InputError(
                f"constraint {position} must be a comparison such as x + y <= 1 or "
                f"sympy.Eq(x, y), got {_excerpt(constraint)}"
            )


def expand_model(
    objective: Any, constraints: Iterable[Any], declared: Sequence[Variable], maximize: bool
) -> Model:
    """Expand an objective (None if it is given elsewhere) and its constraints."""
    if isinstance(objective, sympy.Poly):
        objective = objective.as_expr()
    if objective is None:
        objective = sympy.S.Zero
    if not isinstance(objective, sympy.Expr) or objective.is_Matrix:
        raise InputError(
            "the objective must be a scalar sympy expression, a number, a gas.Polynomial or a "
            f"gas.Bottleneck, got a {type(objective).__name__}"
        )
    comparisons = list(_comparisons(constraints))
    try:
        variables = discover_variables([objective, *comparisons], declared)
        expander = _Expander(variables)
        relations = [expander.relation(comparison) for comparison in comparisons]
        first, *others = map(expander.expand, _branches(objective, maximize))
        squares = [] if others else list(expander.squares(objective))
        return Model(
            variables, first, relations, maximize, other_objectives=others, squares=squares
        )
    except RecursionError:
        raise LimitError("the expression is nested beyond Python's recursion limit") from None
