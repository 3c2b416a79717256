"""One frame, detected by each method: which frame it holds after each number of steps."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

import afdm
import gas
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import Counts, add, seed_of
from problems import detection

SUBCARRIERS, MODULATION, EBN0_DB = 32, "qpsk", 10.0
BUDGETS = [0, *(round(10 ** (third / 3)) for third in range(1, 34))]
Start = Literal["random", "mmse", "soft"]
STARTS: tuple[Start, ...] = ("random", "mmse", "soft")
METHODS = (*STARTS, "sampler", "sphere")
_TOTALS = ("ml", "steps", "predicted", "partial", "exhausted")
LAYOUT = Layout(
    "detection",
    ("subcarriers", "modulation", "ebn0_db", "seed"),
    (
        "frames",
        "bits",
        "mmse_errors",
        "ml_errors",
        *(f"{method}_{name}" for method in METHODS for name in (*_TOTALS, *BUDGETS)),
    ),
)

_LISTED = 1 << 15
_MAX_NODES = 10**9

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
        return self.frames[int(np.searchsorted(self.steps, budget, side="right")) - 1]


def by_gas(frame: Frame, noise: float, start: Start, rng: np.random.Generator) -> History:
    """Each rotation is a step, and so is each measurement, which is evaluated classically."""
    found = detection.detect(*frame, start=start, noise_variance=noise, seed=rng)
    (result,), predicted = found.searches, found.predicted_queries
    steps, frames = [0.0], [np.array(result.samples[0].bits)]
    if start == "random" and result.listing and predicted:
        # Hold the frame at which the list ends, since the search is predicted to have got there.
        steps.append(predicted)
        frames.append(detection.list_frames(*frame, result.listing.listed + 1)[0][-1])
    for before, step, sample in zip(
        result.trace, result.trace[1:], result.samples[1:], strict=False
    ):
        if step.value != before.value:
            steps.append(predicted + step.queries + step.measurements - 1)
            frames.append(np.array(sample.bits))
    counted = found.queries + found.measurements - 1
    return History(steps, frames, counted, predicted, predicted > 0, found.exhausted)


def by_sampling(
    frame: Frame, bias: np.ndarray, first: np.ndarray, rng: np.random.Generator
) -> History:
    """Draw frames from the bias and keep the best. A wait for a better one is geometric."""
    link, received, channel = frame
    misfit = received - link.propagate(link.modulate(first), channel)
    below = float(np.vdot(misfit, misfit).real) * (1 - 1e-9)
    try:
        better, _ = detection.list_frames(*frame, _LISTED, below=below)
    except gas.LimitError:
        return History([0.0], [first], 0, exhausted=True)
    weights = np.where(better, bias, 1 - bias).prod(axis=1).cumsum()
    steps, frames, rank = [0.0], [first], len(better)
    while rank:
        # This is `rng.geometric`, for waits that pass 2^63.
        steps.append(steps[-1] + np.floor(rng.exponential() / -np.log1p(-weights[rank - 1])) + 1)
        rank = int(weights.searchsorted(rng.random() * weights[rank - 1]))
        frames.append(better[rank])
    return History(steps, frames, 0, partial=len(better) == _LISTED)


def by_sphere(frame: Frame, noise: float, first: np.ndarray) -> History:
    """Run the sphere decoder at each budget of nodes that cuts it short."""
    link, seen = frame[0], (*frame[1:], noise)
    bits, nodes, exhausted = link.decide(*seen, "ml", max_nodes=_MAX_NODES)
    short = [budget for budget in BUDGETS[1:] if budget < nodes]
    held = [link.decide(*seen, "ml", max_nodes=budget).bits for budget in short]
    steps: list[float] = [0, *short, int(nodes)]
    return History(steps, [first, *held, bits], int(nodes), exhausted=bool(exhausted))


def count(seed: int, start: int, stop: int) -> Counts:
    """Count frames ``start`` to ``stop`` − 1, in the columns of `LAYOUT`."""
    link = afdm.Link(SUBCARRIERS, MODULATION, max_doppler=3)
    noise = link.noise_variance(EBN0_DB)
    total: Counts = {}
    for index in range(start, stop):
        rng = np.random.default_rng(seed_of("detection", seed, index))
        sent = rng.integers(2, size=link.bits_per_frame)
        channel = afdm.Fading(paths=3, max_delay=3, max_doppler=3).draw(seed=rng)
        received = link.propagate(link.modulate(sent), channel, noise, seed=rng)
        frame, first = (link, received, channel), link.detect(received, channel, noise, "mmse")
        *streams, last = rng.spawn(len(STARTS) + 1)
        histories = [by_gas(frame, noise, *pair) for pair in zip(STARTS, streams, strict=True)]
        histories.append(by_sampling(frame, detection.soft_bias(*frame, noise), first, last))
        histories.append(by_sphere(frame, noise, first))
        total = add(total, _counts(sent, first, histories))
    return total


def _counts(sent: np.ndarray, first: np.ndarray, histories: list[History]) -> Counts:
    best = histories[-1].frames[-1]
    counts: Counts = {"frames": 1, "bits": len(sent)}
    counts |= {"mmse_errors": (first != sent).sum(), "ml_errors": (best != sent).sum()}
    for method, history in zip(METHODS, histories, strict=True):
        totals = (history.at(BUDGETS[-1]) == best).all(), *history[2:]
        counts |= {f"{method}_{name}": value for name, value in zip(_TOTALS, totals, strict=True)}
        counts |= {f"{method}_{b}": (history.at(b) != sent).sum() for b in BUDGETS}
    return {name: int(value) for name, value in counts.items()}
