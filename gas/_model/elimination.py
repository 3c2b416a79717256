"""Removes a variable that only sits between bounds, such as a makespan.

The objective pushes it to its tightest bound on one side, so the value becomes the worst of
several polynomials. Each bound on that side must then respect each one on the other.
"""

from __future__ import annotations

from fractions import Fraction

from gas._model.algebra import Terms, add_into
from gas._model.model import Relation, term_range
from gas._model.numbers import Exact, tidy
from gas._model.objectives import MAX_POLYNOMIALS
from gas._model.reduction import Definition, Reduction

_MAX_PAIRS = 4096

Bound = tuple[Terms, Exact]
"""A polynomial, and the slack of the row that it came from."""


def eliminate(state: Reduction, index: int) -> bool:
    """Remove the variable if it can be, and say whether it was."""
    key = (index,)
    using = [row for row in state.relations if any(index in m for m in row.terms)]
    everything = [*state.objectives, *(row.terms for row in using)]
    state.ring.spend(len(state.relations) + sum(map(len, everything)) // 4)
    if any(index in m and m != key for terms in everything for m in terms):
        return False
    pushes = {state.sign * terms[key] > 0 for terms in state.objectives if key in terms}
    if len(pushes) > 1 or any(row.operator != "<=" for row in using):
        return False
    lower, upper = _bounds(state, index, using)
    down = pushes.pop() if pushes else bool(lower)
    tight = _undominated(state, [terms for terms, _ in (lower if down else upper)], down)
    if not tight or len(lower) * len(upper) > _MAX_PAIRS:
        return False
    if state.variables[index].kind != "continuous" and not all(_is_whole(state, t) for t in tight):
        return False
    if sum(len(tight) if key in terms else 1 for terms in state.objectives) > MAX_POLYNOMIALS:
        return False

    state.objectives = [
        add_into({m: c for m, c in terms.items() if m != key}, bound, terms.get(key, 0))
        for terms in state.objectives
        for bound in (tight if key in terms else tight[:1])
    ]
    state.squares = []
    state.relations = [row for row in state.relations if key not in row.terms] + [
        Relation(add_into(dict(low), high, -1), "<=", slack=below + above)
        for low, below in lower
        for high, above in upper
    ]
    state.define(Definition(index, tight, largest=down))
    return True


def _bounds(state: Reduction, index: int, rows: list[Relation]) -> tuple[list[Bound], list[Bound]]:
    own = state.declared[index]
    lower: list[Bound] = [] if own.lower is None else [(add_into({}, {(): own.lower}), 0)]
    upper: list[Bound] = [] if own.upper is None else [(add_into({}, {(): own.upper}), 0)]
    for row in rows:
        weight = Fraction(row.terms[index,])
        terms = {m: tidy(-c / weight) for m, c in row.terms.items() if m != (index,)}
        (upper if weight > 0 else lower).append((terms, row.slack / abs(weight)))
    return lower, upper


def _undominated(state: Reduction, bounds: list[Terms], largest: bool) -> list[Terms]:
    """Drop a bound that another's whole range lies beyond, such as "at least 0" beside loads."""
    sign = 1 if largest else -1
    ranges = []
    for terms in bounds:
        ends = [term_range(m, sign * c, state.variables) for m, c in terms.items()]
        ranges.append((sum(low for low, _ in ends), sum(high for _, high in ends)))
    best = max(range(len(bounds)), key=ranges.__getitem__, default=0)
    return [b for i, b in enumerate(bounds) if i == best or ranges[i][1] > ranges[best][0]]


def _is_whole(state: Reduction, terms: Terms) -> bool:
    kinds = {state.variables[i].kind for monomial in terms for i in monomial}
    return "continuous" not in kinds and all(c.denominator == 1 for c in terms.values())
