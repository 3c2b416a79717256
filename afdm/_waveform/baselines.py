"""OFDM, OCDM and OTFS, each as a transform and a fixed second chirp."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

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
    return Chirps(Transform.affine(subcarriers, 0.0), np.zeros(subcarriers), 0.0, 0.0)


def ocdm(subcarriers: int) -> Chirps:
    """The discrete Fresnel transform, exp(−jπ/4)·exp(jπ(m − n + d)²/N)/√N, with a cyclic prefix.

    The shift d is 1/2 for odd N and 0 for even N, which makes the chirps periodic.
    """
    n, odd, rate = np.arange(subcarriers), subcarriers % 2, -1 / (2 * subcarriers)
    first = np.exp(1j * np.pi * (n * (n - odd) % (2 * subcarriers)) / subcarriers)
    phases = np.pi * (1 / 4 - (n + odd / 2) ** 2 / subcarriers % 2)
    return Chirps(Transform(first, 0.0), phases, rate, rate)


def otfs(subcarriers: int, delay_bins: int | None = None) -> Chirps:
    """Rectangular pulses and one cyclic prefix a frame. Symbol k·M + ℓ is at Doppler k, delay ℓ."""
    if delay_bins is None:
        near_root = range(math.isqrt(subcarriers), 0, -1)
        delay_bins = subcarriers // next(d for d in near_root if subcarriers % d == 0)
    if subcarriers % checked_integer(delay_bins, "delay_bins", 1):
        raise ValueError(f"{delay_bins} delay bins do not divide the {subcarriers} subcarriers")
    transform = Transform(np.ones(subcarriers, complex), 0.0, int(delay_bins))
    return Chirps(transform, np.zeros(subcarriers), 0.0, 0.0)


BASELINES = {"ofdm": ofdm, "ocdm": ocdm, "otfs": otfs}
