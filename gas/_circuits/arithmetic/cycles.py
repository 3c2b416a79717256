"""Four parities around a cycle, such as a⊕c, a⊕d, b⊕c and b⊕d, take fewer ANDs together.

The fourth is the sum bit of the other three, or its negation. So the four add up to twice the
majority of three, plus twice the fourth or else plus 1. In that last case four ANDs become two.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from gas._circuits.arithmetic.workspace import ParityBit
from gas._model.polynomials.algebra import Monomial

_PARTNERS_TRIED = 48


class Folded(NamedTuple):
    """The bits add up to Σ singles + 2·Σ majorities + 2·Σ doubles + ones."""

    singles: list[ParityBit]
    majorities: list[tuple[ParityBit, ParityBit, ParityBit]]
    doubles: list[ParityBit]
    ones: int


def fold_cycles(negated: Mapping[Monomial, bool]) -> Folded:
    """Take each parity as an edge, between its last bit and the rest, and pair up vertices."""
    numbers: dict[Monomial, int] = {}
    edges: dict[tuple[int, int], ParityBit] = {}
    for monomial, flipped in negated.items():
        a, b = (numbers.setdefault(end, len(numbers)) for end in (monomial[:-1], monomial[-1:]))
        edges[min(a, b), max(a, b)] = ParityBit(frozenset(monomial), flipped)
    near = [0] * len(numbers)
    for a, b in edges:
        near[a] |= 1 << b
        near[b] |= 1 << a

    def take(a: int, b: int) -> ParityBit:
        near[a] ^= 1 << b
        near[b] ^= 1 << a
        return edges.pop((min(a, b), max(a, b)))

    def is_odd(a: int, b: int, c: int) -> bool:
        return edges[min(a, c), max(a, c)].flipped != edges[min(b, c), max(b, c)].flipped

    majorities, doubles = [], []
    hubs = [vertex for vertex, mask in enumerate(near) if mask.bit_count() > 1]
    hubs.sort(key=lambda vertex: -near[vertex].bit_count())
    for place, a in enumerate(hubs):
        partners = hubs[place + 1 : place + 1 + _PARTNERS_TRIED]
        while True:
            counts = [(near[a] & near[b]).bit_count() for b in partners]
            if max(counts, default=0) < 2:
                break
            b = partners[counts.index(max(counts))]
            partners = [b for b, count in zip(partners, counts, strict=True) if count > 1]
            # Paths from a to b of opposite signs are paired first.
            shared = sorted(_members(near[a] & near[b]), key=partial(is_odd, a, b))
            for c, d in zip(shared[: len(shared) // 2], reversed(shared), strict=False):
                frustrated = is_odd(a, b, c) != is_odd(a, b, d)
                majorities.append((take(a, c), take(b, c), take(a, d)))
                fourth = take(b, d)
                doubles += [] if frustrated else [fourth]
    return Folded(list(edges.values()), majorities, doubles, len(majorities) - len(doubles))


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
