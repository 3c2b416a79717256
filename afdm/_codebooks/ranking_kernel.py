"""Permutations to and from the bits of their lexicographic ranks, exact at any size.

A permutation's Lehmer code counts, at each position, the smaller entries after it. Those counts are
the digits of its rank in the factorial number system. The rank is held as a long integer, in limbs
with the least significant first.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Bits, Ints

# Derived: a limb times a radix, which is at most 2^16, plus a carry, then fits an int64.
_LIMB_BITS = 32
_LIMB_MASK = (1 << _LIMB_BITS) - 1


@float_kernel
def bits_of_ranks(permutations: Ints, width: int) -> Bits:
    """Return each row's rank as ``width`` bits, most significant first."""
    rows, size = permutations.shape
    bits = np.empty((rows, width), np.uint8)
    limbs = np.empty(width // _LIMB_BITS + 1, np.int64)
    for row in range(rows):
        limbs[:] = 0
        for position in range(size):
            value = permutations[row, position]
            digit = 0
            for later in range(np.uint64(position + 1), np.uint64(size)):
                digit += permutations[row, later] < value
            # The rank becomes rank·radix + digit.
            radix = size - position
            carry = digit
            for limb in range(len(limbs)):
                carry += limbs[limb] * radix
                limbs[limb] = carry & _LIMB_MASK
                carry >>= _LIMB_BITS
        for bit in range(width):
            bits[row, width - 1 - bit] = (limbs[bit // _LIMB_BITS] >> (bit % _LIMB_BITS)) & 1
    return bits


@float_kernel
def permutations_of_ranks(bits: Bits, size: int) -> Ints:
    """Invert `bits_of_ranks`."""
    rows, width = bits.shape
    permutations = np.empty((rows, size), np.int64)
    limbs = np.empty(width // _LIMB_BITS + 1, np.int64)
    for row in range(rows):
        limbs[:] = 0
        for bit in range(width):
            limbs[bit // _LIMB_BITS] |= np.int64(bits[row, width - 1 - bit]) << (bit % _LIMB_BITS)
        top_limb = len(limbs) - 1
        for position in range(size - 1, -1, -1):
            # Long division of the rank by the radix. The last remainder is this position's digit.
            radix = size - position
            remainder = 0
            for limb in range(top_limb, -1, -1):
                dividend = (remainder << _LIMB_BITS) | limbs[limb]
                limbs[limb], remainder = divmod(dividend, radix)
            if top_limb > 0 and limbs[top_limb] == 0:
                top_limb -= 1
            # The later entries move up to make room for this one.
            permutations[row, position] = remainder
            for later in range(np.uint64(position + 1), np.uint64(size)):
                permutations[row, later] += permutations[row, later] >= remainder
    return permutations
