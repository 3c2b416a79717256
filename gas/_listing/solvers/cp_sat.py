"""CP-SAT answers every question, in one of two ways.

"enumeration" is quick for each solution, but has no objective to steer its bounds by. "exclusion"
optimises again and again without the solutions that are known, and so is quick to prove that there
are no more.
"""

from __future__ import annotations

import math
import time

from ortools.sat.python import cp_model

from gas._listing.solvers.cp_sat_model import Model
from gas._listing.solvers.program import Report, Send, Subproblem, capped, rounded, tightened

# An empty answer is checked for as long as it took, but for at least this many seconds. To demand
# a second proof would lose the models that only presolve can refute.
_SHORTEST_CHECK = 1.0


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, size: int, send: Send, most: float) -> None:
        super().__init__()
        self._size, self._send, self._most = size, send, most
        self.found: set[bytes] = set()

    def on_solution_callback(self) -> None:
        solution = bytes(list(self.response_proto.solution)[: self._size])
        self.found.add(solution)
        self._send(Report(solution))
        if len(self.found) >= self._most:
            self.stop_search()


class Solver:
    """Solves one question's model, as often as it is changed."""

    def __init__(self, way: str, subproblem: Subproblem, send: Send) -> None:
        self._size, self._send = subproblem.program.size, send
        self._deadline = time.monotonic() + subproblem.seconds
        program = tightened(subproblem.lifted or subproblem.program, subproblem.limit)
        self.costs = rounded(program.objectives)
        self.model = Model(capped(program, subproblem.limit))
        self.cp = cp_model.CpSolver()
        self.cp.parameters.num_workers = 1
        self.cp.parameters.linearization_level = 0 if way == "enumeration" else 2
        self.steps = 0

    def solve(self, most: float = math.inf) -> tuple[bool, set[bytes]]:
        """Return whether the search came to its end, and the solutions that it met."""
        self.cp.parameters.max_time_in_seconds = max(0.0, self._deadline - time.monotonic())
        collector = Collector(self._size, self._send, most)
        status = self.cp.solve(self.model.cp, collector)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(self.model.cp.validate())
        self.steps += self.cp.num_branches
        ended = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return ended and len(collector.found) < most, collector.found

    def report_bound(self, value: float) -> None:
        self._send(Report(whole=self.costs.bound(math.floor(value))))

    def report_optimum(self) -> None:
        self.report_bound(round(self.cp.objective_value))

    def confirm_empty(self) -> None:
        """Look again for a while, with presolve the other way and another seed."""
        again = cp_model.CpSolver()
        again.parameters.num_workers = 1
        again.parameters.random_seed = self.cp.parameters.random_seed + 1
        again.parameters.cp_model_presolve = not self.cp.parameters.cp_model_presolve
        again.parameters.stop_after_first_solution = True
        again.parameters.max_time_in_seconds = max(_SHORTEST_CHECK, self.cp.wall_time)
        if again.solve(self.model.cp) in (cp_model.FEASIBLE, cp_model.OPTIMAL):
            raise ArithmeticError("it first found no solution, and then found one")


def answer(way: str, subproblem: Subproblem, send: Send) -> tuple[bool, int]:
    solver = Solver(way, subproblem, send)
    if subproblem.most is None:
        complete, found = _optimise(solver)
    elif way == "enumeration":
        solver.cp.parameters.enumerate_all_solutions = True
        solver.cp.parameters.cp_model_presolve = False
        complete, found = solver.solve(subproblem.most)
    else:
        send(Report(b"".join(subproblem.known)))
        complete, found = _list_by_exclusion(solver, set(subproblem.known), subproblem.most)
    if complete and not found:
        solver.confirm_empty()
    return complete, solver.steps


def _optimise(solver: Solver) -> tuple[bool, set[bytes]]:
    solver.model.minimise(solver.costs.objectives)
    solver.cp.best_bound_callback = solver.report_bound
    complete, found = solver.solve()
    if complete and found:
        solver.report_optimum()
    return complete, found


def _list_by_exclusion(solver: Solver, known: set[bytes], most: int) -> tuple[bool, set[bytes]]:
    solver.model.minimise(solver.costs.objectives)
    found, fresh = set(known), known
    while len(found) < most:
        for solution in fresh:
            solver.model.exclude(solution)
        ended, fresh = solver.solve()
        found |= fresh
        if not ended or not fresh:
            return ended, found
        solver.report_optimum()
    return False, found
