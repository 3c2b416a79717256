"""GAS's row: simulated queries, the oracle's logical cost, and a predicted time."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from _gas_base.errors import LimitError
from gas._api.estimate import estimate
from gas._api.estimate_result import Estimate
from gas._api.hardware import Hardware
from gas._api.problem import Problem
from gas._api.solve import solve
from gas._comparison.records import Method
from gas._search.result import Result

_THRESHOLD, _PREFACTOR = 0.01, 0.03
_GATES_PER_ROUND = 5
_CYCLES_PER_TOFFOLI = 3


def run_time(hardware: Hardware, found: Estimate, size: int) -> float:
    """Return a whole search's seconds, by the closed form of the model that qdk evaluates.

    Each T gate and measurement takes a logical cycle, and each Toffoli three. A cycle is d rounds
    of the code, where d is the least distance that keeps the search within its error budget.
    """
    cycles = found.measurements * size
    for counts, times in (
        (found.rotation, found.queries),
        (found.preparation, found.measurements - 1),
    ):
        t_gates = counts.eighth_turns + found.t_per_rotation * counts.synthesised
        if each := _CYCLES_PER_TOFFOLI * counts.toffoli + counts.undone_ands + t_gates:
            cycles += each * times
    if not 0 < cycles < math.inf:
        return cycles
    patches = 2 * found.qubits + math.ceil(math.sqrt(8 * found.qubits)) + 1
    allowed = math.log(hardware.error_budget / _PREFACTOR / patches) - math.log(cycles)
    distance = max(3, 2 * math.ceil(allowed / math.log(hardware.error_rate / _THRESHOLD)) - 1)
    return cycles * distance * (_GATES_PER_ROUND * hardware.gate_time + hardware.measurement_time)


def priced(problem: Problem, **options: Any) -> Estimate | str:
    """Return the estimate, or why there is none."""
    try:
        return estimate(problem, **options)
    except LimitError as error:
        return str(error).partition("; ")[0]


def simulated(
    problem: Problem, trials: int, seed: int | None, **options: Any
) -> list[Result] | str:
    """Return the searches' results, or why there are none."""
    rng = np.random.default_rng(seed)
    try:
        return [solve(problem, seed=rng, **options) for _ in range(trials)]
    except LimitError as error:
        return str(error).partition("; ")[0]


def by_gas(
    problem: Problem, searches: list[Result] | str, pricing: Estimate | str, hardware: Hardware
) -> Method:
    """Price the mean of some simulated searches, or else the search that is predicted."""
    results = [] if isinstance(searches, str) else searches
    found = None if isinstance(pricing, str) else pricing
    notes = [] if results else [f"No search was simulated, so one optimum is assumed ({searches})."]
    notes += [] if found else [f"The oracle was not priced ({pricing})."]
    steps, predicted = None, 0
    if results:
        skipped = sum(result.listing.predicted_queries for result in results if result.listing)
        predicted = skipped // len(results)
        steps = predicted + sum(result.queries for result in results) // len(results)
        notes += results[0].notes
    elif found and math.isfinite(found.queries):
        steps = predicted = round(found.queries)
    costs: dict[str, Any] = {"seconds": None}
    if found:
        share = steps / found.queries if steps is not None and 0 < found.queries < math.inf else 1
        costs = {
            "seconds": share * run_time(hardware, found, problem.size),
            "qubits": found.qubits,
            "toffolis": share * found.total_toffoli,
            "t_gates": share * found.total_t,
        }
        if found.rounding_gap:
            notes.append(f"The priced oracle's rounding may cost {found.rounding_gap:.2g}.")
    values = [result.value for result in results if result.value is not None]
    return Method(
        method="gas",
        name="GAS",
        value=(max if problem.maximize else min)(values, default=None),
        finished=bool(results),
        steps=steps,
        predicted_steps=predicted,
        measured=False,
        note=" ".join(notes),
        **costs,
    )
