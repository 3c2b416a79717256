"""Where a frame's search begins: what an MMSE equaliser tells `gas.solve`."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base.sphere.system import Floats
from problems._detection.linear_system import system_of

STARTS = ("random", "mmse", "soft")

# No bit's chance comes nearer to 0 or 1 than this, divided by the number of bits. That keeps a
# confident error within the search's reach.
# Arbitrary: it takes at most 6% off the likeliest frame's weight.
_TOTAL_DOUBT = 1 / 16


class _LeftOut(float):
    """A noise variance of zero that the caller did not ask for."""


LEFT_OUT = _LeftOut()


def check_start(start: str, noise_variance: float) -> None:
    if start not in STARTS:
        raise gas.InputError(f"start must be random, mmse or soft; got {start!r}")
    if start == "soft" and not noise_variance:
        raise gas.InputError(
            'start="soft" needs noise_variance, N0 > 0, for its log-likelihood ratios'
        )
    if start == "mmse" and noise_variance is LEFT_OUT:
        warnings.warn(
            'start="mmse" needs noise_variance: without it the start is the zero-forcing frame, '
            "which is usually worse",
            stacklevel=3,
        )


def start_options(
    link: afdm.Link,
    received: ArrayLike,
    channel: afdm.Channel,
    noise_variance: float,
    codeword: int | None,
    start: str,
) -> dict[str, Any]:
    """Return the ``start`` and ``bias`` for one codeword's symbol bits, or for all bits."""
    if start == "random":
        return {}
    noise_variance = float(noise_variance)
    if start == "soft":
        bias = soft_bias(link, received, channel, noise_variance, codeword)
        return {"start": (bias > 0.5).astype(np.uint8), "bias": bias}
    if codeword is None:
        return {"start": link.detect(received, channel, noise_variance, detector="mmse")}
    ratios = link.llrs(received, channel, noise_variance, codeword=codeword)
    return {"start": (ratios < 0).astype(np.uint8)}


def soft_bias(
    link: afdm.Link,
    received: ArrayLike,
    channel: afdm.Channel,
    noise_variance: float,
    codeword: int | None = None,
) -> Floats:
    """Return the ``bias`` of the soft start, for the problem that `formulate` gives.

    It is each bit's chance of being 1 by ``link.llrs``, kept 1/(16·bits) away from 0 and 1.
    Independent bits cannot favour two codewords' frames at once, so without a ``codeword`` they
    and the index bits favour the one that fits best by decision feedback.
    """
    from _gas_base.sphere.trees import likeliest_codeword

    system = system_of(link, received, channel, codeword)
    index_bits = np.empty(0, np.uint8)
    if codeword is None:
        codeword = likeliest_codeword(system)
        index_bits = system.signals.codeword_bits(np.array(codeword))
    ratios = link.llrs(received, channel, noise_variance, codeword=codeword)
    symbol_chances = (1 - np.tanh(ratios / 2)) / 2  # This is 1/(1 + e^ratio), without overflow.
    chances = np.concatenate([symbol_chances, index_bits])
    doubt = _TOTAL_DOUBT / len(chances)
    return np.clip(chances, doubt, 1 - doubt)
