"""One frame, detected by each method: which frame it holds after each number of steps."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

import afdm
import gas
from benchmarks._sweep.layout import EarlierVersion, Layout
from benchmarks._sweep.task import Counts, add, seed_of
from problems import detection

# The paper's frame and channel.
SUBCARRIERS = 32
MODULATION = "qpsk"
_FADING = afdm.Fading(paths=3, max_delay=3, max_doppler=3)
# Arbitrary: here ML makes far fewer errors than MMSE, and still enough to count.
EBN0_DB = 10.0
# Three to a decade, up to 1e11. Derived: the uniform start stops after about 4.6·2^32 = 2e10.
BUDGETS = [0, *(round(10 ** (third / 3)) for third in range(1, 34))]
# The most frames that the sampler is simulated from. Derived: as many as `detection.detect` lists.
_LONGEST_LIST = 1 << 15
# The sphere decoder's budget. Arbitrary: so large that it is not reached.
_MAX_NODES = 10**9
# A frame must beat the first by this share of its metric. Arbitrary: well above rounding.
_TIE = 1e-9

Start = Literal["random", "mmse", "soft"]
STARTS: tuple[Start, ...] = ("random", "mmse", "soft")
METHODS = (*STARTS, "sampler", "sphere")

# Each method has these columns, and one for its bit errors at each budget.
_TOTALS = ("ml", "steps", "predicted", "partial", "exhausted")
_FIRST_LAYOUT = Layout(
    "detection",
    parameters=("subcarriers", "modulation", "ebn0_db", "seed"),
    counts=(
        "frames",
        "bits",
        "mmse_errors",
        "ml_errors",
        *(f"{method}_{name}" for method in METHODS for name in (*_TOTALS, *BUDGETS)),
    ),
)


def _upgraded(row: dict[str, str]) -> dict[str, str]:
    """Version 1 names no release. Its nodes are another decoder's, so no run continues its rows."""
    return row | {"release": ""}


LAYOUT = replace(
    _FIRST_LAYOUT,
    version=2,
    parameters=(*_FIRST_LAYOUT.parameters, "release"),
    earlier=EarlierVersion(_FIRST_LAYOUT, _upgraded),
)

Frame = tuple[afdm.Link, np.ndarray, afdm.Channel]


class History(NamedTuple):
    """A method holds ``frames[i]`` from ``steps[i]`` on, and stops after ``counted`` of its own.

    It is ``partial`` if its list fell short of its first frame. The steps then include the
    ``predicted`` ones, and no improvement is seen before one that was listed.
    """

    steps: list[float]
    frames: list[np.ndarray]
    counted: float
    predicted: int = 0
    partial: bool = False
    exhausted: bool = False

    def at(self, budget: float) -> np.ndarray:
        """Return the frame that is held after this many steps."""
        reached = int(np.searchsorted(self.steps, budget, side="right"))
        return self.frames[reached - 1]


def by_gas(frame: Frame, noise: float, start: Start, rng: np.random.Generator) -> History:
    """Each rotation is a step, and so is each measurement, which is evaluated classically."""
    found = detection.detect(*frame, start=start, noise_variance=noise, seed=rng)
    (result,) = found.searches
    predicted = found.predicted_queries
    # The first measurement is the first frame, which every method gets for nothing.
    steps = [0.0]
    frames = [np.array(result.samples[0].bits)]
    if start == "random" and result.listing and predicted:
        # Hold the frame at which the list ends, since the search is predicted to have got there.
        listed, _ = detection.list_frames(*frame, result.listing.listed + 1)
        steps.append(predicted)
        frames.append(listed[-1])
    for (before, step), sample in zip(pairwise(result.trace), result.samples[1:], strict=False):
        if step.value != before.value:
            steps.append(predicted + step.queries + step.measurements - 1)
            frames.append(np.array(sample.bits))
    return History(
        steps,
        frames,
        counted=found.queries + found.measurements - 1,
        predicted=predicted,
        partial=predicted > 0,
        exhausted=found.exhausted,
    )


def by_sampling(
    frame: Frame, bias: np.ndarray, first: np.ndarray, rng: np.random.Generator
) -> History:
    """Draw frames from the bias and keep the best. A wait for a better one is geometric."""
    link, received, channel = frame
    error = received - link.propagate(link.modulate(first), channel)
    below = float(np.vdot(error, error).real) * (1 - _TIE)
    try:
        better, _ = detection.list_frames(*frame, _LONGEST_LIST, below=below)
    except gas.LimitError:
        return History([0.0], [first], counted=0, exhausted=True)

    cumulative_chances = np.where(better, bias, 1 - bias).prod(axis=1).cumsum()
    steps = [0.0]
    frames = [first]
    rank = len(better)  # How many frames beat the one that is held.
    while rank:
        chance = cumulative_chances[rank - 1]
        # This is `rng.geometric`, for waits that pass 2^63.
        failures = np.floor(rng.exponential() / -np.log1p(-chance))
        steps.append(steps[-1] + failures + 1)
        rank = int(cumulative_chances.searchsorted(rng.random() * chance))
        frames.append(better[rank])
    return History(steps, frames, counted=0, partial=len(better) == _LONGEST_LIST)


def by_sphere(frame: Frame, noise: float, first: np.ndarray) -> History:
    """Run the sphere decoder to its end, and at each budget of nodes that cuts it short."""
    link, received, channel = frame
    final = link.decide(received, channel, noise, "ml", max_nodes=_MAX_NODES)
    nodes = int(final.nodes)
    steps: list[float] = [0]
    frames = [first]
    for budget in BUDGETS[1:]:
        if budget < nodes:
            steps.append(budget)
            frames.append(link.decide(received, channel, noise, "ml", max_nodes=budget).bits)
    steps.append(nodes)
    frames.append(final.bits)
    return History(steps, frames, counted=nodes, exhausted=bool(final.exhausted))


def count(seed: int, start: int, stop: int) -> Counts:
    """Count frames ``start`` to ``stop`` − 1, in the columns of `LAYOUT`."""
    link = afdm.Link(SUBCARRIERS, MODULATION, max_doppler=_FADING.max_doppler)
    total: Counts = {}
    for index in range(start, stop):
        rng = np.random.default_rng(seed_of("detection", seed, index))
        total = add(total, _count_frame(link, rng))
    return total


def _count_frame(link: afdm.Link, rng: np.random.Generator) -> Counts:
    noise = link.noise_variance(EBN0_DB)
    sent = rng.integers(2, size=link.bits_per_frame)
    channel = _FADING.draw(seed=rng)
    received = link.propagate(link.modulate(sent), channel, noise, seed=rng)
    frame = (link, received, channel)
    mmse_bits = link.detect(received, channel, noise, "mmse")

    *gas_streams, sampler_stream = rng.spawn(len(STARTS) + 1)
    histories: dict[str, History] = {}
    for start, stream in zip(STARTS, gas_streams, strict=True):
        histories[start] = by_gas(frame, noise, start, stream)
    bias = detection.soft_bias(link, received, channel, noise)
    histories["sampler"] = by_sampling(frame, bias, mmse_bits, sampler_stream)
    histories["sphere"] = by_sphere(frame, noise, mmse_bits)
    ml_bits = histories["sphere"].frames[-1]

    counts: Counts = {
        "frames": 1,
        "bits": len(sent),
        "mmse_errors": (mmse_bits != sent).sum(),
        "ml_errors": (ml_bits != sent).sum(),
    }
    for method, history in histories.items():
        counts[f"{method}_ml"] = (history.at(BUDGETS[-1]) == ml_bits).all()
        counts[f"{method}_steps"] = history.counted
        counts[f"{method}_predicted"] = history.predicted
        counts[f"{method}_partial"] = history.partial
        counts[f"{method}_exhausted"] = history.exhausted
        for budget in BUDGETS:
            counts[f"{method}_{budget}"] = (history.at(budget) != sent).sum()
    return {name: int(value) for name, value in counts.items()}
