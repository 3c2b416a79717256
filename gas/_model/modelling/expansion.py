"""Expansion of sympy expressions into term tables.

``sympy.expand`` builds every power of every variable before b² = b can remove it. Walking the
tree with a ring that reduces as it multiplies keeps each step as small as the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._model.modelling.choices import Choice
from gas._model.modelling.model import (
    Model,
    NameOnly,
    Relation,
    Variable,
    indicators,
    natural_order,
    relation,
    ring_of,
)
from gas._model.modelling.symbols import DomainSymbol
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms, add_into
from gas._model.polynomials.objectives import MAX_POLYNOMIALS, check_bit_count

# Tuned: so many terms take about 750 MB.
_MAX_INDICATOR_TERMS = 16_000_000


def variable_of(symbol: Any) -> Variable:
    """Return the variable that a symbol or a name stands for. Unless it says more, a binary."""
    if isinstance(symbol, DomainSymbol):
        return symbol.variable
    if isinstance(symbol, sympy.Dummy):
        raise InputError(
            f"{symbol} is a sympy.Dummy; results need variables with names of their own"
        )
    if isinstance(symbol, str | sympy.Symbol | sympy.Indexed):
        return Variable(str(symbol))
    raise InputError(f"variables must be names or sympy symbols, got {symbol!r}")


def _symbols(expression: Any) -> Iterable[Any]:
    stack, seen = [expression], set()
    while stack:
        node = stack.pop()
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.extend(node.args)


def _discover(expressions: Sequence[Any], declared: Sequence[Variable]) -> list[Variable]:
    """List the declared variables, then the others in natural order (x2 before x10)."""
    known = {variable.name: variable for variable in declared}
    found: dict[str, Variable] = {}
    families: dict[tuple[str, int], Variable] = {}
    prefixes: dict[str, str] = {}
    for symbol in {s for expression in expressions for s in _symbols(expression)}:
        variable = variable_of(symbol)
        name = variable.name
        if name in known and not isinstance(symbol, DomainSymbol):
            continue
        if isinstance(known.get(name), NameOnly):
            known[name] = variable
        if (known.get(name) or found.setdefault(name, variable)) != variable:
            raise InputError(f"two variables with different domains are named {name}")
        if isinstance(symbol, DomainSymbol) and symbol.family:
            families[symbol.family] = variable
            if prefixes.setdefault(name, symbol.family[0]) != symbol.family[0]:
                raise InputError(f"two different variables are named {name}; end prefixes with _")
    named = [*known.values(), *found.values()]
    choices = {variable.indicates[0] for variable in named if variable.indicates}
    # Each choice and family joins the model whole, however little of it is used.
    _check_choices(choices)
    longest = dict(sorted(families))  # For each prefix, its largest count.
    check_bit_count(sum(longest.values()))
    for choice in choices:
        for member in indicators(choice):
            if (known.get(member.name) or found.setdefault(member.name, member)) != member:
                raise InputError(f"two different variables are named {choice.name}")
    for (prefix, count), member in families.items():
        for name in (f"{prefix}{i}" for i in range(count)):
            if name not in known:
                found.setdefault(name, replace(member, name=name))
            elif isinstance(known[name], NameOnly):
                known[name] = replace(member, name=name)
    return [*known.values(), *sorted(found.values(), key=natural_order)]


def _check_choices(choices: set[Choice]) -> None:
    check_bit_count(sum(len(choice.registers) * choice.width for choice in choices))
    terms = sum(choice.image_terms for choice in choices)
    if terms > _MAX_INDICATOR_TERMS:
        raise LimitError(
            f"writing the binary choices in bits takes {terms:,} terms, beyond the limit of "
            f"{_MAX_INDICATOR_TERMS:,}; use fewer choices or fewer values"
        )


class _Expander:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self._index = {variable.name: i for i, variable in enumerate(variables)}
        self._ring = ring_of(variables)

    def expand(self, node: Any) -> Terms:
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            return {(self._index[getattr(node, "name", None) or str(node)],): 1}
        if node.is_Add:
            total: Terms = {}
            for argument in node.args:
                add_into(total, self.expand(argument))
            return total
        if node.is_Mul:
            return self._ring.product(self.expand(argument) for argument in node.args)
        if node.is_number:
            return _constant(node)
        if node.is_Pow and node.exp.is_Number and node.exp.is_positive and not float(node.exp) % 1:
            return self._ring.power(self.expand(node.base), int(node.exp))
        raise InputError(
            f"{_excerpt(node)} is not a polynomial; use only sums, products and "
            "non-negative whole powers of the variables"
        )

    def squares(self, objective: Any) -> Iterator[tuple[Exact, Terms]]:
        """Yield the objective's squared sums, such as penalties, each with its weight."""
        for term in sympy.Add.make_args(objective):
            weight, power = term.as_coeff_Mul()
            if power.is_Pow and power.exp == 2 and power.base.is_Add:
                yield self.expand(weight).get((), 0), self.expand(power.base)

    def relation(self, constraint: Any) -> Relation:
        if constraint is sympy.true or constraint is sympy.false:
            return Relation({} if constraint else {(): 1}, "<=")
        return relation(self.expand(constraint.lhs), constraint.rel_op, self.expand(constraint.rhs))


def _excerpt(node: Any) -> str:
    text = str(node)
    return text if len(text) <= 60 else text[:57] + "..."


def _constant(node: Any) -> Terms:
    if not node.is_real:
        raise InputError(f"coefficients must be finite real numbers, got {_excerpt(node)}")
    number = Fraction(node.p, node.q) if node.is_Rational else float(node)
    value = exact(checked_real(number, "a coefficient"))
    return {(): value} if value else {}


def _branches(objective: Any, maximize: bool) -> list[Any]:
    """Return polynomials of which the objective is the worst, if it holds a Max or a Min."""
    for term in sympy.Add.make_args(objective):
        weight, extreme = term.as_coeff_Mul()
        if isinstance(extreme, sympy.Max | sympy.Min):
            if (isinstance(extreme, sympy.Max) == (weight > 0)) == maximize:
                raise InputError(
                    f"{_excerpt(term)} takes the best of its parts; only the worst is supported, "
                    "as in minimising a Max or maximising a Min"
                )
            rest = _branches(objective - term, maximize)
            parts = [part for arg in extreme.args for part in _branches(weight * arg, maximize)]
            if len(rest) * len(parts) > MAX_POLYNOMIALS:
                raise LimitError(f"the objective has over {MAX_POLYNOMIALS:,} branches, the limit")
            return [part + other for part in parts for other in rest]
    return [objective]


def _flatten(constraints: Iterable[Any]) -> Iterable[Any]:
    for position, constraint in enumerate(constraints):
        if isinstance(constraint, bool | np.bool_):
            raise InputError(
                f"constraint {position} is the Python value {constraint}: == and != compare "
                "expressions at once, so write sympy.Eq(left, right) or sympy.Ne(left, right)"
            )
        if isinstance(constraint, sympy.And):
            yield from _flatten(constraint.args)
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
    comparisons = list(_flatten(constraints))
    try:
        variables = _discover([objective, *comparisons], declared)
        expander = _Expander(variables)
        relations = [expander.relation(comparison) for comparison in comparisons]
        first, *rivals = map(expander.expand, _branches(objective, maximize))
        squares = [] if rivals else list(expander.squares(objective))
        return Model(variables, first, relations, maximize, rivals=rivals, squares=squares)
    except RecursionError:
        raise LimitError("the expression is nested beyond Python's recursion limit") from None
