"""Special ordered sets and extrema, as polynomial rows.

Each can be written in two ways. As products, it takes no further bits, but its terms grow quickly
with its size. With selectors, new binaries say which members are nonzero or which operand is
attained, and the rows stay small.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from _gas_base.errors import LimitError
from gas._formats.solver_models.expansion_size import (
    Extremum,
    OrderedSet,
    expands_within_limits,
    surely_too_large,
    with_implied_bounds,
)
from gas._model.modelling.model import Model, Relation, Variable, relation, ring_of
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms, add_into

# An extremum of this many operands never takes selectors. Derived: they give quadratic rows, and
# the product of two gaps is quadratic already.
_FEW_OPERANDS = 2
# Nor does a set of this many members. Derived: such sets can be written in pairs within
# MAX_PRODUCTS, even with MAX_BITS members in all.
_FEW_MEMBERS = 16


def with_logic(model: Model, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> Model:
    """Add sets and extrema as products, or with selectors if the products are too large.

    The choice fixes a file's bit layout, so products must stay wherever they can be expanded.
    """
    writer = _RowWriter(model, use_selectors=True)
    with_selectors = writer.write(sets, extrema)
    if not writer.sets_with_selectors and not writer.extrema_with_selectors:
        return with_selectors  # All were small, and so are products already.
    if not surely_too_large(
        with_selectors, writer.sets_with_selectors, writer.extrema_with_selectors
    ):
        with_products = _with_products_if_they_fit(model, sets, extrema)
        if with_products is not None:
            return with_products
    return _with_bounded_results(with_selectors, writer.extrema_with_selectors)


def _with_products_if_they_fit(
    model: Model, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]
) -> Model | None:
    try:
        with_products = _RowWriter(model, use_selectors=False).write(sets, extrema)
    except LimitError:
        return None
    return with_products if expands_within_limits(with_products) else None


def _with_bounded_results(model: Model, extrema: Sequence[Extremum]) -> Model:
    """Bound each result by its operands' implied bounds, as presolve cannot through selectors."""
    if not extrema:
        return model
    variables = with_implied_bounds(model)
    rows = []
    for extremum in extrema:
        result = extremum.result
        bound = _upper_bound_of_all(extremum.operands, extremum.sign, variables)
        known_bound = _upper_bound({(result,): 1}, extremum.sign, variables)
        if bound is None or known_bound is not None:
            continue
        rows.append(relation({(result,): extremum.sign}, "<=", {(): bound}))
        if extremum.is_maximum:  # The result may be an operand of a later extremum.
            variables[result] = replace(variables[result], upper=bound)
        else:
            variables[result] = replace(variables[result], lower=-bound)
    return replace(model, relations=[*model.relations, *rows])


class _RowWriter:
    """Writes one model's sets and extrema as rows, and notes which of them took selectors."""

    def __init__(self, model: Model, use_selectors: bool) -> None:
        self.sets_with_selectors: list[OrderedSet] = []
        self.extrema_with_selectors: list[Extremum] = []
        self._model = model
        self._use_selectors = use_selectors
        self._variables = list(model.variables)
        self._names = {variable.name for variable in model.variables}
        self._ring = ring_of(model.variables)

    def write(self, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> Model:
        variables = self._variables
        relations = list(self._model.relations)
        for number, ordered_set in enumerate(sets):
            relations += self._ordered_set_rows(ordered_set, number)
        for extremum in extrema:
            if all(_is_integer(operand, variables) for operand in extremum.operands):
                variables[extremum.result] = replace(variables[extremum.result], kind="integer")
            relations += self._extremum_rows(extremum)
        return replace(self._model, variables=variables, relations=relations)

    def _ordered_set_rows(self, ordered_set: OrderedSet, number: int) -> list[Relation]:
        """Of two members that are ``width`` or more places apart, one must be zero."""
        width, members = ordered_set
        if width == 1 and all(self._variables[member].is_binary for member in members):
            return [relation({(member,): 1 for member in members}, "<=", {(): 1})]
        if self._use_selectors and len(members) > max(width, _FEW_MEMBERS):
            self.sets_with_selectors.append(ordered_set)
            return self._window_rows(ordered_set, number)
        self._ring.spend(len(members) ** 2)
        return [
            Relation({self._ring.monomial((first, second)): 1}, "==")
            for place, first in enumerate(members)
            for second in members[place + width :]
        ]

    def _window_rows(self, ordered_set: OrderedSet, number: int) -> list[Relation]:
        """Select one run of ``width`` neighbours. A member outside it is zero."""
        width, members = ordered_set
        self._ring.spend(len(members) * width)
        windows, one_hot = self._select_one("window", number, len(members) - width + 1)
        rows = [one_hot]
        for place, member in enumerate(members):
            covering = windows[max(0, place - width + 1) : place + 1]
            member_if_covered: Terms = {(member, window): 1 for window in covering}
            rows.append(relation({(member,): 1}, "==", member_if_covered))
        return rows

    def _extremum_rows(self, extremum: Extremum) -> list[Relation]:
        """A maximum is at least each operand, and equal to one of them; a minimum likewise.

        So no gap, sign · (operand − result), is positive, and one is zero.
        """
        result, _, operands = extremum
        sign = extremum.sign
        variables = self._variables
        gaps = [add_into({(result,): -sign}, operand, sign) for operand in operands]
        rows = [Relation(gap, "<=") for gap in gaps]
        are_binaries = all(_is_a_binary(operand, variables) for operand in operands)
        if are_binaries and variables[result].is_binary:
            return [*rows, _and_or_row(extremum)]

        bound = _upper_bound_of_all(operands, sign, variables)
        if bound is not None:
            rows.append(relation({(result,): sign}, "<=", {(): bound}))
        if self._use_selectors and len(operands) > _FEW_OPERANDS:
            self.extrema_with_selectors.append(extremum)
            return rows + self._attaining_rows(variables[result].name, gaps)
        return [*rows, Relation(self._ring.product(gaps), "==")]

    def _attaining_rows(self, result_name: str, gaps: list[Terms]) -> list[Relation]:
        """Select one operand, and close its gap."""
        selectors, one_hot = self._select_one("attains", result_name, len(gaps))
        rows = [one_hot]
        for selector, gap in zip(selectors, gaps, strict=True):
            rows.append(Relation(add_into({}, gap, -1), "<=", condition=(selector, 1)))
        return rows

    def _select_one(self, prefix: str, owner: object, count: int) -> tuple[list[int], Relation]:
        """Return new binaries, and the row that sets exactly one of them."""
        selectors = [self._new_binary(f"{prefix}[{owner},{i}]") for i in range(count)]
        return selectors, relation({(selector,): 1 for selector in selectors}, "==", {(): 1})

    def _new_binary(self, name: str) -> int:
        while name in self._names:
            name += "'"
        self._names.add(name)
        self._variables.append(Variable(name))
        return len(self._variables) - 1


def _and_or_row(extremum: Extremum) -> Relation:
    """An OR is at most its operands' sum. An AND is at least that sum, less all but one."""
    constant = 0 if extremum.is_maximum else 1 - len(extremum.operands)
    total: Terms = {(extremum.result,): extremum.sign, (): constant}
    for operand in extremum.operands:
        add_into(total, operand, -extremum.sign)
    nonzero_terms = add_into({}, total)
    return Relation(nonzero_terms, "<=")


def _is_integer(terms: Terms, variables: list[Variable]) -> bool:
    of_integers = all(variables[i].kind == "integer" for monomial in terms for i in monomial)
    return of_integers and all(coefficient.denominator == 1 for coefficient in terms.values())


def _is_a_binary(operand: Terms, variables: list[Variable]) -> bool:
    [(monomial, coefficient)] = operand.items()
    return len(monomial) == 1 and coefficient == 1 and variables[monomial[0]].is_binary


def _upper_bound_of_all(
    operands: list[Terms], sign: int, variables: list[Variable]
) -> Exact | None:
    """Return the largest that ``sign`` times any operand can be, or None if one is unbounded."""
    bounds = []
    for operand in operands:
        bound = _upper_bound(operand, sign, variables)
        if bound is None:
            return None
        bounds.append(bound)
    return max(bounds)


def _upper_bound(operand: Terms, sign: int, variables: list[Variable]) -> Exact | None:
    """Return the largest that ``sign`` times an operand can be, or None if it is unbounded."""
    [(monomial, coefficient)] = operand.items()
    slope = sign * coefficient
    if not monomial:
        return slope
    variable = variables[monomial[0]]
    end = variable.upper if slope > 0 else variable.lower
    return None if end is None else slope * end
