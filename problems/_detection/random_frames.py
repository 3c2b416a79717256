"""Random detection instances."""

from __future__ import annotations

import math

import numpy as np

import afdm
import gas
from problems._codebook_design.heuristic import draw_permutations


def draw_frame(
    size: int, modulation: str = "qpsk", codewords: int = 2, ebn0_db: float = 10.0, seed: int = 0
) -> tuple[afdm.Link, np.ndarray, afdm.Channel, float]:
    """Return a link, received samples, their channel and N0, as `random_frame` draws them.

    The channel has up to 3 paths, with delays and Doppler shifts up to 3 as ``size`` allows.
    """
    if not 1 <= size <= 1024 or not 1 <= codewords <= min(1024, math.factorial(size)):
        raise gas.InputError(
            f"size and codewords must be from 1 to 1,024, with at most size! codewords; "
            f"got {size} and {codewords}"
        )
    rng = np.random.default_rng(seed)
    # The widest channel, up to the paper's, that still leaves the link its full diversity.
    reach = max(r for r in range(4) if (2 * r + 1) * (r + 1) <= size)
    delay = min(3, size // (2 * reach + 1) - 1)
    paths = min(3, (delay + 1) * (2 * reach + 1))
    link = afdm.Link(size, modulation, draw_permutations(size, codewords, rng), max_doppler=reach)
    channel = afdm.Fading(paths=paths, max_delay=delay, max_doppler=reach).draw(seed=rng)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))
    noise = link.noise_variance(ebn0_db)
    return link, link.propagate(signal, channel, noise, seed=rng), channel, noise
