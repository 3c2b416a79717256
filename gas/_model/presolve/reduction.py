"""`Reduction`, a model while it is being presolved, and the bounds of its variables."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from _gas_base.errors import LimitError
from gas._model.modelling.model import Model, Relation, Variable, ring_of
from gas._model.numbers import Exact, magnitude
from gas._model.polynomials.algebra import Terms, add_into, constant, evaluate

CONTRADICTION = Relation({(): 1}, "<=")
"""The row 1 <= 0, which marks a model as infeasible."""

# How many terms all substitutions together may write. Derived: version 0.2 read at most this many.
_MAX_TERMS_WRITTEN = 8_000_000
# A large bound that is this close to an integer stands for it. Arbitrary: less than a cent.
_NEARLY_INTEGER = Fraction(1, 1000)


class Definition(NamedTuple):
    """How a removed variable gets its value: the largest of some polynomials, or else the least."""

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
    largest_admitted = _largest_integer if variable.kind == "integer" else operator.add
    lower = upper = None
    if variable.lower is not None:
        lower = -largest_admitted(-variable.lower, variable.lower_slack)
    if variable.upper is not None:
        upper = largest_admitted(variable.upper, variable.upper_slack)
    return Variable(variable.name, lower, upper, variable.kind)


def _largest_integer(bound: Exact, slack: Exact) -> int:
    """Round an upper bound down, unless it may stand for the integer above it."""
    # A slack of 1/2 or more, as a large bound has, reaches an integer from anywhere.
    allowed = slack if 2 * slack < 1 else _NEARLY_INTEGER
    gap = math.ceil(bound) - bound
    return math.ceil(bound) if gap <= allowed else math.floor(bound)


def is_bounded(variable: Variable) -> bool:
    """Say whether a variable has both bounds."""
    return variable.lower is not None and variable.upper is not None


def bound_towards(variable: Variable, direction: int) -> Exact | None:
    """Return the upper bound for direction 1, and the lower bound for −1."""
    return variable.upper if direction > 0 else variable.lower


def span(variable: Variable) -> float | Exact:
    """Return the upper bound less the lower: inf if one is missing, and negative if they cross."""
    if variable.lower is None or variable.upper is None:
        return math.inf
    return variable.upper - variable.lower


class Reduction:
    """A model that the steps of presolve change in place.

    A variable keeps its index even when it is removed.

    Attributes:
        variables: Each variable with the tightest bounds known, whether declared or inferred.
        declared: Each with only the bounds that no row implies. When a variable is removed, these
            must be kept as rows.
        sign: −1 when maximising and 1 otherwise, so that ``sign * objective`` is minimised.
        objectives: Polynomials, of which the worst is the model's value.
        squares: Weights and polynomials whose squares are among the objective's terms.
        relations: The rows, none of which has a condition.
        definitions: One for each removed variable. Each uses only kept variables and those that
            are defined after it, so they are evaluated from the last to the first.
        removed: The variables that have a definition.
        steps: For a continuous variable on a grid, the step. The variable counts those steps.
        incumbent: A feasible point, if one was needed. Worse points may lie outside the bounds.
        ring: Multiplies the model's polynomials, within the limit on expansion.
        original: The model before presolve, with the conditions multiplied into its rows.
    """

    def __init__(self, model: Model) -> None:
        self.variables = [outer_bounds(variable) for variable in model.variables]
        self.declared = [
            given if given.kind == "continuous" else rounded
            for given, rounded in zip(model.variables, self.variables, strict=True)
        ]
        self.sign = -1 if model.maximize else 1
        self.objectives = [model.objective, *model.other_objectives]
        self.squares = list(model.squares)
        self.definitions: list[Definition] = []
        self.removed: set[int] = set()
        self.steps: dict[int, Exact] = {}
        self.incumbent: list[int] | None = None
        self.ring = ring_of(self.variables)
        self._terms_written = 0
        self.relations = [self._unconditional(row) for row in model.relations]
        self.original = replace(model, relations=list(self.relations), decoder=None)

    def _unconditional(self, row: Relation) -> Relation:
        """Multiply a row by its condition: on·(terms − satisfying) + satisfying.

        Where the condition is on, that is the row. Elsewhere it is a constant that satisfies it.
        """
        if row.condition is None:
            return row
        index, value = row.condition
        on: Terms = {(index,): 1} if value else {(): 1, (index,): -1}
        satisfying: Exact = 0
        if row.operator in ("<", "!="):
            satisfying = -1 - 2 * row.slack  # Well clear of the slack around zero.
        shifted = add_into(dict(row.terms), {(): -satisfying})
        terms = add_into(self.ring.multiply(on, shifted), {(): satisfying})
        return Relation(terms, row.operator, slack=row.slack)

    def kept(self) -> set[int]:
        """Return the variables that have not been removed."""
        return set(range(len(self.variables))) - self.removed

    def unsearchable(self) -> list[int]:
        """Return the kept variables that cannot be written in bits: continuous or unbounded."""
        return [
            index
            for index, variable in enumerate(self.variables)
            if index not in self.removed
            and (variable.kind == "continuous" or not is_bounded(variable))
        ]

    def continuous(self) -> list[int]:
        """Return the kept variables that are continuous."""
        return [i for i in self.unsearchable() if self.variables[i].kind == "continuous"]

    def names(self, indices: list[int]) -> list[str]:
        return [self.variables[index].name for index in indices]

    def define(self, definition: Definition) -> None:
        """Mark a variable as removed. The caller takes it out of the objectives and the rows."""
        self.definitions.append(definition)
        self.removed.add(definition.variable)

    def substitute(self, images: Mapping[int, Terms], errors: Mapping[int, Exact]) -> None:
        """Replace variables by their images, in the objectives and in every row.

        ``errors`` says how far a variable may be from its image, if they need not be equal.
        """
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
                    slack += errors[index] * magnitude(c)
        return Relation(terms, row.operator, slack=slack)

    def _rewritten(self, terms: Terms, images: Mapping[int, Terms]) -> Terms:
        """Substitute the images. If none applies, return the very same dictionary."""
        replaced = [index for monomial in terms for index in monomial if index in images]
        if not replaced:
            return terms
        self._terms_written += sum(len(images[index]) for index in replaced)
        if self._terms_written > _MAX_TERMS_WRITTEN:
            raise LimitError(
                "substituting the variables that equalities define takes more than the limit of "
                f"{_MAX_TERMS_WRITTEN:,} terms",
                advice="write some of those equalities as two inequalities",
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
            assert value is not None  # The span is finite.
            images[index] = constant(value)
            self.define(Definition(index, [images[index]]))
        if images:
            self.substitute(images, errors)

    def fix_anywhere(self, index: int) -> None:
        """Narrow a variable to one of its values, for `fix_constants` to remove."""
        variable = self.variables[index]
        declared = self.declared[index]
        # An inexact bound is taken as it was stated, and not as its slack has widened it.
        source = declared if declared.lower_slack or declared.upper_slack else variable
        if source.lower is not None:
            value = source.lower
        elif source.upper:
            value = source.upper
        else:
            value = 0
        self.variables[index] = replace(variable, lower=value, upper=value)
