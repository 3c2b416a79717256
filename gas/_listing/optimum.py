"""The optimum alone, as one would seek it with no search to simulate."""

from __future__ import annotations

from typing import NamedTuple

from gas._encoding.encoding import Encoding
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.prover import Prover
from gas._listing.shortlist import Request
from gas._listing.solver_lister import SOLVER
from gas._listing.solvers.race import NoAnswer
from gas._model.polynomials.objectives import Bits


class Optimum(NamedTuple):
    """What a classical method found, and what that took."""

    solver: str
    bits: Bits | None
    proven: bool
    steps: int | None
    seconds: float


def find_best(encoding: Encoding, request: Request) -> Optimum:
    """The seconds are the winning solver's own CPU time, without the start of its process."""
    inquiry, heuristic = Prover(encoding, request), LocalSearchTurns(encoding, request)
    try:
        inquiry.optimise(heuristic)
        inquiry.prove()
    except NoAnswer:
        heuristic.finish(inquiry, inquiry.whole)
    proven = inquiry.is_proven()
    if not proven or not inquiry.answers:
        return Optimum(SOLVER, inquiry.best, proven, None, request.spent())
    reports = [report for _, report in inquiry.answers]
    steps, seconds = sum(r.steps for r in reports), sum(r.seconds for r in reports)
    return Optimum(inquiry.answers[0][0].name, inquiry.best, True, steps, seconds)
