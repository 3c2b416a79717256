"""The problem instances that are measured, and the trials on each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import gas
from _gas_commands import flags
from benchmarks._sweep.store import Layout
from benchmarks._sweep.task import Counts, Task, seed_of
from gas._plugins import loading

LAYOUT = Layout(
    "query-counts",
    parameters=(
        "problem",
        "size",
        "candidates",
        "exhaustive",
        "schedule",
        "failure_probability",
        "seed",
        "instance",
        "release",
    ),
    counts=("trials", "successes", "optima", "sphere_nodes"),
    lists=(
        "queries_to_optimum",
        "measurements_to_optimum",
        "queries",
        "measurements",
        "trace_queries",
        "trace_values",
    ),
)
DEFAULT_SIZES = {"codebook": (2, 4, 8), "detection": (2, 4, 6, 8, 10)}
_PLUGIN_SIZES = (6, 8, 10, 12, 14, 16)
_DETECTION_SIZES = {
    "bpsk": (4, 8, 12, 16, 20),
    "qpsk": (2, 4, 6, 8, 10),
    "16qam": (2, 3, 4, 5),
    "64qam": (2, 3, 4),
}
_BATCH = 50


@dataclass(frozen=True)
class Case:
    """A plugin's instance. It holds only names and plain values, so any worker can build it."""

    label: str
    plugin: str
    size: int
    arguments: tuple[tuple[str, Any], ...]

    def __hash__(self) -> int:
        return hash((self.plugin, repr(self.arguments)))

    def problem(self, **changes: Any) -> gas.Problem:
        return gas.plugins.build(self.plugin, **dict(self.arguments) | changes)


def cases_of(
    label: str, plugin: str, vary: str, sizes: Any, arguments: dict[str, Any], seed: int
) -> list[Case]:
    fixed = flags.with_seed(loading.load(plugin), arguments, seed)
    chosen = sizes or DEFAULT_SIZES.get(plugin, _PLUGIN_SIZES)
    return [
        Case(label, plugin, size, (*fixed.items(), (vary, size))) for size in dict.fromkeys(chosen)
    ]


def paper_cases(seed: int) -> list[Case]:
    """Detection with each constellation, and the N = 4 codebook in each formulation."""
    cases = []
    for modulation, sizes in _DETECTION_SIZES.items():
        label = f"detection {modulation}"
        cases += cases_of(label, "detection", "size", sizes, {"modulation": modulation}, seed)
    for name in ("bottleneck", "ranks", "penalty"):
        arguments = {"formulation": name}
        cases += cases_of(f"codebook {name}", "codebook", "codewords", None, arguments, seed)
    return cases


def task_for(case: Case, schedule: str, failure_probability: float, trials: int, seed: int) -> Task:
    problem = case.problem()
    instance = problem.fingerprint
    parameters = {
        "problem": case.label,
        "size": case.size,
        "candidates": problem.candidates,
        "exhaustive": _natural(case, problem).candidates,
        "schedule": schedule,
        "failure_probability": failure_probability,
        "seed": seed,
        "instance": f"x{instance}",
        "release": gas.__version__,
    }
    entropy = seed_of(seed, case.size, problem.candidates, schedule, case.label)
    work = partial(_trials, case, schedule, failure_probability, entropy)
    return Task(parameters, work, trials, _BATCH)


def _natural(case: Case, problem: gas.Problem) -> gas.Problem:
    """Return the problem that exhaustive search would take on. It has no use for a penalty."""
    penalised = dict(case.arguments).get("formulation") == "penalty"
    if penalised and case.plugin in ("codebook", "dispersion"):
        return case.problem(formulation="ranks")
    return problem


@lru_cache(maxsize=2)
def _prepared(case: Case) -> tuple[gas.Problem, gas.Result, int]:
    problem = case.problem()
    truth = gas.exhaustive(problem)
    natural = _natural(case, problem)
    return problem, truth, (truth if natural is problem else gas.exhaustive(natural)).optima or 0


def _trials(
    case: Case, schedule: str, failure_probability: float, entropy: int, start: int, stop: int
) -> Counts:
    """The optimum is used to score each finished search, and is never shown to it."""
    problem, truth, optima = _prepared(case)
    counts: Counts = dict.fromkeys(LAYOUT.counts, 0) | {name: [] for name in LAYOUT.lists}
    for trial in range(start, stop):
        result = gas.solve(
            problem,
            schedule=schedule,
            failure_probability=failure_probability,
            seed=seed_of(entropy, trial),
        )
        counts["trials"] += 1
        counts["queries"].append(result.queries)
        counts["measurements"].append(result.measurements)
        first = next((step for step in result.trace if _is_optimal(step.value, truth)), None)
        counts["successes"] += first is not None
        if first is not None and truth.value is not None:
            counts["queries_to_optimum"].append(first.queries)
            counts["measurements_to_optimum"].append(first.measurements)
        if trial == 0:
            steps = [step for step in result.trace if step.value is not None]
            counts["optima"] = optima
            counts["trace_queries"] = [step.queries for step in steps]
            counts["trace_values"] = [float(step.value or 0) for step in steps]
    if case.plugin == "detection" and start == 0:
        counts["sphere_nodes"] = _sphere_nodes(case)
    return counts


def _is_optimal(value: float | None, truth: gas.Result) -> bool:
    if value is None or truth.value is None:
        return value is truth.value
    return math.isclose(value, truth.value, rel_tol=1e-14, abs_tol=truth.rounding_gap)


def _sphere_nodes(case: Case) -> int:
    from problems._frames import draw_frame

    link, received, channel, noise = draw_frame(**dict(case.arguments))
    return int(link.decide(received, channel, noise, "ml").nodes)
