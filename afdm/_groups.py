"""Codebooks that are never listed: a permutation within each group of subcarriers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import permutations
from typing import Literal

import numpy as np

from afdm._arguments import MAX_SUBCARRIERS, count
from afdm._mappings import Lexicographic, Table, arrangements, gray
from afdm._permutations import distinct_permutations

_MAX_GRAY = 1024
_MAX_GRAY_SIZE = 12


@dataclass(frozen=True)
class Groups:
    """A full-rate codebook: each group of G adjacent subcarriers permutes its own phases.

    A group carries ⌊log2 G!⌋ index bits, and G = N is the paper's K = N!.

    Attributes:
        size: G, which must divide N.
        mapping: How a group's bits choose its permutation. "lexicographic" reads them as its rank.
            "gray" chooses and labels permutations so that swapping neighbouring phases costs few
            bits; it is the default where it applies, up to 1,024 arrangements. A list of
            permutations, a power of two of them, is a mapping of your own.
        distinct: How many different phases a group has, by default G. Fewer lie further apart,
            and carry fewer bits, since exchanging equal phases changes nothing.

    >>> [Groups(size).bits for size in (2, 4, 32)], Groups(8, distinct=2).bits
    ([1, 4, 117], 6)
    """

    size: int
    _: KW_ONLY
    mapping: Literal["gray", "lexicographic"] | Sequence[Sequence[int]] | None = None
    distinct: int | None = None

    def __post_init__(self) -> None:
        size = count(self.size, "the group's size", 1, MAX_SUBCARRIERS)
        distinct = size
        if self.distinct is not None:
            distinct = count(self.distinct, "distinct", min(2, size))
        if size % distinct:
            raise ValueError(f"{distinct} distinct phases do not divide a group of {size}")
        small = size <= _MAX_GRAY_SIZE and arrangements(size, distinct) <= _MAX_GRAY
        mapping = self.mapping
        if mapping is None:
            mapping = "gray" if small or distinct < size else "lexicographic"
        if not isinstance(mapping, str):
            mapping = _own_mapping(mapping, size)
        elif mapping not in ("gray", "lexicographic"):
            raise ValueError(
                f"unknown mapping {mapping!r}; choose gray, lexicographic or a list of permutations"
            )
        elif mapping == "gray" and not small:
            raise ValueError(
                f"a group of {size} with {distinct} distinct phases has more than {_MAX_GRAY:,} "
                "arrangements, the limit for the gray mapping and for repeated phases"
            )
        elif mapping == "lexicographic" and distinct < size:
            raise ValueError("the lexicographic mapping needs all of a group's phases distinct")
        for name, value in (("size", size), ("mapping", mapping), ("distinct", distinct)):
            object.__setattr__(self, name, value)

    @property
    def bits(self) -> int:
        """The index bits of one group."""
        if isinstance(self.mapping, tuple):
            return len(self.mapping).bit_length() - 1
        return arrangements(self.size, self.distinct or self.size).bit_length() - 1


def _own_mapping(rows: Sequence[Sequence[int]], size: int) -> tuple[tuple[int, ...], ...]:
    array = distinct_permutations(rows)
    if array.shape[1] != size or len(array) & (len(array) - 1):
        raise ValueError(
            f"a mapping is a power of two of permutations of 0..{size - 1}; got shape {array.shape}"
        )
    return tuple(map(tuple, array.tolist()))


def mapping_of(groups: Groups) -> Table | Lexicographic:
    if isinstance(groups.mapping, tuple):
        return Table(distinct_permutations(groups.mapping))
    if groups.size <= 2:
        return Table(np.array(list(permutations(range(groups.size))), np.int64))
    if groups.mapping == "gray":
        return gray(groups.size, groups.distinct or groups.size)
    return Lexicographic(groups.size)
