"""A model while it is being presolved."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from gas._model.algebra import Terms, add_into
from gas._model.model import Model, Relation, Variable, ring_of
from gas._model.numbers import Exact


class Definition(NamedTuple):
    """A removed variable is the largest of these polynomials, or else the least."""

    variable: int
    options: list[Terms]
    largest: bool = True


def whole_bounds(variable: Variable) -> Variable:
    if variable.kind != "integer" or variable.is_binary:
        return variable
    lower = None if variable.lower is None else math.ceil(variable.lower)
    upper = None if variable.upper is None else math.floor(variable.upper)
    return replace(variable, lower=lower, upper=upper)


def span(variable: Variable) -> float | Exact:
    if variable.lower is None or variable.upper is None:
        return math.inf
    return variable.upper - variable.lower


class Reduction:
    """The value is the worst of ``objectives``. A definition uses later or kept variables."""

    def __init__(self, model: Model) -> None:
        self.variables = [whole_bounds(variable) for variable in model.variables]
        self.declared = list(self.variables)
        self.sign = -1 if model.maximize else 1
        self.objectives = [model.objective, *model.rivals]
        self.squares = list(model.squares)
        self.definitions: list[Definition] = []
        self.removed: set[int] = set()
        self.ring = ring_of(self.variables)
        self.relations = [self._unconditional(row) for row in model.relations]

    def _unconditional(self, row: Relation) -> Relation:
        """Multiply a row by its condition. Where that is off, what is left holds."""
        if row.condition is None:
            return row
        index, value = row.condition
        on: Terms = {(index,): 1} if value else {(): 1, (index,): -1}
        held = -1 - 2 * row.slack if row.operator in ("<", "!=") else 0
        terms = self.ring.multiply(on, add_into(dict(row.terms), {(): -held}))
        return Relation(add_into(terms, {(): held}), row.operator, slack=row.slack)

    def unsearchable(self) -> list[int]:
        """Return the variables left that are continuous or lack a bound."""
        return [
            index
            for index, variable in enumerate(self.variables)
            if index not in self.removed
            and (variable.kind == "continuous" or span(variable) == math.inf)
        ]

    def define(self, definition: Definition) -> None:
        self.definitions.append(definition)
        self.removed.add(definition.variable)

    def substitute(self, images: dict[int, Terms], error: Exact = 0) -> None:
        """Remove variables. Rows that use one gain slack for the ``error`` in its image."""

        def rewrite(terms: Terms) -> Terms:
            self.ring.spend(len(terms) // 4 + 1)
            if all(images.keys().isdisjoint(monomial) for monomial in terms):
                return terms
            return self.ring.substitute(terms, images)

        def slack(row: Relation) -> Exact:
            used = (max(c, -c) for m, c in row.terms.items() if not images.keys().isdisjoint(m))
            return row.slack + (error * sum(used) if error else 0)

        self.objectives = [rewrite(terms) for terms in self.objectives]
        self.squares = [(weight, rewrite(terms)) for weight, terms in self.squares]
        self.relations = [
            Relation(rewrite(row.terms), row.operator, slack=slack(row)) for row in self.relations
        ]
        for index, image in images.items():
            self.define(Definition(index, [image]))

    def fix_constants(self) -> None:
        """Remove variables that have one value, or none (which makes the model infeasible)."""
        images: dict[int, Terms] = {}
        for index, variable in enumerate(self.variables):
            if index not in self.removed and span(variable) <= 0:
                images[index] = {(): variable.lower} if variable.lower else {}
                if span(variable) < 0:
                    self.relations.append(Relation({(): 1}, "<="))
        if images:
            self.substitute(images)

    def fix_anywhere(self, index: int) -> None:
        variable = self.variables[index]
        value = variable.lower if variable.lower is not None else variable.upper or 0
        self.variables[index] = replace(variable, lower=value, upper=value)
