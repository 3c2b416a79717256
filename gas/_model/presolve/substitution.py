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
from gas._model.polynomials.algebra import MAX_PRODUCTS, Terms, add_into
from gas._model.presolve.state import Definition, Reduction, outer_bounds, span, variables_in

# Along a chain such as stock[t + 1] = stock[t] + made[t], every definition holds all the earlier
# ones, and the model grows with the square of its length. Once this many terms have been added, a
# variable is kept if its definition would add more than a few. Tuned: about half a second of work,
# and a chain of 440 links is still removed whole.
_MAX_FILL_IN = 100_000
_SMALL_FILL_IN = 8
# Version 0.2 read the whole model for each definition, and gave up after this many terms. Until
# then no variable is kept, so that the models that it could read keep their bit layouts.
_RELEASED_REACH = 4 * MAX_PRODUCTS
# How many terms may be read to apply definitions one at a time. Tuned: under a second of work.
_MAX_READ_SINGLY = 250_000


def substitute_defined(state: Reduction) -> None:
    """Substitute the defined variables, in the order of their equalities."""
    substitution = _Substitution(state)
    kept = []
    for row in state.relations:
        if row.operator != "==" or not substitution.take(row):
            kept.append(row)
    state.relations = kept + substitution.bound_rows
    substitution.apply()


def is_integer_valued(state: Reduction, terms: Terms) -> bool:
    """Say whether a polynomial takes only whole values."""
    if any(state.variables[index].kind == "continuous" for index in variables_in(terms)):
        return False
    return all(c.denominator == 1 for c in terms.values())


class _Substitution:
    def __init__(self, state: Reduction) -> None:
        self.bound_rows: list[Relation] = []
        self._state = state
        self._images: dict[int, Terms] = {}
        self._positions: dict[int, int] = {}
        """For each defined variable, how many were defined before it."""
        self._errors: dict[int, Exact] = {}
        """How far a variable may be from its image, where the equality has slack."""
        self._dependents: Counter[int] = Counter()
        """For each variable, at most how many definitions use it, directly or through others."""
        self._row_counts = Counter(i for row in state.relations for i in variables_in(row.terms))
        self._fill_in = 0
        self._summed_fill_in = 0
        """The sum of the fill-in as it stood at each definition."""
        self._read_singly = 0

    def take(self, equality: Relation) -> bool:
        """Turn an equality into a definition if it can be one, and say whether it was."""
        state = self._state
        row = self._without_defined(equality)
        found = _defined_variable(state, row)
        if found is None:
            return False
        index, image = found

        used = variables_in(image)
        fill_in = max(0, len(row.terms) - len(equality.terms))
        fill_in += self._dependents[index] * max(0, len(used) - 1)
        spreads = self._row_counts[index] > 1 and fill_in > _SMALL_FILL_IN
        if spreads and self._fill_in > _MAX_FILL_IN and self._summed_fill_in > _RELEASED_REACH:
            if not row.slack and is_integer_valued(state, image):
                integral = outer_bounds(replace(state.declared[index], kind="integer"))
                state.variables[index] = state.declared[index] = integral
            return False
        self._fill_in += fill_in
        self._summed_fill_in += self._fill_in
        for other in used:
            through_this = self._dependents[other] + self._dependents[index]
            self._dependents[other] = 1 + min(through_this, len(self._images))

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
            defined = [index for index in variables_in(row.terms) if index in self._images]
            if not defined:
                return row
            oldest = min(defined, key=self._positions.__getitem__)
            self._read_singly += len(row.terms) + len(self._images[oldest])
            row = self._state.substituted(row, {oldest: self._images[oldest]}, self._errors)
        self._update_images(variables_in(row.terms))
        return self._state.substituted(row, self._images, self._errors)

    def _keep_bounds(self, index: int) -> None:
        declared = self._state.declared[index]
        for operator, bound, slack in (
            (">=", declared.lower, declared.lower_slack),
            ("<=", declared.upper, declared.upper_slack),
        ):
            if bound is not None:
                row = relation({(index,): 1}, operator, {(): bound})
                self.bound_rows.append(Relation(row.terms, row.operator, slack=slack))

    def _update_images(self, indices: set[int]) -> None:
        """Rid these variables' images of the variables that have been defined since."""
        pending = [index for index in indices if index in self._images]
        done: set[int] = set()
        while pending:
            index = pending[-1]
            used = variables_in(self._images[index])
            first = [other for other in used if other in self._images and other not in done]
            if first:
                pending += first
                continue
            self._update_image(pending.pop())
            done.add(index)

    def _update_image(self, index: int) -> None:
        row = Relation(self._images[index], "==", slack=self._errors.get(index, 0))
        row = self._state.substituted(row, self._images, self._errors)
        self._images[index] = row.terms
        if row.slack:
            self._errors[index] = row.slack


def _defined_variable(state: Reduction, equality: Relation) -> tuple[int, Terms] | None:
    """Return the widest variable that the equality can be solved for, and the solution."""
    terms, declared = equality.terms, state.declared
    uses = Counter(index for monomial in terms for index in monomial)
    continuous = [i for i in uses if declared[i].kind == "continuous"]
    wide = [i for i in uses if declared[i].kind == "integer" and span(declared[i]) > 1]
    for index in sorted(continuous or wide, key=lambda i: -span(declared[i])):
        if uses[index] > 1 or (index,) not in terms:
            continue
        weight = terms[index,]
        # An integer is defined only by integers, and only if its definition is always whole.
        if not continuous and any(c % weight for c in terms.values()):
            continue
        rest = {monomial: c for monomial, c in terms.items() if monomial != (index,)}
        image = add_into({}, rest, tidy(Fraction(-1) / weight))
        return index, {monomial: tidy(c) for monomial, c in image.items()}
    return None
