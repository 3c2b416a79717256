"""An instance's true optimum, which scores each finished search and is never shown to it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import gas
from benchmarks._queries.cases import Case

ENUMERATION_LIMIT_BITS = 36
"""Derived: `gas.exhaustive` takes at most 2^36 candidates."""

# From this many candidates, the sphere decoder gives a frame's optimum in place of a pass.
# Arbitrary.
_DECODED_FROM = 2**26
# Values this close, relative to their size, are equal. Arbitrary: some tens of roundings.
_RELATIVE_TOLERANCE = 1e-14


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """What a search is scored against.

    Attributes:
        value: The best value, or None if no candidate is feasible.
        gap: How far rounding may have moved it.
        count: How many of exhaustive search's candidates have it.
        sphere_nodes: For detection, the sphere decoder's nodes; otherwise 0.
    """

    value: float | None
    gap: float
    count: int
    sphere_nodes: int

    def is_met_by(self, value: float | None) -> bool:
        if value is None or self.value is None:
            return value is self.value
        return math.isclose(value, self.value, rel_tol=_RELATIVE_TOLERANCE, abs_tol=self.gap)


def check_scorable(case: Case, problem: gas.Problem) -> None:
    if case.source != "detection" and problem.candidates > 2**ENUMERATION_LIMIT_BITS:
        raise gas.LimitError(
            f"{case.label} at size {case.size} has 2^{math.log2(problem.candidates):.1f} "
            "candidates, and searches are scored by exhaustive search, whose limit is "
            f"2^{ENUMERATION_LIMIT_BITS}",
            advice="use smaller sizes, or gas run for one search",
        )


def without_penalty(case: Case, problem: gas.Problem) -> gas.Problem:
    """Return the problem that exhaustive search would take on. It has no use for a penalty."""
    if case.source in ("codebook", "dispersion") and case.arguments.get("formulation") == "penalty":
        return case.problem(formulation="ranks")
    return problem


def optimum_of(case: Case, problem: gas.Problem) -> Optimum:
    if case.source == "detection":
        return _of_frame(case, problem)
    return _by_exhaustive_search(case, problem, sphere_nodes=0)


def _of_frame(case: Case, problem: gas.Problem) -> Optimum:
    from problems.detection import draw_frame

    link, received, channel, noise = draw_frame(**case.arguments)
    decision = link.decide(received, channel, noise, "ml")
    nodes = int(decision.nodes)
    if problem.candidates < _DECODED_FROM:
        return _by_exhaustive_search(case, problem, sphere_nodes=nodes)
    if decision.exhausted:
        raise gas.LimitError(
            f"{case.label} at size {case.size}: the sphere decoder gave up after "
            f"{nodes:,} nodes, so there is no optimum to score by",
            advice="use smaller sizes",
        )
    # Under Gaussian noise, two different signals tie with probability 0.
    return Optimum(value=problem.evaluate(decision.bits), gap=0.0, count=1, sphere_nodes=nodes)


def _by_exhaustive_search(case: Case, problem: gas.Problem, sphere_nodes: int) -> Optimum:
    result = gas.exhaustive(problem)
    unpenalised = without_penalty(case, problem)
    optima = result.optima if unpenalised is problem else gas.exhaustive(unpenalised).optima
    return Optimum(
        value=result.value, gap=result.rounding_gap, count=optima or 0, sphere_nodes=sphere_nodes
    )
