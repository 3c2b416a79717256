"""A solver's claims are checked against what is known. The false ones come from small scripts."""

import pytest
from encoded import encoding_of
from listing_cases import scripted_solver

import gas
from gas._cache import Cache
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.prover import Prover
from gas._listing.shortlist import ListingRequest
from gas._listing.solver_lister import list_by_solvers
from gas._listing.solvers.portfolio import Portfolio, installed_portfolio

# The candidates 00, 10, 01 and 11 cost 0, 1, 2 and 3, and the last is infeasible.
x = gas.binaries("x", 2)
TINY = gas.Problem(x[0] + 2 * x[1], constraints=[x[0] * x[1] <= 0], space="all")


def a_request():
    return ListingRequest(INFEASIBLE, seconds=60, memory=1 << 30, has_fallback=True)


def prover_with(*bodies):
    """Return a prover whose solvers run one after another, each when the one before has exited."""
    solvers = tuple(scripted_solver(f"solver {n}", body) for n, body in enumerate(bodies))
    return Prover(
        encoding_of(TINY, full_precision=True), a_request(), Portfolio(solvers, head_start=600)
    )


def sending(solutions, exhausted=True, bound=None):
    return f"send(Update(bytes({solutions}), {bound})); return Finished({exhausted})"


def test_an_infeasible_or_repeated_solution_is_not_listed():
    prover = prover_with(sending([0, 1, 1, 1, 0, 0, 1, 0, 0, 1]))
    assert prover.list_below(INFEASIBLE, max_solutions=10, deadline=60)
    assert prover.pool.rows.tolist() == [[0, 0], [1, 0], [0, 1]]


def test_a_list_that_lacks_what_another_solver_found_is_not_believed():
    unfinished = sending([1, 0], exhausted=False)
    lacking = sending([0, 0, 0, 1])
    honest = sending([0, 0, 1, 0, 0, 1])
    prover = prover_with(unfinished, lacking, honest)
    assert prover.list_below(INFEASIBLE, max_solutions=10, deadline=60)
    assert [answer.solver.name for answer in prover.answers] == ["solver 2"]


def test_if_every_claim_is_refuted_nothing_is_proven_but_the_solutions_are_kept():
    prover = prover_with(sending([1, 0], exhausted=False), sending([0, 1]))
    with pytest.raises(gas.BackendError, match="no solver could answer"):
        prover.list_below(INFEASIBLE, max_solutions=10, deadline=60)
    assert prover.pool.rows.tolist() == [[1, 0], [0, 1]]
    assert prover.complete_below == 0


def test_a_bound_past_a_solvers_own_optimum_does_not_claim_its_ties():
    prover = prover_with(sending([1, 0], bound=3))
    prover.optimise(LocalSearchTurns(encoding_of(TINY, full_precision=True), prover.request))
    assert prover.complete_below == prover.pool.best_cost == 1


def test_the_real_solvers_finish_a_list_that_a_liar_calls_empty():
    """A ring of 41 spins has one frustrated edge at best, in any of 41 places and 2 senses."""
    ring = gas.Polynomial({(i, (i + 1) % 41): 1 for i in range(41)}, spin=True)
    liar = scripted_solver("liar", "return Finished(exhausted=True)")
    liar = liar._replace(accepts=lambda subproblem: bool(subproblem.known))

    class LiarFirst(Portfolio):
        def after_win(self, winner, seconds, demote_losers):
            return self

    portfolio = LiarFirst((liar, *installed_portfolio().solvers), head_start=600)
    encoding = encoding_of(gas.Problem(ring), full_precision=True)
    shortlist = list_by_solvers(encoding, a_request(), Cache(), portfolio)
    assert [encoding.model.value(row) for row in shortlist.rows] == [-39] * 82
