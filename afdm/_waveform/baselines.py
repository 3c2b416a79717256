"""OFDM, OCDM and OTFS, each as a transform and a fixed second chirp."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from afdm._arguments import Floats
from afdm._waveform.transform import Transform


class Chirps(NamedTuple):
    """A waveform's transform, its second chirp exp(−j·phases), and their rates if they have any."""

    transform: Transform
    phases: Floats
    c1: float
    c2: float | None


def ofdm(subcarriers: int) -> Chirps:
    return Chirps(Transform.affine(subcarriers, 0.0), np.zeros(subcarriers), c1=0.0, c2=0.0)


def ocdm(subcarriers: int) -> Chirps:
    """The discrete Fresnel transform, exp(−jπ/4)·exp(jπ(m − n + d)²/N)/√N, with a cyclic prefix.

    The shift d is 1/2 for odd N and 0 for even N, which makes the chirps periodic.
    """
    n = np.arange(subcarriers)
    odd = subcarriers % 2
    rate = -1 / (2 * subcarriers)
    # The square is (n² − 2nd) − 2mn + (m + d)²: a first chirp, the Fourier transform, and a second.
    first_exponents = (n * (n - odd)) % (2 * subcarriers)
    first_chirp = np.exp(1j * np.pi * first_exponents / subcarriers)
    second_half_turns = ((n + odd / 2) ** 2 / subcarriers) % 2
    phases = np.pi * (1 / 4 - second_half_turns)
    return Chirps(Transform(first_chirp, prefix_rate=0.0), phases, c1=rate, c2=rate)


def otfs(subcarriers: int, delay_bins: int | None = None) -> Chirps:
    """Rectangular pulses and one cyclic prefix a frame. Symbol k·M + ℓ is at Doppler k, delay ℓ."""
    if delay_bins is None:
        from_root_down = range(math.isqrt(subcarriers), 0, -1)
        doppler_bins = next(bins for bins in from_root_down if subcarriers % bins == 0)
        delay_bins = subcarriers // doppler_bins
    delay_bins = checked_integer(delay_bins, "delay_bins", 1)
    if subcarriers % delay_bins:
        raise InputError(f"{delay_bins} delay bins do not divide the {subcarriers} subcarriers")
    transform = Transform(np.ones(subcarriers, complex), prefix_rate=0.0, delay_bins=delay_bins)
    return Chirps(transform, np.zeros(subcarriers), c1=0.0, c2=0.0)


BASELINES = {"ofdm": ofdm, "ocdm": ocdm, "otfs": otfs}
