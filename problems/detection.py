"""Maximum-likelihood detection of an AFDM-CPIM frame by Grover adaptive search."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from problems._detection.axes import label_bits
from problems._detection.frame_list import list_frames
from problems._detection.frame_search import MAX_NODES, FrameSearch, bit_string, check_budget
from problems._detection.frame_starts import LEFT_OUT, check_start, soft_bias, start_options
from problems._detection.linear_system import codewords_of, system_of
from problems._detection.metric_polynomial import problem_of
from problems._detection.random_frames import draw_frame

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.primitives import BaseSamplerV2
    from qiskit.providers import BackendV2

    _Backend: TypeAlias = (
        str | BaseSamplerV2 | BackendV2 | Callable[[QuantumCircuit], Sequence[int]]
    )

__all__ = [
    "Detection",
    "detect",
    "detector",
    "draw_frame",
    "formulate",
    "list_frames",
    "random_frame",
    "soft_bias",
]


@dataclass(frozen=True)
class Detection:
    """A detected frame and its cost.

    Attributes:
        bits: The frame's bits, index bits last.
        metric: ‖r − H s‖² for those bits.
        queries: Grover rotations that were counted, over all searches.
        measurements: Classical evaluations, over all searches.
        searches: Each search's `gas.Result`, by codeword; "joint" has one.
        predicted_queries: Where a search began at a list's threshold, the rotations that it is
            predicted to need to get there. They are not in ``queries``.
        exhausted: Whether a list outgrew its budget. The bits may then not be the ML ones, and
            may be the lister's best guess rather than a measurement.
    """

    bits: np.ndarray
    metric: float
    queries: int
    measurements: int
    searches: tuple[gas.Result, ...]
    predicted_queries: int = 0
    exhausted: bool = False


def formulate(
    link: afdm.Link, received: ArrayLike, channel: afdm.Channel, codeword: int | None = None
) -> gas.Problem:
    """Return the problem of minimising ‖r − H A_k^H g(b)‖² over a frame's bits.

    With a ``codeword``, only the symbol bits are searched, and the degree is 2 for BPSK and QPSK,
    4 for 16QAM, 6 for 64QAM and so on. Without, the index bits add up to log2 K to the degree.
    """
    return problem_of(system_of(link, received, channel, codeword), bit_string)


def detect(
    link: afdm.Link,
    received: ArrayLike,
    channel: afdm.Channel,
    *,
    method: Literal["joint", "shared", "independent"] = "joint",
    start: Literal["random", "mmse", "soft"] = "random",
    noise_variance: float = LEFT_OUT,
    backend: _Backend | Sequence[_Backend] = "exact",
    executor: Executor | None = None,
    seed: int | np.random.Generator | None = None,
    max_nodes: int = MAX_NODES,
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
        start: "mmse" takes the MMSE frame as the first threshold. "soft" also biases each bit by
            its log-likelihood ratio, and so rules out better frames only down to ``resolution``.
        noise_variance: N0, which both of those need.
        backend: As for `gas.solve`; for K searches, also a list with one backend for each.
        executor: Runs the "independent" searches side by side, as the paper's K devices.
        seed: Fixes everything that is random.
        max_nodes: The budget of the sphere enumeration that lists a large frame's best rivals.
        options: Passed to `gas.solve`, for each search.
    """
    if method not in ("joint", "shared", "independent"):
        raise gas.InputError(f"method must be joint, shared or independent; got {method!r}")
    check_start(start, noise_variance)
    check_budget(max_nodes)
    if executor is not None and method != "independent":
        raise gas.InputError('an executor needs method="independent"')
    codewords: list[int | None] = [None] if method == "joint" else list(codewords_of(link))
    backends = list(backend) if isinstance(backend, list | tuple) else [backend] * len(codewords)
    if len(backends) != len(codewords):
        raise gas.InputError(f"{len(codewords)} search(es) were given {len(backends)} backends")
    seeds = np.random.default_rng(seed).spawn(len(codewords))

    def search(k: int) -> FrameSearch:
        frame = link, received, channel
        system = system_of(*frame, codewords[k])
        first = start_options(*frame, noise_variance, codewords[k], start)
        return FrameSearch(
            system, max_nodes, {"backend": backends[k], "seed": seeds[k]} | first | options
        )

    if executor is not None:
        futures = [executor.submit(search(k)) for k in range(len(codewords))]
        outcomes = [future.result() for future in futures]
    else:
        outcomes, best = [], None
        for k in range(len(codewords)):
            outcomes.append(search(k)(best))
            if method == "shared" and outcomes[-1].result.value is not None:
                best = outcomes[-1].result.value
    results = tuple(outcome.result for outcome in outcomes)
    found = [(r.value, k) for k, r in enumerate(results) if r.value is not None]
    if not found:
        raise gas.InputError(f"no frame was found below threshold={options.get('threshold')}")
    metric, winner = min(found)
    index = label_bits(np.array(winner), 0 if method == "joint" else link.index_bits)
    return Detection(
        bits=np.array([*(results[winner].bits or ()), *index], np.uint8),
        metric=metric,
        queries=sum(result.queries for result in results),
        measurements=sum(result.measurements for result in results),
        searches=results,
        predicted_queries=sum(r.listing.predicted_queries for r in results if r.listing),
        exhausted=any(outcome.exhausted for outcome in outcomes),
    )


def detector(
    seed: int = 0, **options: Any
) -> Callable[[afdm.Link, np.ndarray, afdm.Channel, float], np.ndarray]:
    """Return `detect` as a ``detector`` for ``Link.decide`` and ``afdm.simulate``.

    They report a frame whose list outgrew its budget as exhausted.
    """
    return _Detector(seed, options)


@dataclass(frozen=True, eq=False)
class _Detector:
    seed: int
    options: dict[str, Any]

    def decide(
        self, link: afdm.Link, received: np.ndarray, channel: afdm.Channel, noise_variance: float
    ) -> afdm.Decision:
        # Seeding by the frame itself makes a decision independent of how frames were batched.
        digest = zlib.crc32(np.asarray(received, np.complex64).tobytes())
        rng, noise = np.random.default_rng([self.seed, digest]), noise_variance or LEFT_OUT
        found = detect(link, received, channel, noise_variance=noise, seed=rng, **self.options)
        return afdm.Decision(found.bits, np.array(0), np.array(found.exhausted))

    def __call__(
        self, link: afdm.Link, received: np.ndarray, channel: afdm.Channel, noise_variance: float
    ) -> np.ndarray:
        return self.decide(link, received, channel, noise_variance).bits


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
