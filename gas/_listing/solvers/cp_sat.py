"""The CP-SAT process. It takes every subproblem, and lists in one of two modes.

"enumeration" is quick for each solution, but has no objective to steer its bounds by. "exclusion"
optimises again and again without the solutions that are known, and so is quick to prove that there
are no more.
"""

from __future__ import annotations

import math
import sys
import time
from functools import partial
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import (
    CpSatHelper,
    CpSolverStatus,
    SatParameters,
    SolutionCallback,
    SolveWrapper,
)

from gas._listing.solvers.child import serve
from gas._listing.solvers.cp_sat_model import Model
from gas._listing.solvers.messages import Finished, Send, Subproblem, Update
from gas._listing.solvers.program import constrained_below, rounded, without_costly_terms

# An empty answer is checked for as long as it took, but for at least this many seconds. Arbitrary.
# To demand a second proof would lose the models that only presolve can refute.
_SHORTEST_CHECK = 1.0
# From sat_parameters.proto: 0 uses no linear relaxation, and 2 relaxes every constraint.
_LINEARIZATION_LEVELS = {"enumeration": 0, "exclusion": 2}


class _Outcome(NamedTuple):
    exhausted: bool
    solutions: set[bytes]


class _Collector(SolutionCallback):
    """Sends each solution as CP-SAT meets it, and stops the search once there are enough."""

    def __init__(self, size: int, send: Send, max_solutions: float) -> None:
        super().__init__()
        self._size = size
        self._send = send
        self._max_solutions = max_solutions
        self.solutions: set[bytes] = set()

    def OnSolutionCallback(self) -> None:
        values = list(self.Response().solution)
        solution = bytes(values[: self._size])
        self.solutions.add(solution)
        self._send(Update(solution))
        if len(self.solutions) >= self._max_solutions:
            self.StopSearch()


class _Session:
    """One subproblem's model, which is solved as often as it is changed."""

    def __init__(self, mode: str, subproblem: Subproblem, send: Send) -> None:
        self._size = subproblem.program.size
        self._send = send
        self._deadline = time.monotonic() + subproblem.seconds
        program = without_costly_terms(subproblem.lifted or subproblem.program, subproblem.level)
        self._costs = rounded(program.objectives)
        self._model = Model(constrained_below(program, subproblem.level))
        self._parameters = SatParameters()
        self._parameters.num_workers = 1
        self._parameters.linearization_level = _LINEARIZATION_LEVELS[mode]
        self._last_seconds = 0.0
        self._last_cost = 0
        self.branches = 0

    def optimise(self) -> _Outcome:
        self._model.minimise(self._costs.objectives)
        outcome = self._solve(send_bounds=True)
        if outcome.exhausted and outcome.solutions:
            self._send_bound(self._last_cost)
        return outcome

    def list_by_enumeration(self, max_solutions: int) -> _Outcome:
        self._parameters.enumerate_all_solutions = True
        self._parameters.cp_model_presolve = False
        return self._solve(max_solutions=max_solutions)

    def list_by_exclusion(self, known: tuple[bytes, ...], max_solutions: int) -> _Outcome:
        """Exclude what is found and optimise again. Each optimum bounds all that is left."""
        self._send(Update(b"".join(known)))
        self._model.minimise(self._costs.objectives)
        found = set(known)
        newest = set(known)
        while len(found) < max_solutions:
            for solution in newest:
                self._model.exclude(solution)
            exhausted, newest = self._solve()
            found |= newest
            if not exhausted or not newest:
                return _Outcome(exhausted, found)
            self._send_bound(self._last_cost)
        return _Outcome(exhausted=False, solutions=found)

    def confirm_empty(self) -> None:
        """Look again for a while, with presolve the other way and another seed."""
        parameters = SatParameters()
        parameters.num_workers = 1
        parameters.random_seed = self._parameters.random_seed + 1
        parameters.cp_model_presolve = not self._parameters.cp_model_presolve
        parameters.stop_after_first_solution = True
        parameters.max_time_in_seconds = max(_SHORTEST_CHECK, self._last_seconds)
        solver = SolveWrapper()
        solver.set_parameters(parameters)
        status = solver.solve(self._model.proto).status
        if status in (CpSolverStatus.FEASIBLE, CpSolverStatus.OPTIMAL):
            raise ArithmeticError("it first found no solution, and then found one")

    def _solve(self, max_solutions: float = math.inf, send_bounds: bool = False) -> _Outcome:
        """Run CP-SAT once on the model as it stands."""
        self._parameters.max_time_in_seconds = max(0.0, self._deadline - time.monotonic())
        collector = _Collector(self._size, self._send, max_solutions)
        solver = SolveWrapper()
        solver.set_parameters(self._parameters)
        solver.add_solution_callback(collector)
        if send_bounds:
            solver.add_best_bound_callback(self._send_bound)
        response = solver.solve(self._model.proto)
        solver.clear_solution_callback(collector)
        if response.status == CpSolverStatus.MODEL_INVALID:
            raise ValueError(CpSatHelper.validate_model(self._model.proto))

        self.branches += response.num_branches
        self._last_seconds = response.wall_time
        ended = response.status in (CpSolverStatus.OPTIMAL, CpSolverStatus.INFEASIBLE)
        if response.status == CpSolverStatus.OPTIMAL:
            self._last_cost = round(response.objective_value)
        exhausted = ended and len(collector.solutions) < max_solutions
        return _Outcome(exhausted, collector.solutions)

    def _send_bound(self, rounded_cost: float) -> None:
        self._send(Update(bound=self._costs.exact_bound(math.floor(rounded_cost))))


def solve(mode: str, subproblem: Subproblem, send: Send) -> Finished:
    session = _Session(mode, subproblem, send)
    if subproblem.max_solutions is None:
        outcome = session.optimise()
    elif mode == "enumeration":
        outcome = session.list_by_enumeration(subproblem.max_solutions)
    else:
        outcome = session.list_by_exclusion(subproblem.known, subproblem.max_solutions)
    if outcome.exhausted and not outcome.solutions:
        session.confirm_empty()
    return Finished(outcome.exhausted, steps=session.branches)


if __name__ == "__main__":
    serve(partial(solve, sys.argv[1]))
