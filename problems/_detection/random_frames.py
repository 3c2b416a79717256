"""Random detection instances."""

from __future__ import annotations

import math

import numpy as np

import afdm
import gas
from problems._codebook_design.heuristic import draw_permutations

# The most subcarriers, and the most codewords. Arbitrary.
_MAX_COUNT = 1024
# The channel of the paper's simulations.
_PAPER_PATHS = 3
_PAPER_MAX_DELAY = 3
_PAPER_MAX_DOPPLER = 3


def draw_frame(
    size: int, modulation: str = "qpsk", codewords: int = 2, ebn0_db: float = 10.0, seed: int = 0
) -> tuple[afdm.Link, np.ndarray, afdm.Channel, float]:
    """Return a link, received samples, their channel and N0, as `random_frame` draws them.

    The channel has up to 3 paths, with delays and Doppler shifts up to 3 as ``size`` allows.
    """
    if not 1 <= size <= _MAX_COUNT or not 1 <= codewords <= min(_MAX_COUNT, math.factorial(size)):
        raise gas.InputError(
            f"size and codewords must be from 1 to {_MAX_COUNT:,}, with at most size! codewords; "
            f"got {size} and {codewords}"
        )
    rng = np.random.default_rng(seed)
    max_delay, max_doppler = _widest_spread(size)
    paths = min(_PAPER_PATHS, (max_delay + 1) * (2 * max_doppler + 1))
    codebook = draw_permutations(size, codewords, rng)
    link = afdm.Link(size, modulation, codebook, max_doppler=max_doppler)
    fading = afdm.Fading(paths=paths, max_delay=max_delay, max_doppler=max_doppler)
    channel = fading.draw(seed=rng)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))
    noise_variance = link.noise_variance(ebn0_db)
    received = link.propagate(signal, channel, noise_variance, seed=rng)
    return link, received, channel, noise_variance


def _widest_spread(size: int) -> tuple[int, int]:
    """Return the largest delay and Doppler shift, up to the paper's, that keep full diversity.

    That takes (2·Doppler + 1)(delay + 1) subcarriers. The delay is never less than the shift.
    """
    shifts = range(_PAPER_MAX_DOPPLER + 1)
    max_doppler = max(shift for shift in shifts if (2 * shift + 1) * (shift + 1) <= size)
    max_delay = min(_PAPER_MAX_DELAY, size // (2 * max_doppler + 1) - 1)
    return max_delay, max_doppler
