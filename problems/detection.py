"""Maximum-likelihood detection of an AFDM-CPIM frame by Grover adaptive search."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

import afdm
import gas
from problems._frames import draw_frame
from problems._metric_polynomial import for_all_codewords, for_codeword

__all__ = ["Detection", "detect", "detector", "draw_frame", "formulate", "random_frame"]


@dataclass(frozen=True)
class Detection:
    """A detected frame and its cost.

    Attributes:
        bits: The frame's bits, index bits last.
        metric: ‖r − H s‖² for those bits.
        queries: Grover rotations, over all searches.
        measurements: Classical evaluations, over all searches.
        searches: Each search's `gas.Result`, by codeword; "joint" has one.
    """

    bits: np.ndarray
    metric: float
    queries: int
    measurements: int
    searches: tuple[gas.Result, ...]


def _index_bits(link: afdm.Link) -> int:
    return len(link.codebook).bit_length() - 1


def _bit_string(assignment: dict[str, int]) -> str:
    return "".join(map(str, assignment.values()))


def formulate(
    link: afdm.Link, received: Any, channel: afdm.Channel, codeword: int | None = None
) -> gas.Problem:
    """Return the problem of minimising ‖r − H A_k^H g(b)‖² over a frame's bits.

    With a ``codeword``, only the symbol bits are searched, and the degree is 2 for BPSK and QPSK,
    4 for 16QAM, 6 for 64QAM and so on. Without, the index bits add up to log2 K to the degree.
    """
    if codeword is None:
        terms, size = for_all_codewords(link, received, channel), link.bits_per_frame
    else:
        terms = for_codeword(link, received, channel, codeword)
        size = link.bits_per_frame - _index_bits(link)
    return gas.Problem(gas.Polynomial(terms, size=size, spin=True), decoder=_bit_string)


def _mmse_start(
    link: afdm.Link, received: Any, channel: afdm.Channel, noise: float, codeword: int | None
) -> np.ndarray:
    if codeword is not None:
        rows = [link.codebook[codeword]]
        link = afdm.Link(link.subcarriers, link.modulation, rows, c1=link.c1, c2=link.c2)
    return link.detect(received, channel, noise)


def detect(
    link: afdm.Link,
    received: Any,
    channel: afdm.Channel,
    *,
    method: Literal["joint", "shared", "independent"] = "joint",
    start: Literal["random", "mmse"] = "random",
    noise_variance: float = 0.0,
    backend: Any = "exact",
    executor: Executor | None = None,
    seed: int | np.random.Generator | None = None,
    **options: Any,
) -> Detection:
    """Detect one frame. Only one search holds the ML frame, so failure bounds do not add up.

    Args:
        link: The link.
        received: One frame's samples.
        channel: Its channel.
        method: "joint" is one search with the index bits in the key register, O(√(K·M^N)).
            "independent" is the paper's K searches, O(K·√(M^N)). "shared" runs those in turn,
            each starting from the best value so far.
        start: "mmse" starts from the MMSE estimate, which needs ``noise_variance``.
        noise_variance: N0.
        backend: As for `gas.solve`; for K searches, also a list with one backend for each.
        executor: Runs the "independent" searches side by side, as the paper's K devices.
        seed: Fixes everything that is random.
        options: Passed to `gas.solve`, for each search.
    """
    if method not in ("joint", "shared", "independent"):
        raise gas.InputError(f"method must be joint, shared or independent; got {method!r}")
    if start not in ("random", "mmse"):
        raise gas.InputError(f"start must be random or mmse, got {start!r}")
    if executor is not None and method != "independent":
        raise gas.InputError('an executor needs method="independent"')
    codewords: list[int | None] = [None] if method == "joint" else list(range(len(link.codebook)))
    backends = list(backend) if isinstance(backend, list | tuple) else [backend] * len(codewords)
    if len(backends) != len(codewords):
        raise gas.InputError(f"{len(codewords)} search(es) were given {len(backends)} backends")
    seeds = np.random.default_rng(seed).spawn(len(codewords))

    def search(k: int) -> Callable[..., gas.Result]:
        frame = link, received, channel
        problem = formulate(*frame, codewords[k])
        first = _mmse_start(*frame, noise_variance, codewords[k]) if start == "mmse" else None
        return partial(
            gas.solve, problem, backend=backends[k], seed=seeds[k], start=first, **options
        )

    if executor is not None:
        futures = [executor.submit(search(k)) for k in range(len(codewords))]
        results = [future.result() for future in futures]
    else:
        results, best = [], None
        for k in range(len(codewords)):
            results.append(search(k)(threshold=best))
            if method == "shared" and results[-1].value is not None:
                best = results[-1].value
    metric, winner = min((r.value, k) for k, r in enumerate(results) if r.value is not None)
    width = 0 if method == "joint" else _index_bits(link)
    index = [winner >> shift & 1 for shift in reversed(range(width))]
    return Detection(
        bits=np.array([*(results[winner].bits or ()), *index], np.uint8),
        metric=metric,
        queries=sum(result.queries for result in results),
        measurements=sum(result.measurements for result in results),
        searches=tuple(results),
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
    # Seeding by the frame itself makes a decision independent of how frames were batched.
    rng = np.random.default_rng([seed, zlib.crc32(received.astype(np.complex64).tobytes())])
    return detect(link, received, channel, noise_variance=noise_variance, seed=rng, **options).bits


def random_frame(
    size: int, modulation: str = "qpsk", codewords: int = 2, ebn0_db: float = 10.0, seed: int = 0
) -> gas.Problem:
    """Detect a random AFDM-CPIM frame, by one search over its symbol and index bits.

    Args:
        size: The number of subcarriers, N.
        modulation: bpsk, pi/2-bpsk, qpsk, 16qam, 64qam, 256qam or 1024qam.
        codewords: K, a power of two. The codebook is random.
        ebn0_db: Eb/N0 in decibels.
        seed: Fixes the codebook, bits, channel and noise.
    """
    return formulate(*draw_frame(size, modulation, codewords, ebn0_db, seed)[:3])
