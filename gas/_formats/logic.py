"""Special ordered sets and extrema, as polynomial rows."""

from __future__ import annotations

import math

from gas._model.algebra import Ring, Terms, add_into
from gas._model.model import Relation, Variable, relation
from gas._model.numbers import Exact
from gas._model.objectives import check_bit_count

# A product of gaps takes no bits, but its terms multiply with each operand. A file's products may
# have this many in all, which was measured to take a second or two to read.
_MAX_PRODUCT_TERMS = 20_000
# Presolve finds such an operand's bounds only later. The guess is arbitrary.
_BITS_IF_UNBOUNDED = 8
# A row for each pair of a set's members takes no bits. This many members take about two seconds.
_MAX_PAIRED_MEMBERS = 128


def is_whole(terms: Terms, variables: list[Variable]) -> bool:
    integers = all(variables[i].kind == "integer" for monomial in terms for i in monomial)
    return integers and all(c.denominator == 1 for c in terms.values())


class Logic:
    """Writes a file's sets and extrema as rows. Large ones add binaries to ``variables``."""

    def __init__(self, variables: list[Variable], ring: Ring) -> None:
        self._variables = variables
        self._names = {variable.name for variable in variables}
        self._ring = ring
        self._terms_left = _MAX_PRODUCT_TERMS

    def ordered_set_rows(self, number: int, width: int, members: list[int]) -> list[Relation]:
        """Of two members that are ``width`` or more places apart, one must be zero."""
        if width == 1 and all(self._variables[i].is_binary for i in members):
            return [relation({(i,): 1 for i in members}, "<=", {(): 1})]
        if len(members) > _MAX_PAIRED_MEMBERS and len(members) > width:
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

    def extremum_rows(self, result: int, largest: bool, operands: list[Terms]) -> list[Relation]:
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
        reach = [_reach(operand, sign, variables) for operand in operands]
        if len(known := [end for end in reach if end is not None]) == len(reach):
            rows.append(relation({(result,): sign}, "<=", {(): max(known)}))
        product_terms = math.prod(1 + _bit_count(operand, variables) for operand in operands)
        if product_terms > self._terms_left:
            return rows + self._attaining_rows(variables[result].name, gaps)
        self._terms_left -= product_terms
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
        check_bit_count(len(self._variables))
        return len(self._variables) - 1


def _is_a_binary(operand: Terms, variables: list[Variable]) -> bool:
    [(key, coefficient)] = operand.items()
    return bool(key) and coefficient == 1 and variables[key[0]].is_binary


def _bit_count(operand: Terms, variables: list[Variable]) -> int:
    """Estimate an operand's bits. A number counts as one, since it raises the product's degree."""
    [key] = operand
    if not key:
        return 1
    variable = variables[key[0]]
    if variable.lower is None or variable.upper is None:
        return _BITS_IF_UNBOUNDED
    return max(1, math.ceil(variable.upper - variable.lower).bit_length())


def _reach(operand: Terms, sign: int, variables: list[Variable]) -> Exact | None:
    """Return the largest that ``sign`` times a number, or a multiple of a variable, can be."""
    [(key, coefficient)] = operand.items()
    slope = sign * coefficient
    if not key:
        return slope
    end = variables[key[0]].upper if slope > 0 else variables[key[0]].lower
    return None if end is None else slope * end
