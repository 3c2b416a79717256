"""Special ordered sets and extrema, as polynomial rows."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from _gas_base.errors import LimitError
from gas._formats.solver_models.logic_cost import (
    Extremum,
    OrderedSet,
    expands_within_limits,
    surely_too_large,
    with_implied_bounds,
)
from gas._model.modelling.model import Model, Relation, Variable, relation, ring_of
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms, add_into

# Selectors give quadratic rows, and the product of two gaps is quadratic already.
_FEW_OPERANDS = 2
# Sets this small can be written in pairs within MAX_PRODUCTS, even with MAX_BITS members in all.
_FEW_MEMBERS = 16


def with_logic(model: Model, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> Model:
    """Add sets and extrema as products, which take no bits, or if too large with selector bits.

    The choice fixes a file's bit layout, so products must stay wherever they can be expanded.
    """
    writer = _Writer(model, use_selectors=True)
    with_selectors = writer.write(sets, extrema)
    if not writer.selected_sets and not writer.selected_extrema:
        return with_selectors
    if not surely_too_large(with_selectors, writer.selected_sets, writer.selected_extrema):
        with suppress(LimitError):
            with_products = _Writer(model, use_selectors=False).write(sets, extrema)
            if expands_within_limits(with_products):
                return with_products
    return _with_bounded_results(with_selectors, writer.selected_extrema)


def _with_bounded_results(model: Model, extrema: Sequence[Extremum]) -> Model:
    """Bound each result by its operands' implied bounds, as presolve cannot through selectors."""
    variables = with_implied_bounds(model) if extrema else []
    rows = []
    for result, largest, operands in extrema:
        sign = 1 if largest else -1
        reach = _furthest_reach(operands, sign, variables)
        if reach is None or _reach({(result,): 1}, sign, variables) is not None:
            continue
        rows.append(relation({(result,): sign}, "<=", {(): reach}))
        if largest:  # The result may be an operand of a later extremum.
            variables[result] = replace(variables[result], upper=reach)
        else:
            variables[result] = replace(variables[result], lower=-reach)
    return replace(model, relations=[*model.relations, *rows])


def _is_whole(terms: Terms, variables: list[Variable]) -> bool:
    integers = all(variables[i].kind == "integer" for monomial in terms for i in monomial)
    return integers and all(c.denominator == 1 for c in terms.values())


class _Writer:
    """Writes one model's sets and extrema as rows, and notes which of them took selectors."""

    def __init__(self, model: Model, use_selectors: bool) -> None:
        self.selected_sets: list[OrderedSet] = []
        self.selected_extrema: list[Extremum] = []
        self._model = model
        self._use_selectors = use_selectors
        self._variables = list(model.variables)
        self._names = {variable.name for variable in model.variables}
        self._ring = ring_of(model.variables)

    def write(self, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> Model:
        variables, relations = self._variables, list(self._model.relations)
        for number, (width, members) in enumerate(sets):
            relations += self._ordered_set_rows(number, width, members)
        for result, largest, operands in extrema:
            if all(_is_whole(operand, variables) for operand in operands):
                variables[result] = replace(variables[result], kind="integer")
            relations += self._extremum_rows(result, largest, operands)
        return replace(self._model, variables=variables, relations=relations)

    def _ordered_set_rows(self, number: int, width: int, members: list[int]) -> list[Relation]:
        """Of two members that are ``width`` or more places apart, one must be zero."""
        if width == 1 and all(self._variables[i].is_binary for i in members):
            return [relation({(i,): 1 for i in members}, "<=", {(): 1})]
        if self._use_selectors and len(members) > max(width, _FEW_MEMBERS):
            self.selected_sets.append(OrderedSet(width, members))
            return self._window_rows(number, width, members)
        self._ring.spend(len(members) ** 2)
        return [
            Relation({self._ring.monomial((first, second)): 1}, "==")
            for place, first in enumerate(members)
            for second in members[place + width :]
        ]

    def _window_rows(self, number: int, width: int, members: list[int]) -> list[Relation]:
        """Select one run of ``width`` neighbours. A member outside it is zero."""
        self._ring.spend(len(members) * width)
        windows, one_hot = self._select_one("window", number, len(members) - width + 1)
        rows = [one_hot]
        for place, member in enumerate(members):
            covering = windows[max(0, place - width + 1) : place + 1]
            inside: Terms = {(member, window): 1 for window in covering}
            rows.append(relation({(member,): 1}, "==", inside))
        return rows

    def _extremum_rows(self, result: int, largest: bool, operands: list[Terms]) -> list[Relation]:
        """The largest operand is at least each, and equal to one; the least likewise."""
        variables = self._variables
        sign = 1 if largest else -1
        gaps = [add_into({(result,): -sign}, operand, sign) for operand in operands]
        rows = [Relation(gap, "<=") for gap in gaps]
        are_binaries = all(_is_a_binary(operand, variables) for operand in operands)
        if are_binaries and variables[result].is_binary:
            # An OR is at most its operands' sum. An AND is that for their complements.
            total: Terms = {(result,): sign, (): 0 if largest else 1 - len(operands)}
            for operand in operands:
                add_into(total, operand, -sign)
            return [*rows, Relation(add_into({}, total), "<=")]
        reach = _furthest_reach(operands, sign, variables)
        if reach is not None:
            rows.append(relation({(result,): sign}, "<=", {(): reach}))
        if self._use_selectors and len(operands) > _FEW_OPERANDS:
            self.selected_extrema.append(Extremum(result, largest, operands))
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


def _is_a_binary(operand: Terms, variables: list[Variable]) -> bool:
    [(key, coefficient)] = operand.items()
    return bool(key) and coefficient == 1 and variables[key[0]].is_binary


def _furthest_reach(operands: list[Terms], sign: int, variables: list[Variable]) -> Exact | None:
    reaches = [_reach(operand, sign, variables) for operand in operands]
    known = [reach for reach in reaches if reach is not None]
    return max(known) if len(known) == len(reaches) else None


def _reach(operand: Terms, sign: int, variables: list[Variable]) -> Exact | None:
    """Return the largest that ``sign`` times a number, or a multiple of a variable, can be."""
    [(key, coefficient)] = operand.items()
    slope = sign * coefficient
    if not key:
        return slope
    end = variables[key[0]].upper if slope > 0 else variables[key[0]].lower
    return None if end is None else slope * end
