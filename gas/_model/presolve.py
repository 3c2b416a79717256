"""Removes slack variables and bounds the rest, so that fewer bits are searched."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from gas._errors import InputError
from gas._model.algebra import Terms, add_into
from gas._model.model import Model, Relation, Variable, relation, ring_of
from gas._model.numbers import Exact, tidy

_PROPAGATION_ROUNDS = 20


def presolve(model: Model) -> tuple[Model, dict[int, Terms]]:
    """Return an equivalent model, and each removed variable as a polynomial in those left.

    Every variable that is left is a spin or an integer with both bounds.
    """
    state = _State(model)
    state.fix_constants()
    state.remove_slacks()
    state.infer_bounds()
    return Model(state.variables, state.objective, state.relations), state.removed


def _whole_bounds(variable: Variable) -> Variable:
    if variable.kind != "integer" or variable.is_binary:
        return variable
    lower = None if variable.lower is None else math.ceil(variable.lower)
    upper = None if variable.upper is None else math.floor(variable.upper)
    return replace(variable, lower=lower, upper=upper)


def _span(variable: Variable) -> float | Exact:
    if variable.lower is None or variable.upper is None:
        return math.inf
    return variable.upper - variable.lower


class _State:
    def __init__(self, model: Model) -> None:
        self.variables = [_whole_bounds(variable) for variable in model.variables]
        self.objective = model.objective
        self.relations = list(model.relations)
        self.removed: dict[int, Terms] = {}
        self._ring = ring_of(self.variables)

    def _remove(self, images: dict[int, Terms]) -> None:
        def rewrite(terms: Terms) -> Terms:
            self._ring.spend(len(terms) // 4 + 1)
            if all(images.keys().isdisjoint(monomial) for monomial in terms):
                return terms
            return self._ring.substitute(terms, images)

        self.objective = rewrite(self.objective)
        self.relations = [Relation(rewrite(r.terms), r.operator) for r in self.relations]
        self.removed = {i: rewrite(image) for i, image in self.removed.items()} | images

    def fix_constants(self) -> None:
        """Remove variables that have one value, or none (which makes the model infeasible)."""
        images: dict[int, Terms] = {}
        for index, variable in enumerate(self.variables):
            if index not in self.removed and _span(variable) <= 0:
                images[index] = {(): variable.lower} if variable.lower else {}
                if _span(variable) < 0:
                    self.relations.append(Relation({(): 1}, "<="))
        if images:
            self._remove(images)

    def remove_slacks(self) -> None:
        """Substitute each variable that an equality defines; its bounds become inequalities."""
        position = 0
        while position < len(self.relations):
            found = self._slack(self.relations[position])
            if found is None:
                position += 1
                continue
            index, image = found
            del self.relations[position]
            self._remove({index: image})
            variable = self.variables[index]
            for operator, bound in ((">=", variable.lower), ("<=", variable.upper)):
                if bound is not None:
                    self.relations.append(relation(image, operator, {(): bound}))

    def _slack(self, equality: Relation) -> tuple[int, Terms] | None:
        if equality.operator != "==":
            return None
        terms = equality.terms
        uses = Counter(i for monomial in terms for i in monomial)
        continuous = [i for i in uses if self.variables[i].kind == "continuous"]
        wide = [i for i in uses if self.variables[i].kind == "integer"]
        # An integer is defined only by integers, and only if its definition is always whole.
        options = continuous or [i for i in wide if _span(self.variables[i]) > 1]
        for index in sorted(options, key=lambda i: -_span(self.variables[i])):
            if uses[index] == 1 and (index,) in terms:
                self._ring.spend(len(terms))
                rest = {monomial: c for monomial, c in terms.items() if monomial != (index,)}
                image = add_into({}, rest, Fraction(-1) / terms[(index,)])
                if continuous or all(c.denominator == 1 for c in image.values()):
                    return index, {monomial: tidy(c) for monomial, c in image.items()}
        return None

    def infer_bounds(self) -> None:
        """Fill in missing bounds from the constraints, or say which variable has none."""
        for _ in range(_PROPAGATION_ROUNDS):
            lacking = {
                i
                for i, variable in enumerate(self.variables)
                if i not in self.removed and _span(variable) == math.inf
            }
            before = list(self.variables)
            for row in self.relations if lacking else ():
                if row.operator != "!=":
                    self._propagate(row.terms, lacking)
                if row.operator == "==":
                    self._propagate(add_into({}, row.terms, -1), lacking)
            if self.variables == before:
                break
        self._settle_unsearchable()
        self.fix_constants()

    def _least(self, monomial: tuple[int, ...], coefficient: Exact) -> Exact | None:
        """Return a lower bound on one term, or None where there is none."""
        if len(monomial) == 1:
            variable = self.variables[monomial[0]]
            bound = variable.lower if coefficient > 0 else variable.upper
            return None if bound is None else coefficient * bound
        corners = [coefficient]
        for variable in (self.variables[i] for i in monomial):
            if variable.lower is None or variable.upper is None:
                positive = all((self.variables[i].lower or 0) >= 0 for i in monomial)
                bounded = all(self.variables[i].lower is not None for i in monomial)
                return 0 if coefficient > 0 and positive and bounded else None
            products = [c * end for c in corners for end in (variable.lower, variable.upper)]
            corners = [min(products), max(products)]
        return min(corners)

    def _propagate(self, terms: Terms, lacking: set[int]) -> None:
        """Tighten variables in ``lacking`` from the inequality ``terms <= 0``."""
        self._ring.spend(len(terms) // 4)
        least = {monomial: self._least(monomial, c) for monomial, c in terms.items()}
        unbounded = [monomial for monomial, value in least.items() if value is None]
        total = sum(value for value in least.values() if value is not None)
        for monomial, coefficient in terms.items():
            if len(monomial) != 1 or monomial[0] not in lacking:
                continue
            if unbounded and unbounded != [monomial]:
                continue
            limit = tidy(Fraction((least[monomial] or 0) - total) / coefficient)
            variable = self.variables[monomial[0]]
            if coefficient > 0 and (variable.upper is None or limit < variable.upper):
                variable = replace(variable, upper=limit)
            elif coefficient < 0 and (variable.lower is None or limit > variable.lower):
                variable = replace(variable, lower=limit)
            self.variables[monomial[0]] = _whole_bounds(variable)

    def _settle_unsearchable(self) -> None:
        rows = [self.objective, *(row.terms for row in self.relations)]
        used = {i for terms in rows for monomial in terms for i in monomial}
        for index, variable in enumerate(self.variables):
            searchable = variable.kind != "continuous" and _span(variable) < math.inf
            if index in self.removed or searchable or _span(variable) <= 0:
                continue
            if index not in used:
                value = variable.lower if variable.lower is not None else variable.upper or 0
                self.variables[index] = replace(variable, lower=value, upper=value)
            elif variable.kind == "continuous":
                raise InputError(
                    f"{variable.name} is continuous, and neither fixed nor defined by an "
                    "equality; declare it binary, or an integer with bounds"
                )
            else:
                side = "a lower" if variable.lower is None else "an upper"
                raise InputError(
                    f"the integer {variable.name} needs {side} bound: none is given, and none "
                    "follows from the constraints"
                )
