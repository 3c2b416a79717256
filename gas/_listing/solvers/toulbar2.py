"""The toulbar2 process. Its costs are rounded down, so it may list a few candidates too many."""

from __future__ import annotations

import importlib
import math
import sys
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from gas._listing.solvers.child import serve
from gas._listing.solvers.program import (
    MAX_COEFFICIENT_BITS,
    ONE,
    Program,
    Report,
    Send,
    Subproblem,
    Sum,
    Term,
    capped,
    rounded,
    tightened,
)

# A parity is given as a table, which doubles with each bit.
_LONGEST_PARITY = 8
# An empty answer is checked under a ceiling that is higher by this share of all costs. Arbitrary,
# but far above any rounding in the solver's own arithmetic.
_MARGIN = 2**-20


def _program(way: str, subproblem: Subproblem) -> Program | None:
    return subproblem.lifted if way == "lifted" else subproblem.program


def suits(way: str, subproblem: Subproblem) -> bool:
    program = _program(way, subproblem)
    if program is None:
        return False
    rows = [*program.negative, *program.zero]
    if len(program.objectives) > 1:
        if subproblem.most is None:
            return False
        rows = [*capped(program, subproblem.limit).negative, *program.zero]
    if any(sum(map(abs, row.values())) >> MAX_COEFFICIENT_BITS for row in rows):
        return False
    parities = (term for table in program.objectives for term in table if term.parity)
    return all(len(term.variables) <= _LONGEST_PARITY for term in parities)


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


class Solved(NamedTuple):
    solutions: list[list[int]]
    least_cost: int | None
    """Of the best solution, if that was asked for and there is one."""
    nodes: int


def _solve(
    program: Program, objective: Sum, ceiling: int | None, most: int | None, seconds: float
) -> Solved:
    import pytoulbar2

    solver = pytoulbar2.CFN(ceiling)
    try:
        network = Network(solver, program)
        for term, cost in objective.items():
            if cost:
                network.charge(term, cost)
    except solver.Contradiction:
        return Solved([], None, 0)
    # The limit only ends an orphan: the caller's own clock always runs out first.
    best = solver.Solve(allSolutions=most or 0, timeLimit=math.ceil(seconds) + 2)
    if solver.Option.limited and not (most and len(solver.GetSolutions()) >= most):
        raise TimeoutError("it was stopped before its end")
    if not best:
        return Solved([], None, solver.GetNbNodes())
    if most is None:
        return Solved([best[0]], round(best[1]), solver.GetNbNodes())
    return Solved([solution for _, solution in solver.GetSolutions()], None, solver.GetNbNodes())


def _confirm_empty(program: Program, objective: Sum, ceiling: int | None, seconds: float) -> None:
    """Ask in another way: for the best, under a higher ceiling, with the rows in another order."""
    margin = 1 + int(_MARGIN * sum(map(abs, objective.values())))
    higher = None if ceiling is None else ceiling + margin
    reordered = program._replace(negative=_reversed(program.negative), zero=_reversed(program.zero))
    cost = _solve(reordered, objective, higher, None, seconds).least_cost
    if cost is not None and (ceiling is None or cost < ceiling):
        raise ArithmeticError("it first found no solution, and then found one")


def _reversed(rows: list[Sum]) -> list[Sum]:
    return [dict(reversed(row.items())) for row in reversed(rows)]


def answer(way: str, subproblem: Subproblem, send: Send) -> tuple[bool, int]:
    program = tightened(_program(way, subproblem) or subproblem.program, subproblem.limit)
    costs = rounded(program.objectives)
    objective: Sum = {}
    ceiling = None
    if len(program.objectives) > 1:
        program = capped(program, subproblem.limit)
    else:
        objective = costs.objectives[0]
        ceiling = None if subproblem.limit is None else costs.ceiling(subproblem.limit)
    if () in program.forbidden:
        return True, 0
    solutions, cost, nodes = _solve(
        program, objective, ceiling, subproblem.most, subproblem.seconds
    )
    if not solutions:
        _confirm_empty(program, objective, ceiling, subproblem.seconds)
    found = b"".join(bytes(solution[: subproblem.program.size]) for solution in solutions)
    send(Report(found, whole=None if cost is None else costs.bound(cost)))
    return len(solutions) < (subproblem.most or math.inf), nodes


if __name__ == "__main__":
    importlib.import_module("pytoulbar2")  # Before the clock starts.
    serve(partial(answer, sys.argv[1]))
