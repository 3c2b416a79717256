"""The moves that annealing may propose, which keep a start's groups and permutations whole."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._local_search.landscape import Indices, Landscape, Lists, packed
from gas._model.polynomials.objectives import Bits
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.space import Space

NONE = -1


class Moves(NamedTuple):
    """A bit is in a group of fixed weight, in a permutation's register, or loose."""

    movable: Indices
    """The bits that a move may begin with."""
    group_of_bit: Indices
    bits_of_group: Lists
    loose_bits_of_row: Lists
    register_of_bit: Indices
    first_register: Indices
    """By register: the first of its permutation."""
    register_count: Indices
    bits_of_register: Lists
    is_binary: NDArray[np.bool_]
    held: Indices
    """The value in each register. The kernel changes it in place."""
    proposed: Indices
    flips: Indices
    """Room for the kernel to list one move's bits."""


def moves_of(space: Space, landscape: Landscape) -> Moves:
    groups = [block for block in space.blocks if isinstance(block, Group)]
    group_of_bit = np.full(space.size, NONE, np.int64)
    for number, group in enumerate(groups):
        group_of_bit[list(group.members)] = number

    register_of_bit = np.full(space.size, NONE, np.int64)
    first_register: list[int] = []
    register_count: list[int] = []
    is_binary: list[bool] = []
    registers: list[tuple[int, ...]] = []
    for permutation in permutations_of(space):
        count = len(permutation.registers)
        first_register += [len(registers)] * count
        register_count += [count] * count
        is_binary += [permutation.binary] * count
        registers += permutation.registers
    for number, bits in enumerate(registers):
        register_of_bit[list(bits)] = number

    is_loose = (group_of_bit == NONE) & (register_of_bit == NONE)
    starts, rows = landscape.rows_of_bit
    loose_bits_of_row: list[list[int]] = [[] for _ in landscape.floors]
    for bit in np.flatnonzero(is_loose).tolist():
        for row in rows[starts[bit] : starts[bit + 1]]:
            loose_bits_of_row[row].append(bit)

    is_movable = ~is_loose | (np.diff(starts) > 0)
    for block in space.blocks:
        if isinstance(block, Group | Permutation) and block.count == 1:
            is_movable[list(block.members)] = False
    return Moves(
        movable=np.flatnonzero(is_movable),
        group_of_bit=group_of_bit,
        bits_of_group=packed([group.members for group in groups]),
        loose_bits_of_row=packed(loose_bits_of_row),
        register_of_bit=register_of_bit,
        first_register=np.array(first_register, np.int64),
        register_count=np.array(register_count, np.int64),
        bits_of_register=packed(registers),
        is_binary=np.array(is_binary, bool),
        held=np.zeros(len(registers), np.int64),
        proposed=np.zeros(len(registers), np.int64),
        # A loose bit may draw itself as its partner, and so take two places.
        flips=np.zeros(space.size + 1, np.int64),
    )


def permutations_of(space: Space) -> list[Permutation]:
    return [block for block in space.blocks if isinstance(block, Permutation)]


def held_values(permutations: Sequence[Permutation], bits: Bits) -> list[int]:
    """Return the value that each register holds in a candidate."""
    return [
        options.index(tuple(bit for bit in register if bits[bit]))
        for permutation in permutations
        for register, options in zip(permutation.registers, permutation.options, strict=True)
    ]
