"""The searches on each instance, as tasks for a sweep."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import groupby

import gas
from benchmarks._queries.cases import Case
from benchmarks._queries.layout import LAYOUT
from benchmarks._queries.methods import SearchMethod
from benchmarks._queries.optimum import Optimum, check_scorable, natural, optimum_of
from benchmarks._sweep.task import Counts, Task, seed_of

_BATCH = 50


@dataclass(frozen=True)
class _Instance:
    """A case that is known by its content, so that an edited plugin is prepared afresh."""

    label: str
    fingerprint: str
    case: Case = field(compare=False)


def tasks_for(
    cases: Sequence[Case], methods: Sequence[SearchMethod], trials: int, seed: int
) -> Iterator[Task]:
    """An instance's tasks come together, so that a worker prepares it once."""
    for case in cases:
        problem = case.problem()
        check_scorable(case, problem)
        instance = _Instance(case.label, f"x{problem.fingerprint}", case)
        if case.number == 0:
            first = instance
        exhaustive = natural(case, problem).candidates
        for method in methods:
            candidates = problem.candidates
            if space := method.options.get("space"):
                candidates = gas.solve(problem, space=space, max_queries=0).candidates
            parameters = {
                "problem": case.label,
                "size": case.size,
                "candidates": candidates,
                "exhaustive": exhaustive,
                "schedule": method.name,
                "failure_probability": method.failure_probability,
                "seed": seed,
                "instance": instance.fingerprint,
                "release": gas.__version__,
                "instance_number": case.number,
                "first_instance": first.fingerprint,
                "schedule_code": method.code,
                "options": method.described_options,
            }
            content = [seed, case.size, candidates, method.name, " ".join(case.label.split())]
            entropy = seed_of(*content, *[case.number] * bool(case.number))
            yield Task(parameters, partial(_searches, instance, method, entropy), trials, _BATCH)


@lru_cache(maxsize=2)
def _prepared(instance: _Instance) -> tuple[gas.Problem, Optimum]:
    problem = instance.case.problem()
    return problem, optimum_of(instance.case, problem)


def _searches(
    instance: _Instance, method: SearchMethod, entropy: int, start: int, stop: int
) -> Counts:
    (problem, optimum), keywords = _prepared(instance), method.keywords()
    counts: Counts = dict.fromkeys(LAYOUT.counts, 0) | {name: [] for name in LAYOUT.lists}
    for trial in range(start, stop):
        try:
            result = gas.solve(problem, seed=seed_of(entropy, trial), **keywords)
        except gas.InputError as error:
            where = f"{instance.label} at size {instance.case.size}, schedule {method.name}"
            cause = str(error).partition("; the best value so far")[0]  # Of no use to a sweep.
            raise type(error)(f"{where}: {cause}") from error
        counts["trials"] += 1
        counts["queries"].append(result.queries)
        counts["measurements"].append(result.measurements)
        counts["predicted_queries"].append(
            result.listing.predicted_queries if result.listing else 0
        )
        counts["successes"] += optimum.is_met_by(result.value)
        steps = [step for step in result.trace if step.value is not None]
        if first := next((step for step in steps if optimum.is_met_by(step.value)), None):
            counts["queries_to_optimum"].append(first.queries)
            counts["measurements_to_optimum"].append(first.measurements)
        if trial == 0:
            counts["optima"], counts["sphere_nodes"] = optimum.count, optimum.sphere_nodes
            steps = [next(run) for _, run in groupby(steps, lambda step: step.value)] + steps[-1:]
            counts["trace_queries"] = [step.queries for step in steps]
            counts["trace_values"] = [float(step.value or 0) for step in steps]
    return counts
