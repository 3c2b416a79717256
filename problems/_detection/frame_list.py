"""A list sphere decoder."""

from __future__ import annotations

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base.sphere.system import Bits, Floats
from problems._detection.frame_search import MAX_NODES, check_budget
from problems._detection.linear_system import system_of

# The most bits in a list. Arbitrary: they take 128 MiB.
_MAX_LISTED_BITS = 1 << 27


def list_frames(
    link: afdm.Link,
    received: ArrayLike,
    channel: afdm.Channel,
    count: int,
    *,
    below: float = math.inf,
    max_nodes: int = MAX_NODES,
) -> tuple[Bits, Floats]:
    """Return the bits and metrics of the ``count`` best frames, by classical sphere enumeration.

    They come best first, and no frame is left out that beats the last. There are fewer if fewer
    have a metric ``below`` that value, or if ``max_nodes`` ends the list early.

    Raises:
        LimitError: The budget ended before even the best frame was proven.
    """
    from _gas_base.sphere.search import list_closest

    most = _MAX_LISTED_BITS // link.bits_per_frame
    if not (isinstance(count, numbers.Integral) and 1 <= count <= most):
        raise gas.InputError(f"count must be from 1 to the limit of {most:,}, got {count!r}")
    if not (isinstance(below, numbers.Real) and below > -math.inf):
        raise gas.InputError(f"below must be a number, got {below!r}")
    check_budget(max_nodes)

    system = system_of(link, received, channel, codeword=None)
    closest = list_closest(system, int(count), threshold=float(below), max_nodes=max_nodes)
    if closest.exhausted:
        raise gas.LimitError(
            f"no frame was proven best in {max_nodes:,} nodes", advice="raise max_nodes"
        )
    bits = system.signals.bits(closest.frames.labels, closest.frames.codewords)
    # The search allows a margin for rounding, so its frames are measured again directly.
    noiseless = link.modulate(bits) @ link.channel_matrix(channel).T
    metrics = (np.abs(np.asarray(received, complex) - noiseless) ** 2).sum(axis=1)
    kept = metrics < below
    return bits[kept], metrics[kept]
