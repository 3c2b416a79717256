"""An instance's true optimum, which scores each finished search and is never shown to it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import gas
from benchmarks._queries.cases import Case

_MOST_ENUMERATED = 2**36
_DECODED_FROM = 2**26


@dataclass(frozen=True)
class Optimum:
    """The best ``value``, and how many of exhaustive search's candidates have it."""

    value: float | None
    gap: float
    count: int
    sphere_nodes: int

    def is_met_by(self, value: float | None) -> bool:
        if value is None or self.value is None:
            return value is self.value
        return math.isclose(value, self.value, rel_tol=1e-14, abs_tol=self.gap)


def check_scorable(case: Case, problem: gas.Problem) -> None:
    if case.source != "detection" and problem.candidates > _MOST_ENUMERATED:
        raise gas.LimitError(
            f"{case.label} at size {case.size} has 2^{math.log2(problem.candidates):.1f} "
            "candidates, and searches are scored by exhaustive search, whose limit is 2^36; "
            "use smaller sizes, or gas run for one search"
        )


def natural(case: Case, problem: gas.Problem) -> gas.Problem:
    """Return the problem that exhaustive search would take on. It has no use for a penalty."""
    if case.arguments.get("formulation") == "penalty" and case.source in ("codebook", "dispersion"):
        return case.problem(formulation="ranks")
    return problem


def optimum_of(case: Case, problem: gas.Problem) -> Optimum:
    nodes = 0
    if case.source == "detection":
        from problems.detection import draw_frame

        link, received, channel, noise = draw_frame(**case.arguments)
        decision = link.decide(received, channel, noise, "ml")
        nodes = int(decision.nodes)
        if problem.candidates >= _DECODED_FROM:
            if decision.exhausted:
                raise gas.LimitError(
                    f"{case.label} at size {case.size}: the sphere decoder gave up after "
                    f"{nodes:,} nodes, so there is no optimum to score by; use smaller sizes"
                )
            # Under Gaussian noise, two different signals tie with probability 0.
            return Optimum(problem.evaluate(decision.bits), 0.0, 1, nodes)
    found, plain = gas.exhaustive(problem), natural(case, problem)
    count = (found if plain is problem else gas.exhaustive(plain)).optima or 0
    return Optimum(found.value, found.rounding_gap, count, nodes)
