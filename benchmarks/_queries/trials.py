"""The searches on each instance, as tasks for a sweep."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial

import gas
from _gas_base.errors import InputError, amended
from benchmarks._queries.cases import Case
from benchmarks._queries.layout import LAYOUT
from benchmarks._queries.methods import SearchMethod
from benchmarks._queries.optimum import Optimum, check_scorable, optimum_of, without_penalty
from benchmarks._sweep.task import Counts, Task, as_logged, seed_of

# The searches in a batch, and so in a row of the log. Arbitrary.
_BATCH = 50
# The instances that a worker keeps prepared. Arbitrary: tasks come instance by instance.
_PREPARED_INSTANCES = 2


@dataclass(frozen=True)
class _Instance:
    """A case that is known by its content, so that an edited plugin is prepared afresh."""

    label: str
    fingerprint: str
    case: Case = field(compare=False)


def tasks_for(
    cases: Sequence[Case], methods: Sequence[SearchMethod], trials: int, seed: int
) -> Iterator[Task]:
    """Yield a task for each case and method.

    An instance's tasks come together, so that a worker prepares it once.
    """
    for case in cases:
        problem = case.problem()
        check_scorable(case, problem)
        instance = _Instance(case.label, f"x{problem.fingerprint}", case)
        if case.number == 0:
            first_of_size = instance
        exhaustive_candidates = without_penalty(case, problem).candidates
        for method in methods:
            candidates = _searched_candidates(problem, method)
            parameters = {
                "problem": case.label,
                "size": case.size,
                "candidates": candidates,
                "exhaustive": exhaustive_candidates,
                "schedule": method.name,
                "failure_probability": method.failure_probability,
                "seed": seed,
                "instance": instance.fingerprint,
                "release": gas.__version__,
                "instance_number": case.number,
                "first_instance": first_of_size.fingerprint,
                "schedule_code": method.digest,
                "options": method.described_options,
            }
            task_seed = _task_seed(seed, case, method, candidates)
            work = partial(_count_searches, instance, method, task_seed)
            yield Task(parameters, work, total=trials, batch=_BATCH)


def _searched_candidates(problem: gas.Problem, method: SearchMethod) -> int:
    space = method.options.get("space")
    if not space:
        return problem.candidates
    return gas.solve(problem, space=space, max_queries=0).candidates


def _task_seed(seed: int, case: Case, method: SearchMethod, candidates: int) -> int:
    content = [seed, case.size, candidates, method.name, as_logged(case.label)]
    if case.number > 0:  # Logs of version 1 have only first instances, seeded without a number.
        content.append(case.number)
    return seed_of(*content)


@lru_cache(maxsize=_PREPARED_INSTANCES)
def _prepared(instance: _Instance) -> tuple[gas.Problem, Optimum]:
    problem = instance.case.problem()
    return problem, optimum_of(instance.case, problem)


def _count_searches(
    instance: _Instance, method: SearchMethod, task_seed: int, start: int, stop: int
) -> Counts:
    """Run trials ``start`` to ``stop`` − 1, and count them in the columns of `LAYOUT`."""
    problem, optimum = _prepared(instance)
    keywords = method.keywords()
    counts: Counts = dict.fromkeys(LAYOUT.counts, 0)
    counts |= {name: [] for name in LAYOUT.lists}
    for trial in range(start, stop):
        try:
            result = gas.solve(problem, seed=seed_of(task_seed, trial), **keywords)
        except InputError as error:
            error.result = None  # One search's best value so far is of no use to a sweep.
            place = f"{instance.label} at size {instance.case.size}, schedule {method.name}"
            amended(error, place=place)
            raise
        _add_search(counts, result, optimum)
        if trial == 0:
            # Batches are added up, so what belongs to the task goes into only the first.
            counts["optima"] = optimum.count
            counts["sphere_nodes"] = optimum.sphere_nodes
            trace = _improvements_and_end(result)
            counts["trace_queries"] = [step.queries for step in trace]
            counts["trace_values"] = [float(step.value or 0) for step in trace]
    return counts


def _add_search(counts: Counts, result: gas.Result, optimum: Optimum) -> None:
    counts["trials"] += 1
    if optimum.is_met_by(result.value):
        counts["successes"] += 1
    counts["queries"].append(result.queries)
    counts["measurements"].append(result.measurements)
    counts["predicted_queries"].append(result.listing.predicted_queries if result.listing else 0)
    for step in result.trace:
        if step.value is not None and optimum.is_met_by(step.value):
            counts["queries_to_optimum"].append(step.queries)
            counts["measurements_to_optimum"].append(step.measurements)
            break


def _improvements_and_end(result: gas.Result) -> list[gas.Step]:
    """Shorten a trace, since all of a long one could outgrow what a CSV reader takes in a cell."""
    feasible = [step for step in result.trace if step.value is not None]
    improvements: list[gas.Step] = []
    for step in feasible:
        if not improvements or step.value != improvements[-1].value:
            improvements.append(step)
    return improvements + feasible[-1:]
