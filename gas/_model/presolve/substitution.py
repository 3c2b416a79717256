"""Removes each variable that an equality defines, such as a slack. Its bounds become rows.

The definitions are collected first and the model is rewritten once, so the time does not grow with
the number of equalities times the number of rows.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from gas._model.modelling.model import Relation, relation
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import MAX_PRODUCTS, Terms, scaled, variables_in
from gas._model.presolve.reduction import Definition, Reduction, outer_bounds, span

# Fill-in is the terms that substitution adds. Along a chain such as stock[t + 1] = stock[t] +
# made[t], every definition holds all the earlier ones, and the model grows with the square of its
# length. Past this much fill-in, a variable is kept if its definition would add more than a little.
# Tuned: about half a second of work, and a chain of 440 links is still removed entirely.
_MAX_FILL_IN = 100_000
# A definition that adds at most this many terms is always taken. Arbitrary.
_SMALL_FILL_IN = 8
# No variable is kept until the fill-in, summed over the definitions, passes this. Derived: version
# 0.2 read the entire model for each definition and gave up after this many terms, and the models
# that it could read must keep their bit layouts.
_MAX_SUMMED_FILL_IN = 4 * MAX_PRODUCTS
# How many terms may be read to apply definitions one at a time. Tuned: under a second of work.
_MAX_READ_SINGLY = 250_000


def substitute_defined(state: Reduction) -> None:
    """Substitute the defined variables, in the order of their equalities."""
    substitution = _Substitution(state)
    kept = []
    for row in state.relations:
        became_definition = row.operator == "==" and substitution.try_to_define(row)
        if not became_definition:
            kept.append(row)
    state.relations = kept + substitution.bound_rows
    substitution.apply()


def is_integer_valued(state: Reduction, terms: Terms) -> bool:
    """Say whether a polynomial has only integer variables and integer coefficients."""
    if any(state.variables[index].kind == "continuous" for index in variables_in(terms)):
        return False
    return all(c.denominator == 1 for c in terms.values())


class _FillIn:
    """Estimates the terms that the definitions add to a model, and says when they are too many."""

    def __init__(self, rows: list[Relation]) -> None:
        self._row_counts = Counter(index for row in rows for index in variables_in(row.terms))
        self._dependents: Counter[int] = Counter()
        """For each variable, at most how many definitions use it, directly or through others."""
        self._definitions = 0
        self._total = 0
        self._summed_totals = 0
        """The sum of the total as it stood at each definition."""

    def try_to_add(self, index: int, used: set[int], growth: int) -> bool:
        """Count a variable's definition if it is affordable, and say whether it is.

        Args:
            index: The variable.
            used: The variables in its image.
            growth: How many terms the earlier definitions added to its equality.
        """
        # Each definition that uses the variable will have all of ``used`` in its place.
        added = growth + self._dependents[index] * max(0, len(used) - 1)
        spreads = self._row_counts[index] > 1 and added > _SMALL_FILL_IN
        is_full = self._total > _MAX_FILL_IN and self._summed_totals > _MAX_SUMMED_FILL_IN
        if spreads and is_full:
            return False
        self._total += added
        self._summed_totals += self._total
        for other in used:
            earlier = self._dependents[other] + self._dependents[index]
            self._dependents[other] = 1 + min(earlier, self._definitions)
        self._definitions += 1
        return True


class _Substitution:
    """Collects definitions, and then applies them all."""

    def __init__(self, state: Reduction) -> None:
        self.bound_rows: list[Relation] = []
        """The declared bounds of the defined variables."""
        self._state = state
        self._images: dict[int, Terms] = {}
        """An image may use variables that were defined after it, until it is updated."""
        self._positions: dict[int, int] = {}
        """For each defined variable, how many were defined before it."""
        self._errors: dict[int, Exact] = {}
        """How far a variable may be from its image, where the equality has slack."""
        self._fill_in = _FillIn(state.relations)
        self._read_singly = 0

    def try_to_define(self, equality: Relation) -> bool:
        """Turn an equality into a definition if it can be one, and say whether it was."""
        state = self._state
        row = self._without_defined(equality)
        index = _variable_to_define(state, row)
        if index is None:
            return False
        image = _solved_for(index, row.terms)

        growth = max(0, len(row.terms) - len(equality.terms))
        if not self._fill_in.try_to_add(index, variables_in(image), growth):
            # The variable stays. If it can only be an integer, it can be searched as one.
            if not row.slack and is_integer_valued(state, image):
                as_integer = outer_bounds(replace(state.declared[index], kind="integer"))
                state.variables[index] = state.declared[index] = as_integer
            return False

        self._positions[index] = len(self._images)
        self._images[index] = image
        if row.slack and state.variables[index].kind == "continuous":
            self._errors[index] = row.slack / abs(Fraction(row.terms[index,]))
        state.define(Definition(index, [image]))
        self._keep_bounds(index)
        return True

    def apply(self) -> None:
        """Rewrite the model without the defined variables."""
        for index in reversed(self._images):
            self._update_image(index)
        if self._images:
            self._state.substitute(self._images, self._errors)

    def _without_defined(self, row: Relation) -> Relation:
        """Rid an equality of the variables that are defined so far.

        Of equally wide variables, a row defines the first, so bit layouts depend on the order of
        its terms. Where terms cancel, the released order comes only from applying the definitions
        one at a time, oldest first. That is slower, so a large model ends by applying all at once.
        """
        while self._read_singly < _MAX_READ_SINGLY:
            defined = self._defined_in(row.terms)
            if not defined:
                return row
            oldest = min(defined, key=self._positions.__getitem__)
            self._read_singly += len(row.terms) + len(self._images[oldest])
            row = self._state.substituted(row, {oldest: self._images[oldest]}, self._errors)
        self._update_images(self._defined_in(row.terms))
        return self._state.substituted(row, self._images, self._errors)

    def _defined_in(self, terms: Terms) -> list[int]:
        return [index for index in variables_in(terms) if index in self._images]

    def _keep_bounds(self, index: int) -> None:
        declared = self._state.declared[index]
        variable: Terms = {(index,): 1}
        if declared.lower is not None:
            row = relation(variable, ">=", {(): declared.lower})
            self.bound_rows.append(replace(row, slack=declared.lower_slack))
        if declared.upper is not None:
            row = relation(variable, "<=", {(): declared.upper})
            self.bound_rows.append(replace(row, slack=declared.upper_slack))

    def _update_images(self, indices: list[int]) -> None:
        """Rid these variables' images of the variables that have been defined since.

        An image is updated after those that it uses. A chain may be too long for recursion.
        """
        stack = list(indices)
        updated: set[int] = set()
        while stack:
            index = stack[-1]
            used = self._defined_in(self._images[index])
            outdated = [other for other in used if other not in updated]
            if outdated:
                stack += outdated
            else:
                stack.pop()
                self._update_image(index)
                updated.add(index)

    def _update_image(self, index: int) -> None:
        # The errors of an image add up as the slack of a row does.
        row = Relation(self._images[index], "==", slack=self._errors.get(index, 0))
        row = self._state.substituted(row, self._images, self._errors)
        self._images[index] = row.terms
        if row.slack:
            self._errors[index] = row.slack


def _variable_to_define(state: Reduction, equality: Relation) -> int | None:
    """Return the widest variable that the equality can be solved for, if there is one.

    An integer is defined only by an equality with no continuous variable, and only if its image is
    always an integer. A binary is never defined.
    """
    terms = equality.terms
    declared = state.declared
    uses = Counter(index for monomial in terms for index in monomial)
    continuous = [i for i in uses if declared[i].kind == "continuous"]
    if continuous:
        eligible = continuous
    else:
        eligible = [i for i in uses if declared[i].kind == "integer" and span(declared[i]) > 1]

    for index in sorted(eligible, key=lambda i: -span(declared[i])):
        only_in_linear_term = uses[index] == 1 and (index,) in terms
        if not only_in_linear_term:
            continue
        weight = terms[index,]
        if continuous or all(c % weight == 0 for c in terms.values()):
            return index
    return None


def _solved_for(index: int, terms: Terms) -> Terms:
    """Return what a variable equals where the polynomial is zero."""
    rest = {monomial: c for monomial, c in terms.items() if monomial != (index,)}
    image = scaled(rest, tidy(Fraction(-1) / terms[index,]))
    return {monomial: tidy(c) for monomial, c in image.items()}
