"""The moves that annealing may propose.

Groups and permutations have moves of their own, which never leave the block. The bits of any other
kind of block are loose, as free bits are. A move may then break the constraints that the block
absorbed, so the search penalises those like any others.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._local_search.landscape import Indices, Landscape, Lists, packed
from gas._model.polynomials.candidates import Bits
from gas._model.starts.blocks.group import Group
from gas._model.starts.blocks.permutation import Permutation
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
    """By register: how many its permutation has."""
    bits_of_register: Lists
    is_binary: NDArray[np.bool_]
    held: Indices
    """The value in each register. The kernel changes it in place."""
    proposed: Indices
    """The values that the registers would hold after the move that was last proposed."""
    flips: Indices
    """Room for the kernel to list one move's bits."""


def moves_of(space: Space, landscape: Landscape) -> Moves:
    """Lay out a space's moves as arrays for the kernels."""
    groups = [block for block in space.blocks if isinstance(block, Group)]
    permutations = permutations_of(space)
    bits_of_group = [group.members for group in groups]

    bits_of_register: list[tuple[int, ...]] = []
    first_register: list[int] = []
    register_count: list[int] = []
    is_binary: list[bool] = []
    for permutation in permutations:
        first = len(bits_of_register)
        for register in permutation.registers:
            bits_of_register.append(register)
            first_register.append(first)
            register_count.append(len(permutation.registers))
            is_binary.append(permutation.binary)

    group_of_bit = _owner_of_bit(bits_of_group, space.size)
    register_of_bit = _owner_of_bit(bits_of_register, space.size)
    is_loose = (group_of_bit == NONE) & (register_of_bit == NONE)

    # A loose bit is worth moving if some row has it, and any other if its block has a choice.
    first_slots, _ = landscape.rows_of_bit
    is_movable = np.diff(first_slots) > 0
    for block in (*groups, *permutations):
        is_movable[list(block.members)] = block.count > 1

    return Moves(
        movable=np.flatnonzero(is_movable),
        group_of_bit=group_of_bit,
        bits_of_group=packed(bits_of_group),
        loose_bits_of_row=packed(_bits_by_row(np.flatnonzero(is_loose).tolist(), landscape)),
        register_of_bit=register_of_bit,
        first_register=np.array(first_register, np.int64),
        register_count=np.array(register_count, np.int64),
        bits_of_register=packed(bits_of_register),
        is_binary=np.array(is_binary, bool),
        held=np.zeros(len(bits_of_register), np.int64),
        proposed=np.zeros(len(bits_of_register), np.int64),
        # A loose bit may draw itself as its partner, and so take two places.
        flips=np.zeros(space.size + 1, np.int64),
    )


def _owner_of_bit(bit_sets: Sequence[tuple[int, ...]], size: int) -> Indices:
    """Return the number of the set that each bit is in, or NONE."""
    owners = np.full(size, NONE, np.int64)
    for number, bits in enumerate(bit_sets):
        owners[list(bits)] = number
    return owners


def _bits_by_row(bits: list[int], landscape: Landscape) -> list[list[int]]:
    """Return, for each row, those of these bits that occur in it."""
    first_slots, rows = landscape.rows_of_bit
    by_row: list[list[int]] = [[] for _ in landscape.floors]
    for bit in bits:
        for row in rows[first_slots[bit] : first_slots[bit + 1]]:
            by_row[row].append(bit)
    return by_row


def permutations_of(space: Space) -> list[Permutation]:
    return [block for block in space.blocks if isinstance(block, Permutation)]


def held_values(permutations: Sequence[Permutation], bits: Bits) -> list[int]:
    """Return the value that each register holds in a candidate."""
    held = []
    for permutation in permutations:
        for value in permutation.values_in(bits):
            assert value is not None
            held.append(value)
    return held
