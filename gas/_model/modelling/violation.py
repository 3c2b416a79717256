"""Whether a row is broken, as a polynomial: what soft constraints are priced by."""

from __future__ import annotations

import operator
from fractions import Fraction

from gas._model.modelling.model import Relation, Variable, ring_of
from gas._model.polynomials.algebra import Ring, Terms, add_into

MAX_TABULATED = 8
_HOLDS = {"<=": operator.le, "<": operator.lt, "==": operator.eq, "!=": operator.ne}
_OPPOSITES = {"<=": "<", "<": "<=", "==": "!=", "!=": "=="}


def negation(row: Relation, condition: tuple[int, int] | None = None) -> Relation:
    """Return the relation that holds exactly where ``row`` does not."""
    return Relation(add_into({}, row.terms, -1), _OPPOSITES[row.operator], condition)


class Violations:
    """Extends a model's variables and relations, in place, with what its soft rows need."""

    def __init__(self, variables: list[Variable], relations: list[Relation]) -> None:
        self._variables = variables
        self._relations = relations
        self._names = {variable.name for variable in variables}
        self.ring: Ring = ring_of(variables)

    def of(self, row: Relation, label: object) -> Terms:
        """Return a polynomial that is 1 where ``row`` is broken, and 0 where it holds.

        A row of a few bits or spins is tabulated. Any other gets a bit of its own, tied to it.
        """
        used = sorted({index for monomial in row.terms for index in monomial})
        members = [self._variables[index] for index in used]
        if len(used) <= MAX_TABULATED and all(v.is_binary or v.kind == "spin" for v in members):
            return self._tabulated(row, used)
        name, flag = f"violated[{label}]", len(self._variables)
        while name in self._names:
            name += "'"
        self._names.add(name)
        self._variables.append(Variable(name))
        self._relations += [Relation(row.terms, row.operator, (flag, 0)), negation(row, (flag, 1))]
        return {(flag,): 1}

    def _tabulated(self, row: Relation, used: list[int]) -> Terms:
        """Split on the first variable: f = f(0) + b·(f(1) − f(0)), and likewise for a spin."""
        if not used:
            return {} if _HOLDS[row.operator](row.terms.get((), 0), 0) else {(): 1}
        first, *rest = used
        spin = self._variables[first].kind == "spin"
        low, high = (
            self._tabulated(Relation(_fixed(row.terms, first, value), row.operator), rest)
            for value in (-1 if spin else 0, 1)
        )
        self.ring.spend(1)
        is_high: Terms = {(): Fraction(1, 2), (first,): Fraction(1, 2)} if spin else {(first,): 1}
        return add_into(self.ring.multiply(is_high, add_into(high, low, -1)), low)


def _fixed(terms: Terms, index: int, value: int) -> Terms:
    total: Terms = {}
    for monomial, coefficient in terms.items():
        rest = tuple(i for i in monomial if i != index)
        total[rest] = total.get(rest, 0) + coefficient * value ** (len(monomial) - len(rest))
    return total
