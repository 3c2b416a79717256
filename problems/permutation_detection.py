"""Maximum-likelihood detection of a full-rate CPIM frame, by GAS from a permutation start."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from problems._detection.frame_search import generator_for
from problems._detection.group_variables import Encoding, GroupVariables
from problems.detection import Detection

__all__ = ["detect", "detector", "formulate"]

# The largest lexicographic group. Arbitrary: its 32,768 codewords are listed, and the next size
# has eight times as many.
_MAX_GROUP = 8


def _variables(link: afdm.Link, encoding: Encoding) -> GroupVariables:
    if link.groups is None:
        raise gas.InputError("the link has no afdm.Groups", advice="use problems.detection for it")
    if link.groups.size > _MAX_GROUP and link.groups.mapping == "lexicographic":
        raise gas.LimitError(
            f"the limit for GAS is a group of {_MAX_GROUP}, got {link.groups.size}",
            advice='use "mmse"',
        )
    return GroupVariables(link, link.groups, encoding)


def formulate(
    link: afdm.Link, received: ArrayLike, channel: afdm.Channel, *, encoding: Encoding = "one-hot"
) -> gas.Problem:
    """Return the problem of minimising ‖r − H s‖² over the frames of a link with `afdm.Groups`.

    The start holds each group's G! permutations, and a constraint rules out those that no bits
    choose. The degree is 4 in one-hot ``encoding`` for BPSK and QPSK. The solution is the frame's
    bits, as text.
    """
    return _variables(link, encoding).problem(received, channel)


def detect(
    link: afdm.Link,
    received: ArrayLike,
    channel: afdm.Channel,
    *,
    start: Literal["random", "mmse"] = "random",
    noise_variance: float | None = None,
    encoding: Encoding = "one-hot",
    **options: Any,
) -> Detection:
    """Detect one frame by one search. Other ``options``, such as ``seed``, go to `gas.solve`.

    With ``start="mmse"``, which needs ``noise_variance``, it begins from the assignment's frame.

    >>> link, channel = afdm.Link(4, "bpsk", afdm.Groups(4)), afdm.Channel([1], [0], [0])
    >>> found = detect(link, link.modulate([1, 0, 0, 1, 0, 1, 1, 0]), channel, seed=1)
    >>> found.bits.tolist(), found.searches[0].candidates
    ([1, 0, 0, 1, 0, 1, 1, 0], 384)
    """
    if start not in ("random", "mmse"):
        raise gas.InputError(f"start must be random or mmse, got {start!r}")
    variables = _variables(link, encoding)
    problem = variables.problem(received, channel)
    first = None
    if start == "mmse":
        if noise_variance is None:
            raise gas.InputError('start="mmse" needs noise_variance', advice="0 gives zero-forcing")
        first = variables.assignment(link.detect(received, channel, noise_variance, "mmse"))
    result = gas.solve(problem, start=first, **options)
    if result.value is None:
        raise gas.InputError(f"the search ended ({result.status}) before it had measured a frame")
    bits = np.array([int(digit) for digit in result.solution], np.uint8)
    return Detection(
        bits=bits,
        metric=result.value,
        queries=result.queries,
        measurements=result.measurements,
        searches=(result,),
    )


def detector(seed: int = 0, **options: Any) -> Callable[..., np.ndarray]:
    """Return `detect` as a ``detector`` for ``Link.detect`` and ``afdm.simulate``."""
    return partial(_detect_bits, seed, options)


def _detect_bits(
    seed: int,
    options: dict[str, Any],
    link: afdm.Link,
    received: np.ndarray,
    channel: afdm.Channel,
    noise_variance: float,
) -> np.ndarray:
    rng = generator_for(seed, received)
    return detect(link, received, channel, noise_variance=noise_variance, seed=rng, **options).bits
