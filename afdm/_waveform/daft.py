"""The chirps of the discrete affine Fourier transform, A_k = diag(λ_c2[π_k]) F Λ_c1."""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats

# The golden ratio less 1. Arbitrary among irrational rates, whose phases never repeat.
DEFAULT_C2 = (5**0.5 - 1) / 2


def chirp_phases(rate: float, subcarriers: int) -> Floats:
    """Return 2π c n², modulo 2π."""
    cycles = rate * np.arange(subcarriers) ** 2
    return 2 * np.pi * (cycles % 1)


def chirp(rate: float, subcarriers: int) -> Complex:
    """Return λ_c[n] = exp(−j2π c n²)."""
    return np.exp(-1j * chirp_phases(rate, subcarriers))


def default_c1(subcarriers: int, doppler_reach: int) -> float:
    """Return the rate that keeps paths of different delay and Doppler apart.

    2N·c1 must be an integer, or every delayed path is smeared over all subcarriers.
    """
    return (2 * doppler_reach + 1) / (2 * subcarriers)


def subcarriers_for_full_diversity(max_delay: int, doppler_reach: int) -> int:
    """Return the least N at which `default_c1` gives each delay and Doppler shift its own place."""
    return (2 * doppler_reach + 1) * (max_delay + 1)


def fft(samples: Complex, inverse: bool = False) -> Complex:
    """Apply the unitary F or its inverse along the last axis. The input may be overwritten."""
    import scipy.fft

    transform = scipy.fft.ifft if inverse else scipy.fft.fft
    return transform(samples, norm="ortho", overwrite_x=True)
