"""Permutations to and from the bits of their lexicographic ranks, exact at any size.

A rank is held in limbs of 32 bits, least significant first.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Bits, Ints

_LIMB = 32
_MASK = (1 << _LIMB) - 1


@float_kernel
def bits_of_ranks(permutations: Ints, width: int) -> Bits:
    """Return each row's rank as ``width`` bits, most significant first."""
    rows, size = permutations.shape
    bits, limbs = np.empty((rows, width), np.uint8), np.empty(width // _LIMB + 1, np.int64)
    for row in range(rows):
        limbs[:] = 0
        for position in range(size):
            carry, value = 0, permutations[row, position]
            for later in range(np.uint64(position + 1), np.uint64(size)):
                carry += permutations[row, later] < value
            for limb in range(len(limbs)):
                carry += limbs[limb] * (size - position)
                limbs[limb], carry = carry & _MASK, carry >> _LIMB
        for bit in range(width):
            bits[row, width - 1 - bit] = limbs[bit // _LIMB] >> bit % _LIMB & 1
    return bits


@float_kernel
def permutations_of_ranks(bits: Bits, size: int) -> Ints:
    """Invert `bits_of_ranks`."""
    rows, width = bits.shape
    permutations = np.empty((rows, size), np.int64)
    limbs = np.empty(width // _LIMB + 1, np.int64)
    for row in range(rows):
        limbs[:] = 0
        for bit in range(width):
            limbs[bit // _LIMB] |= np.int64(bits[row, width - 1 - bit]) << bit % _LIMB
        top = len(limbs) - 1
        for position in range(size - 1, -1, -1):
            digit = 0
            for limb in range(top, -1, -1):
                limbs[limb], digit = divmod(digit << _LIMB | limbs[limb], size - position)
            if top and not limbs[top]:
                top -= 1
            permutations[row, position] = digit
            for later in range(np.uint64(position + 1), np.uint64(size)):
                permutations[row, later] += permutations[row, later] >= digit
    return permutations
