"""A model while it is being presolved."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from _gas_base.errors import LimitError
from gas._model.modelling.model import Model, Relation, Variable, ring_of
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms, add_into, evaluate

CONTRADICTION = Relation({(): 1}, "<=")
# How many terms all substitutions together may write. Derived: version 0.2 read at most this many.
_MAX_TERMS_WRITTEN = 8_000_000
# A large bound that is this close to an integer stands for it. Arbitrary: less than a cent.
_NEARLY_INTEGER = Fraction(1, 1000)


class Definition(NamedTuple):
    """A removed variable is the largest of these polynomials, or else the least."""

    variable: int
    options: list[Terms]
    largest: bool = True

    def value(self, values: Mapping[int, Exact]) -> Exact:
        found = [evaluate(terms, values) for terms in self.options]
        return max(found) if self.largest else min(found)


def outer_bounds(variable: Variable) -> Variable:
    """Return the variable with the least and the largest value that its bounds and slacks admit."""
    if variable.is_binary or variable.kind == "spin":
        return variable
    largest = _largest_integer if variable.kind == "integer" else operator.add
    lower = None if variable.lower is None else -largest(-variable.lower, variable.lower_slack)
    upper = None if variable.upper is None else largest(variable.upper, variable.upper_slack)
    return Variable(variable.name, lower, upper, variable.kind)


def _largest_integer(bound: Exact, slack: Exact) -> int:
    """Round an upper bound down, unless it may stand for the integer above it."""
    # The slack of a large bound reaches an integer from anywhere, so it says nothing.
    allowed = slack if 2 * slack < 1 else _NEARLY_INTEGER
    gap = math.ceil(bound) - bound
    return math.ceil(bound) if gap <= allowed else math.floor(bound)


def span(variable: Variable) -> float | Exact:
    if variable.lower is None or variable.upper is None:
        return math.inf
    return variable.upper - variable.lower


def variables_in(terms: Terms) -> set[int]:
    return {index for monomial in terms for index in monomial}


class Reduction:
    """The value is the worst of ``objectives``. A definition uses later or kept variables."""

    def __init__(self, model: Model) -> None:
        self.variables = [outer_bounds(variable) for variable in model.variables]
        """With the tightest bounds known, whether declared or inferred."""
        self.declared = [
            given if given.kind == "continuous" else rounded
            for given, rounded in zip(model.variables, self.variables, strict=True)
        ]
        """With the bounds that no row implies, which must outlive a variable that is removed."""
        self.sign = -1 if model.maximize else 1
        self.objectives = [model.objective, *model.rivals]
        self.squares = list(model.squares)
        self.definitions: list[Definition] = []
        self.removed: set[int] = set()
        self.steps: dict[int, Exact] = {}
        """For a continuous variable on a grid, the step. The variable now counts those steps."""
        self.incumbent: list[int] | None = None
        """A feasible point, if one was needed. Worse points may lie outside the bounds."""
        self.ring = ring_of(self.variables)
        self._terms_written = 0
        self.relations = [self._unconditional(row) for row in model.relations]
        self.original = replace(model, relations=list(self.relations), decoder=None)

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

    def continuous(self) -> list[int]:
        """Return the continuous variables that are left."""
        return [i for i in self.unsearchable() if self.variables[i].kind == "continuous"]

    def define(self, definition: Definition) -> None:
        self.definitions.append(definition)
        self.removed.add(definition.variable)

    def substitute(self, images: Mapping[int, Terms], errors: Mapping[int, Exact]) -> None:
        """Replace variables by their images, in the objectives and in every row."""
        self.objectives = [self._rewritten(terms, images) for terms in self.objectives]
        self.squares = [(weight, self._rewritten(terms, images)) for weight, terms in self.squares]
        self.relations = [self.substituted(row, images, errors) for row in self.relations]

    def substituted(
        self, row: Relation, images: Mapping[int, Terms], errors: Mapping[int, Exact]
    ) -> Relation:
        """Replace variables in one row. It gains slack for the ``errors`` in their images."""
        terms = self._rewritten(row.terms, images)
        if terms is row.terms:
            return row
        slack = row.slack
        for monomial, c in row.terms.items():
            for index in errors.keys() & monomial:
                if index in images:
                    slack += errors[index] * max(c, -c)
        return Relation(terms, row.operator, slack=slack)

    def _rewritten(self, terms: Terms, images: Mapping[int, Terms]) -> Terms:
        replaced = [index for monomial in terms for index in monomial if index in images]
        if not replaced:
            return terms
        self._terms_written += sum(len(images[index]) for index in replaced)
        if self._terms_written > _MAX_TERMS_WRITTEN:
            raise LimitError(
                "substituting the variables that equalities define takes more than the limit of "
                f"{_MAX_TERMS_WRITTEN:,} terms; write some of those equalities as two inequalities"
            )
        return self.ring.substitute(terms, images)

    def fix_constants(self) -> None:
        """Remove variables that have one value, or none (which makes the model infeasible)."""
        images: dict[int, Terms] = {}
        errors: dict[int, Exact] = {}
        for index, variable in enumerate(self.variables):
            if index in self.removed:
                continue
            declared = self.declared[index]
            if span(variable) < 0:
                self.relations.append(CONTRADICTION)
            if span(variable) <= 0:
                value = variable.lower
            elif span(declared) <= 0:  # Only the slack of inexact bounds leaves it any room.
                value = declared.upper if declared.lower_slack else declared.lower
                errors[index] = max(declared.lower_slack, declared.upper_slack)
            else:
                continue
            images[index] = {(): value} if value else {}
            self.define(Definition(index, [images[index]]))
        if images:
            self.substitute(images, errors)

    def fix_anywhere(self, index: int) -> None:
        """Narrow a variable to one of its values, for `fix_constants` to remove."""
        variable = self.variables[index]
        declared = self.declared[index]
        source = declared if declared.lower_slack or declared.upper_slack else variable
        value = source.lower if source.lower is not None else source.upper or 0
        self.variables[index] = replace(variable, lower=value, upper=value)
