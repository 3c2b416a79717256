"""Special ordered sets and extrema, as polynomial rows that need no further variables."""

from __future__ import annotations

from gas._model.algebra import Ring, Terms, add_into
from gas._model.model import Relation, Variable, relation
from gas._model.numbers import Exact


def ordered_set_rows(
    width: int, members: list[int], variables: list[Variable], ring: Ring
) -> list[Relation]:
    """Of two members that are ``width`` or more places apart, one must be zero."""
    if width == 1 and all(variables[i].is_binary for i in members):
        return [relation({(i,): 1 for i in members}, "<=", {(): 1})]
    ring.spend(len(members) ** 2)
    return [
        Relation({ring.monomial((first, second)): 1}, "==")
        for place, first in enumerate(members)
        for second in members[place + width :]
    ]


def is_whole(terms: Terms, variables: list[Variable]) -> bool:
    integers = all(variables[i].kind == "integer" for monomial in terms for i in monomial)
    return integers and all(c.denominator == 1 for c in terms.values())


def extremum_rows(
    result: int, largest: bool, operands: list[Terms], variables: list[Variable], ring: Ring
) -> list[Relation]:
    """The largest operand is at least each, and equal to one; the least likewise."""
    sign = 1 if largest else -1
    gaps = [add_into({(result,): -sign}, operand, sign) for operand in operands]
    rows = [Relation(gap, "<=") for gap in gaps]
    keys = [(result,), *(key for operand in operands for key in operand)]
    if all(key and variables[key[0]].is_binary for key in keys) and all(
        list(operand.values()) == [1] for operand in operands
    ):
        # An OR is at most its operands' sum. An AND is that for their complements.
        total: Terms = {(result,): sign, (): 0 if largest else 1 - len(operands)}
        for operand in operands:
            add_into(total, operand, -sign)
        return [*rows, Relation(add_into({}, total), "<=")]
    reach = [_reach(operand, sign, variables) for operand in operands]
    if len(known := [end for end in reach if end is not None]) == len(reach):
        rows.append(relation({(result,): sign}, "<=", {(): max(known)}))
    return [*rows, Relation(ring.product(gaps), "==")]


def _reach(operand: Terms, sign: int, variables: list[Variable]) -> Exact | None:
    """Return the largest that ``sign`` times a number, or a multiple of a variable, can be."""
    [(key, coefficient)] = operand.items()
    slope = sign * coefficient
    if not key:
        return slope
    end = variables[key[0]].upper if slope > 0 else variables[key[0]].lower
    return None if end is None else slope * end
