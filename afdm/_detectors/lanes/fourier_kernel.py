"""A mixed-radix Fourier transform on lanes. Its cost is N times the sum of N's prime factors."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.operations import broadcast, load, store


@float_kernel
def plan(size: int) -> tuple[Ints, Ints, Complex]:
    """Return the radices, the place where each input must be stored, and the roots of unity."""
    radices = []
    rest = size
    factor = 2
    while rest > 1:
        if rest % factor:
            factor += 1
        else:
            radices.append(factor)
            rest //= factor
    # An input's place is its number with the digits reversed, in the mixed radix.
    places = np.zeros(size, np.int64)
    digits = np.arange(size)
    weight = size
    for radix in radices[::-1]:
        weight //= radix
        places += digits % radix * weight
        digits //= radix
    return np.array(radices, np.int64), places, np.exp(2j * np.pi * np.arange(size) / size)


@float_kernel
def transform(data: Floats, radices: Ints, roots: Complex, spare: Floats) -> None:
    """Replace x, stored at its planned places, by Σ_n x[n]·roots[m·n mod N] at each place m.

    Each pass joins ``radix`` neighbouring transforms of length ``span`` into one.
    """
    size = len(roots)
    span = 1
    for radix in radices:
        stride = size // (span * radix)
        for start in range(0, size, span * radix):
            for j in range(span):
                at = start + j
                if radix == 2:
                    even = load(data, at)
                    odd = load(data, at + span) * broadcast(roots[j * stride])
                    store(data, at, even + odd)
                    store(data, at + span, even - odd)
                    continue
                for q in range(radix):
                    store(spare, q, load(data, at + q * span))
                for p in range(radix):
                    total = load(spare, 0)
                    power = 0
                    for q in range(1, radix):
                        power += (j + p * span) * stride
                        if power >= size:
                            power -= size
                        total = total + load(spare, q) * broadcast(roots[power])
                    store(data, at + p * span, total)
        span *= radix
