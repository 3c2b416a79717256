"""CP-SAT answers every question, in one of two ways.

"enumeration" is quick for each solution, but has no objective to steer its bounds by. "exclusion"
optimises again and again without the solutions that are known, and so is quick to prove that there
are no more.
"""

from __future__ import annotations

import math
import time

from ortools.sat.python import cp_model

from gas._listing.cp_sat_model import Model
from gas._listing.question import Question, Report, Send, capped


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


def answer(way: str, question: Question, send: Send) -> tuple[bool, int]:
    program, deadline = question.program, time.monotonic() + question.seconds
    model, solver = Model(capped(program, question.limit)), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0 if way == "enumeration" else 2

    def solve(most: float = math.inf) -> tuple[bool, set[bytes]]:
        solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
        collector = Collector(program.size, send, most)
        status = solver.solve(model.cp, collector)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(model.cp.validate())
        proven = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return proven and len(collector.found) < most, collector.found

    if question.most is None:
        shift = model.minimise(program.objectives)
        solver.best_bound_callback = lambda bound: send(Report(bound=math.floor(bound) << shift))
        return solve()[0], solver.num_branches
    if way == "enumeration":
        solver.parameters.enumerate_all_solutions = True
        solver.parameters.cp_model_presolve = False
        return solve(question.most)[0], solver.num_branches
    shift = model.minimise(program.objectives)
    send(Report(b"".join(question.known)))
    found, count, steps = set(question.known), 0, 0
    while (count := count + len(found)) < question.most:
        for solution in found:
            model.exclude(solution)
        proven, found = solve()
        steps += solver.num_branches
        if not proven or not found:
            return proven, steps
        send(Report(whole=round(solver.objective_value) << shift))
    return False, steps
