"""Four parities around a cycle, such as a⊕c, a⊕d, b⊕c and b⊕d, take fewer ANDs together.

The fourth is the sum bit of the other three, or its negation. So the four add up to twice the
majority of three, plus twice the fourth or else plus 1. In that last case four ANDs become two.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gas._circuits.arithmetic.tape import Wire
from gas._model.algebra import Monomial

_PARTNERS_TRIED = 48


class Folded(NamedTuple):
    """The bits add up to Σ singles + 2·Σ majorities + 2·Σ doubles + ones."""

    singles: list[Wire]
    majorities: list[tuple[Wire, Wire, Wire]]
    doubles: list[Wire]
    ones: int


def fold_cycles(negated: Mapping[Monomial, bool]) -> Folded:
    """Take each parity as an edge, between its last bit and the rest, and pair up vertices."""
    numbers: dict[Monomial, int] = {}
    edges: dict[tuple[int, int], Wire] = {}
    for monomial, flipped in negated.items():
        a, b = (numbers.setdefault(end, len(numbers)) for end in (monomial[:-1], monomial[-1:]))
        edges[min(a, b), max(a, b)] = Wire(frozenset(monomial), flipped)
    near = [0] * len(numbers)
    for a, b in edges:
        near[a] |= 1 << b
        near[b] |= 1 << a

    def take(a: int, b: int) -> Wire:
        near[a] ^= 1 << b
        near[b] ^= 1 << a
        return edges.pop((min(a, b), max(a, b)))

    majorities, doubles = [], []
    hubs = sorted(
        (v for v in range(len(near)) if near[v].bit_count() > 1), key=lambda v: -near[v].bit_count()
    )
    for place, a in enumerate(hubs):
        while partners := hubs[place + 1 : place + 1 + _PARTNERS_TRIED]:
            b = max(partners, key=lambda b: (near[a] & near[b]).bit_count())
            shared = list(_members(near[a] & near[b]))
            if len(shared) < 2:
                break
            # Paths from a to b of opposite signs are paired first.
            shared.sort(
                key=lambda c: (
                    edges[min(a, c), max(a, c)].flipped ^ edges[min(b, c), max(b, c)].flipped
                )
            )
            for c, d in zip(shared[: len(shared) // 2], reversed(shared), strict=False):
                first, second, third, fourth = take(a, c), take(b, c), take(a, d), take(b, d)
                majorities.append((first, second, third))
                if not (first ^ second ^ third ^ fourth).flipped:
                    doubles.append(fourth)
    return Folded(list(edges.values()), majorities, doubles, len(majorities) - len(doubles))


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
