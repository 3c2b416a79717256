"""Codebooks that are never listed: a permutation within each group of subcarriers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import permutations
from typing import Literal

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from afdm._arguments import MAX_SUBCARRIERS
from afdm._codebooks.gray import MAX_KEPT, arrangements, count_arrangements, gray
from afdm._codebooks.mappings import Lexicographic, Table
from afdm._codebooks.permutations import distinct_permutations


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
        apart: Keeps only arrangements that differ from each other in this many subcarriers, with
            the gray mapping. That trades index bits for fewer errors in them.

    >>> [Groups(size).bits for size in (2, 4, 32)]
    [1, 4, 117]
    >>> Groups(8, distinct=2).bits, Groups(8, distinct=2, apart=4).bits
    (6, 3)
    """

    size: int
    _: KW_ONLY
    mapping: Literal["gray", "lexicographic"] | Sequence[Sequence[int]] | None = None
    distinct: int | None = None
    apart: int = 2

    def __post_init__(self) -> None:
        size = checked_integer(self.size, "the group's size", 1, MAX_SUBCARRIERS)
        distinct = size
        if self.distinct is not None:
            distinct = checked_integer(self.distinct, "distinct", min(2, size))
        if size % distinct:
            raise InputError(f"{distinct} distinct phases do not divide a group of {size}")
        apart = checked_integer(self.apart, "apart", 2, max(2, size))
        mapping = _checked_mapping(self.mapping, size, distinct, apart)
        if apart > 2 and mapping != "gray":
            raise InputError("apart needs the gray mapping")
        object.__setattr__(self, "size", size)
        object.__setattr__(self, "mapping", mapping)
        object.__setattr__(self, "distinct", distinct)
        object.__setattr__(self, "apart", apart)

    @property
    def bits(self) -> int:
        """The index bits of one group."""
        return mapping_of(self).bits


def _checked_mapping(
    mapping: str | Sequence[Sequence[int]] | None, size: int, distinct: int, apart: int
) -> str | tuple[tuple[int, ...], ...]:
    """Return a built-in mapping's name, or the rows of the user's own."""
    if mapping is None:
        mapping = _default_mapping(size, distinct, apart)
    if not isinstance(mapping, str):
        return _own_mapping(mapping, size)
    if mapping == "gray":
        _check_gray(size, distinct, apart)
    elif mapping == "lexicographic":
        if distinct < size:
            raise InputError("the lexicographic mapping needs all of a group's phases distinct")
    else:
        raise InputError(
            f"unknown mapping {mapping!r}",
            advice="choose gray, lexicographic or a list of permutations",
        )
    return mapping


def _default_mapping(size: int, distinct: int, apart: int) -> str:
    allows_all_permutations = distinct == size and apart == 2
    if allows_all_permutations and count_arrangements(size, size) > MAX_KEPT:
        return "lexicographic"
    return "gray"


def _check_gray(size: int, distinct: int, apart: int) -> None:
    group = f"a group of {size} with {distinct} distinct phases"
    if count_arrangements(size, distinct) == math.inf:
        raise InputError(f"{group} has too many arrangements for the gray mapping to go through")
    if len(arrangements(size, distinct, apart)) > MAX_KEPT:
        raise InputError(
            f"{group} has more than {MAX_KEPT:,} arrangements, the limit for the gray mapping",
            advice="raise apart to keep fewer",
        )


def _own_mapping(rows: Sequence[Sequence[int]], size: int) -> tuple[tuple[int, ...], ...]:
    array = distinct_permutations(rows)
    if array.shape[1] != size or len(array).bit_count() != 1:
        raise InputError(
            f"a mapping is a power of two of permutations of 0..{size - 1}; got shape {array.shape}"
        )
    return tuple(map(tuple, array.tolist()))


def mapping_of(groups: Groups) -> Table | Lexicographic:
    """Return what turns one group's index bits into its permutation."""
    if isinstance(groups.mapping, tuple):
        return Table(distinct_permutations(groups.mapping))
    if groups.size <= 2:  # Both built-in mappings are then the same.
        return Table(np.array(list(permutations(range(groups.size))), np.int64))
    if groups.mapping == "gray":
        return gray(groups.size, groups.distinct or groups.size, groups.apart)
    return Lexicographic(groups.size)
