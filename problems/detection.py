"""Maximum-likelihood detection of an AFDM-CPIM frame by Grover adaptive search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base import defaults
from problems._detection.frame_list import list_frames
from problems._detection.frame_search import (
    MAX_NODES,
    FrameSearch,
    Outcome,
    bit_string,
    check_budget,
    generator_for,
)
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
    backend: _Backend | Sequence[_Backend] = defaults.BACKEND,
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
        max_nodes: The budget of the sphere decoder, which lists a large search's best frames.
        options: Passed to `gas.solve`, for each search.
    """
    if method not in ("joint", "shared", "independent"):
        raise gas.InputError(f"method must be joint, shared or independent; got {method!r}")
    check_start(start, noise_variance)
    check_budget(max_nodes)
    if executor is not None and method != "independent":
        raise gas.InputError('an executor needs method="independent"')
    codewords: Sequence[int | None] = [None] if method == "joint" else codewords_of(link)
    backends = _backend_for_each(backend, len(codewords))
    seeds = np.random.default_rng(seed).spawn(len(codewords))

    def prepare(number: int) -> FrameSearch:
        codeword = codewords[number]
        system = system_of(link, received, channel, codeword)
        own_options = {"backend": backends[number], "seed": seeds[number]}
        own_options |= start_options(link, received, channel, noise_variance, codeword, start)
        return FrameSearch(system, max_nodes, own_options | options)

    searches = map(prepare, range(len(codewords)))  # Lazily, since each holds an N × N matrix.
    if executor is None:
        outcomes = _run_in_turn(searches, share_best=method == "shared")
    else:
        futures = [executor.submit(search) for search in searches]
        outcomes = [future.result() for future in futures]
    if all(outcome.result.value is None for outcome in outcomes):
        raise gas.InputError(f"no frame was found below threshold={options.get('threshold')}")
    return _best_of(outcomes)


def _backend_for_each(backend: Any, searches: int) -> list[Any]:
    if not isinstance(backend, list | tuple):
        return [backend] * searches
    if len(backend) != searches:
        raise gas.InputError(f"{searches} search(es) were given {len(backend)} backends")
    return list(backend)


def _run_in_turn(searches: Iterable[FrameSearch], share_best: bool) -> list[Outcome]:
    outcomes = []
    threshold = None
    for search in searches:
        outcome = search(threshold)
        outcomes.append(outcome)
        if share_best and outcome.result.value is not None:
            threshold = outcome.result.value
    return outcomes


def _best_of(outcomes: list[Outcome]) -> Detection:
    """Join the searches. Where each codeword had its own, the winner's number is the index."""
    results = tuple(outcome.result for outcome in outcomes)
    metric, winner = min(
        (result.value, number) for number, result in enumerate(results) if result.value is not None
    )
    index_width = len(results).bit_length() - 1
    index_bits = [(winner >> shift) & 1 for shift in reversed(range(index_width))]
    searched_bits = results[winner].bits or ()
    listings = [result.listing for result in results if result.listing]
    return Detection(
        bits=np.array([*searched_bits, *index_bits], np.uint8),
        metric=metric,
        queries=sum(result.queries for result in results),
        measurements=sum(result.measurements for result in results),
        searches=results,
        predicted_queries=sum(listing.predicted_queries for listing in listings),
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
        if not noise_variance:
            noise_variance = LEFT_OUT  # The link passes 0 if its caller gave none.
        rng = generator_for(self.seed, received)
        found = detect(
            link, received, channel, noise_variance=noise_variance, seed=rng, **self.options
        )
        return afdm.Decision(found.bits, nodes=np.array(0), exhausted=np.array(found.exhausted))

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
    link, received, channel, _ = draw_frame(size, modulation, codewords, ebn0_db, seed)
    return formulate(link, received, channel)
