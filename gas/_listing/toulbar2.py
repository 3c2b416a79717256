"""The toulbar2 process. Its costs are rounded down, so it may list a few candidates too many."""

from __future__ import annotations

import importlib
import math
from itertools import product
from typing import Any

from gas._listing.question import (
    ONE,
    Program,
    Question,
    Report,
    Send,
    Sum,
    Term,
    capped,
    coarse,
    serve,
)

_OBJECTIVE_BITS = 40
_WIDEST_ROW = 1 << 30
_LONGEST_PARITY = 8


def suits(question: Question) -> bool:
    program = question.program
    rows = [*program.negative, *program.zero]
    if len(program.objectives) > 1:
        if question.most is None:
            return False
        rows += program.objectives
    parities = (t for table in program.objectives for t in table if t.parity)
    return all(sum(map(abs, row.values())) < _WIDEST_ROW for row in rows) and all(
        len(term.variables) <= _LONGEST_PARITY for term in parities
    )


class Network:
    """A Program's constraints as a cost function network."""

    def __init__(self, network: Any, program: Program) -> None:
        self._network = network
        self._variables = {
            Term((i,)): network.AddVariable(f"x{i}", [0, 1]) for i in range(program.size)
        }
        for bits in program.forbidden:
            self.charge(Term(bits), math.inf)
        for operator, tables in (("<", program.negative), ("==", program.zero)):
            for table in tables:
                terms = [term for term in table if term != ONE]
                scope = [self._variable(term) for term in terms]
                weights = [table[term] for term in terms]
                network.AddLinearConstraint(weights, scope, operator, -table.get(ONE, 0))

    def charge(self, term: Term, cost: float) -> None:
        scope = list(term.variables)
        rows = _strings(len(scope), 1) if term.parity else [[1] * len(scope)]
        self._network.AddCompactFunction(scope, 0, rows, [cost] * len(rows))

    def _variable(self, term: Term) -> int:
        if term not in self._variables:
            result = self._network.AddVariable(f"x{len(self._variables)}", [0, 1])
            self._variables[term], scope = result, [*term.variables, result]
            if term.parity:
                self.charge(Term(tuple(scope), parity=True), math.inf)
            else:
                ones = [1] * len(term.variables)
                self._network.AddCompactFunction(scope, 0, [[*ones, 0]], [math.inf])
                for factor in term.variables:
                    self._network.AddCompactFunction([factor, result], 0, [[0, 1]], [math.inf])
        return self._variables[term]


def _strings(length: int, parity: int) -> list[list[int]]:
    return [list(row) for row in product((0, 1), repeat=length) if sum(row) % 2 == parity]


def answer(question: Question, send: Send) -> tuple[bool, int]:
    import pytoulbar2

    program, limit = question.program, question.limit
    objective: Sum = {}
    ceiling = None
    if len(program.objectives) > 1:
        program = capped(program, limit)
    else:
        (objective,), shift = coarse(program.objectives, _OBJECTIVE_BITS)
        constant = objective.pop(ONE, 0)
        ceiling = None if limit is None else (limit - 1 >> shift) + 1 - constant
    if () in program.forbidden:
        return True, 0
    solver = pytoulbar2.CFN(ceiling)
    try:
        network = Network(solver, program)
        for term, cost in objective.items():
            network.charge(term, cost)
    except solver.Contradiction:
        return True, 0
    # The limit only ends an orphan: the caller's own clock always runs out first.
    best = solver.Solve(allSolutions=question.most or 0, timeLimit=math.ceil(question.seconds) + 2)
    if question.most is None:
        found = [best[0]] if best else []
    else:
        found = [solution for _, solution in solver.GetSolutions()] if best else []
    send(Report(b"".join(bytes(solution[: program.size]) for solution in found)))
    return not solver.Option.limited and len(found) < (
        question.most or math.inf
    ), solver.GetNbNodes()


if __name__ == "__main__":
    importlib.import_module("pytoulbar2")  # Before the clock starts.
    serve(answer)
