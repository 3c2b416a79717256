"""GAS's row: simulated queries, the oracle's logical cost, and a predicted time."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from _gas_base.errors import LimitError
from gas._api.estimate import estimate
from gas._api.estimate_result import Estimate
from gas._api.hardware import Hardware
from gas._api.problem import Problem
from gas._api.solve import solve
from gas._comparison.options import CompareOptions
from gas._comparison.records import Method
from gas._comparison.surface_code import run_time
from gas._search.result import Result


class Pricing(NamedTuple):
    """The estimate of a search's gates, or None and the limit that was in the way."""

    estimate: Estimate | None
    why_not: str = ""


class Simulation(NamedTuple):
    """The simulated searches, or none and the limit that was in the way."""

    searches: list[Result]
    why_not: str = ""


def price(problem: Problem, options: CompareOptions) -> Pricing:
    try:
        estimated = estimate(
            problem,
            construction=options.construction,
            gap=options.gap,
            schedule=options.schedule,
            failure_probability=options.failure_probability,
            space=options.space,
            bias=options.bias,
            resolution=options.resolution,
        )
    except LimitError as error:
        return Pricing(None, why_not=error.reason)
    return Pricing(estimated)


def simulate(problem: Problem, options: CompareOptions) -> Simulation:
    rng = np.random.default_rng(options.seed)
    searches = []
    for _ in range(options.trials):
        try:
            search = solve(
                problem,
                seed=rng,
                time_limit=options.listing_seconds,
                progress=options.progress,
                schedule=options.schedule,
                failure_probability=options.failure_probability,
                space=options.space,
                bias=options.bias,
                resolution=options.resolution,
            )
        except LimitError as error:
            return Simulation([], why_not=error.reason)
        searches.append(search)
    return Simulation(searches)


def gas_row(
    problem: Problem, simulation: Simulation, pricing: Pricing, hardware: Hardware
) -> Method:
    """Price the mean of the simulated searches, or else the search that is predicted."""
    searches = simulation.searches
    estimated = pricing.estimate
    steps, predicted_steps = _steps(searches, estimated)
    values = [search.value for search in searches if search.value is not None]
    best_of = max if problem.maximize else min
    row = Method(
        method="gas",
        name="GAS",
        value=best_of(values, default=None),
        finished=bool(searches),
        steps=steps,
        predicted_steps=predicted_steps,
        seconds=None,
        measured=False,
        note=_note(simulation, pricing),
    )
    if estimated is None:
        return row
    # The estimate's totals are for its own number of queries, so they are scaled to the row's.
    scale: float = 1
    if steps is not None and 0 < estimated.queries < math.inf:
        scale = steps / estimated.queries
    return replace(
        row,
        seconds=scale * run_time(hardware, estimated, problem.size),
        qubits=estimated.qubits,
        toffolis=scale * estimated.total_toffoli,
        t_gates=scale * estimated.total_t,
    )


def _steps(searches: list[Result], estimated: Estimate | None) -> tuple[int | None, int]:
    """Return a search's Grover rotations, or None if unknown, and how many are predicted."""
    if searches:
        skipped = sum(search.listing.predicted_queries for search in searches if search.listing)
        predicted = skipped // len(searches)
        simulated = sum(search.queries for search in searches) // len(searches)
        return predicted + simulated, predicted
    if estimated is not None and math.isfinite(estimated.queries):
        predicted = round(estimated.queries)
        return predicted, predicted
    return None, 0


def _note(simulation: Simulation, pricing: Pricing) -> str:
    notes = []
    if not simulation.searches:
        notes.append(f"No search was simulated, so one optimum is assumed ({simulation.why_not}).")
    if pricing.estimate is None:
        notes.append(f"The oracle was not priced ({pricing.why_not}).")
    if simulation.searches:
        notes.extend(simulation.searches[0].notes)
    if pricing.estimate is not None and pricing.estimate.rounding_gap:
        notes.append(f"The priced oracle's rounding may cost {pricing.estimate.rounding_gap:.2g}.")
    return " ".join(notes)
