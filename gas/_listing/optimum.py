"""The optimum alone, as one would seek it with no search to simulate."""

from __future__ import annotations

from typing import NamedTuple

from gas._encoding.encoding import Encoding
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.prover import Prover
from gas._listing.shortlist import ListingRequest
from gas._listing.solver_lister import SOLVER_NAME
from gas._listing.solvers.portfolio import installed_portfolio
from gas._listing.solvers.race import NoAnswer
from gas._model.polynomials.candidates import Bits


class Optimum(NamedTuple):
    """What a classical method found, and what that took."""

    solver: str
    bits: Bits | None
    proven: bool
    steps: int | None
    seconds: float


def find_optimum(encoding: Encoding, request: ListingRequest) -> Optimum:
    """Return the best candidate that the general solvers and the local search find.

    With a solver's proof, the seconds are the winners' own CPU time, without the start of their
    processes. Otherwise they are the time on the clock.
    """
    prover = Prover(encoding, request, installed_portfolio())
    local_search = LocalSearchTurns(encoding, request)
    try:
        prover.optimise(local_search)
        prover.prove()
    except NoAnswer:
        local_search.finish(prover.pool, bound=prover.complete_below)

    best = prover.pool.best
    proven = prover.is_proven()
    if not proven or not prover.answers:
        return Optimum(SOLVER_NAME, best, proven, steps=None, seconds=request.elapsed())
    return Optimum(
        prover.answers[0].solver.name,
        best,
        proven=True,
        steps=sum(answer.finished.steps for answer in prover.answers),
        seconds=sum(answer.finished.seconds for answer in prover.answers),
    )
