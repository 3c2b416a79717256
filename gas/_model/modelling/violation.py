"""Whether a row is broken, as a polynomial: what soft constraints are priced by."""

from __future__ import annotations

from fractions import Fraction

from gas._model.modelling.model import Relation, Variable, ring_of
from gas._model.polynomials.algebra import Ring, Terms, add_into, scaled, variables_in

# A row of up to this many bits or spins is written from its truth table. Arbitrary: that gives at
# most 256 terms.
MAX_TABULATED = 8
# "Not p <= 0" is "−p < 0", and so on.
_OPPOSITES = {"<=": "<", "<": "<=", "==": "!=", "!=": "=="}


def negation(row: Relation, condition: tuple[int, int] | None = None) -> Relation:
    """Return the relation that holds exactly where ``row`` does not."""
    return Relation(scaled(row.terms, -1), _OPPOSITES[row.operator], condition)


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
        used = sorted(variables_in(row.terms))
        if len(used) <= MAX_TABULATED and all(self._variables[i].is_two_valued for i in used):
            return self._tabulated(row.terms, row.operator, used)
        flag = self._new_binary(f"violated[{label}]")
        self._relations.append(Relation(row.terms, row.operator, condition=(flag, 0)))
        self._relations.append(negation(row, condition=(flag, 1)))
        return {(flag,): 1}

    def _new_binary(self, name: str) -> int:
        """Add a binary, with primes on its name until that is free, and return its index."""
        while name in self._names:
            name += "'"
        self._names.add(name)
        self._variables.append(Variable(name))
        return len(self._variables) - 1

    def _tabulated(self, terms: Terms, operator: str, used: list[int]) -> Terms:
        """Split on the first variable: f = f(0) + b·(f(1) − f(0)), and likewise for a spin."""
        if not used:
            return {} if Relation(terms, operator).holds([]) else {(): 1}
        first, *rest = used
        is_high: Terms
        if self._variables[first].kind == "spin":
            low_value = -1
            is_high = {(): Fraction(1, 2), (first,): Fraction(1, 2)}
        else:
            low_value = 0
            is_high = {(first,): 1}
        at_low = self._tabulated(_with_value(terms, first, low_value), operator, rest)
        at_high = self._tabulated(_with_value(terms, first, 1), operator, rest)
        self.ring.spend(1)
        difference = add_into(at_high, at_low, -1)
        return add_into(self.ring.multiply(is_high, difference), at_low)


def _with_value(terms: Terms, index: int, value: int) -> Terms:
    """Put a value in place of one variable."""
    total: Terms = {}
    for monomial, coefficient in terms.items():
        rest = tuple(i for i in monomial if i != index)
        power = len(monomial) - len(rest)
        total[rest] = total.get(rest, 0) + coefficient * value**power
    return total
