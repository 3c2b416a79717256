"""The toulbar2 process. Its costs are rounded down, so it may list a few candidates too many.

Its mode says which program it solves: the "plain" one, or the "lifted" one with squares restated.
The parent imports this file for `accepts`, so pytoulbar2 is imported only where it is used.
"""

from __future__ import annotations

import importlib
import math
import sys
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from gas._listing.solvers.child import serve
from gas._listing.solvers.messages import Finished, Send, Subproblem, Update
from gas._listing.solvers.program import (
    ONE,
    Program,
    Sum,
    Term,
    constrained_below,
    is_too_wide,
    magnitude,
    rounded,
    without_costly_terms,
)

# The most bits in a parity of the objective. Arbitrary: a parity is given as a table, which doubles
# with each bit.
_LONGEST_PARITY = 8
# An empty answer is checked under a level that is higher by this share of all costs. Arbitrary: far
# above any rounding in the solver's own arithmetic.
_CHECK_MARGIN = 2**-20
# toulbar2's own clock gets this many seconds more, so that the parent's always runs out first and
# this one only ends an orphan. Arbitrary.
_GRACE_SECONDS = 2


def accepts(mode: str, subproblem: Subproblem) -> bool:
    """Say whether toulbar2 can be given this subproblem."""
    program = _program_for(mode, subproblem)
    if program is None:
        return False
    if len(program.objectives) > 1:
        # It cannot minimise the largest of several sums, but it can keep each below a level.
        if subproblem.seeks_optimum:
            return False
        program = constrained_below(program, subproblem.level)
    if any(map(is_too_wide, [*program.negative, *program.zero])):
        return False
    parities = (term for objective in program.objectives for term in objective if term.parity)
    return all(len(term.variables) <= _LONGEST_PARITY for term in parities)


def _program_for(mode: str, subproblem: Subproblem) -> Program | None:
    return subproblem.lifted if mode == "lifted" else subproblem.program


class _Network:
    """Writes a Program's constraints, and costs, into a cost function network."""

    def __init__(self, network: Any, program: Program) -> None:
        self._network = network
        self._variable_of = {
            Term((bit,)): network.AddVariable(f"x{bit}", [0, 1]) for bit in range(program.size)
        }
        for bits in program.forbidden:
            self.charge(Term(bits), math.inf)
        for row in program.negative:
            self._add_row(row, "<")
        for row in program.zero:
            self._add_row(row, "==")

    def charge(self, term: Term, cost: float) -> None:
        """Add a cost wherever a term is 1."""
        scope = list(term.variables)
        strings = _odd_strings(len(scope)) if term.parity else [[1] * len(scope)]
        self._network.AddCompactFunction(scope, 0, strings, [cost] * len(strings))

    def _forbid(self, scope: list[int], string: list[int]) -> None:
        self._network.AddCompactFunction(scope, 0, [string], [math.inf])

    def _add_row(self, row: Sum, operator: str) -> None:
        terms = [term for term in row if term != ONE]
        scope = [self._variable(term) for term in terms]
        weights = [row[term] for term in terms]
        self._network.AddLinearConstraint(weights, scope, operator, -row.get(ONE, 0))

    def _variable(self, term: Term) -> int:
        """Return the variable that equals a product or a parity, and define it on first use."""
        if term in self._variable_of:
            return self._variable_of[term]
        result = self._network.AddVariable(f"x{len(self._variable_of)}", [0, 1])
        self._variable_of[term] = result
        scope = [*term.variables, result]
        if term.parity:
            self.charge(Term(tuple(scope), parity=True), math.inf)
        else:
            all_ones = [1] * len(term.variables)
            self._forbid(scope, [*all_ones, 0])
            for factor in term.variables:
                self._forbid([factor, result], [0, 1])
        return result


def _odd_strings(length: int) -> list[list[int]]:
    return [list(string) for string in product((0, 1), repeat=length) if sum(string) % 2]


class _Problem(NamedTuple):
    """What toulbar2 is given: a program's constraints, and one rounded objective and level."""

    program: Program
    objective: Sum
    level: int | None


class _Outcome(NamedTuple):
    solutions: list[list[int]]
    nodes: int
    optimum: int | None = None
    """The best solution's rounded cost, if the optimum was asked for and there is one."""


def _run(problem: _Problem, max_solutions: int | None, seconds: float) -> _Outcome:
    """Run toulbar2 once, for a list or else for the optimum."""
    import pytoulbar2

    solver = pytoulbar2.CFN(problem.level)
    try:
        network = _Network(solver, problem.program)
        for term, cost in problem.objective.items():
            if cost:
                network.charge(term, cost)
    except solver.Contradiction:
        return _Outcome(solutions=[], nodes=0)

    time_limit = math.ceil(seconds) + _GRACE_SECONDS
    best = solver.Solve(allSolutions=max_solutions or 0, timeLimit=time_limit)
    if solver.Option.limited:
        has_enough = max_solutions and len(solver.GetSolutions()) >= max_solutions
        if not has_enough:
            raise TimeoutError("it was stopped before its end")
    nodes = solver.GetNbNodes()
    if not best:
        return _Outcome([], nodes)
    if max_solutions is None:
        return _Outcome([best[0]], nodes, optimum=round(best[1]))
    return _Outcome([solution for _, solution in solver.GetSolutions()], nodes)


def _confirm_empty(problem: _Problem, seconds: float) -> None:
    """Ask in another way: for the optimum, under a higher level, with the rows in another order."""
    program, objective, level = problem
    margin = 1 + int(_CHECK_MARGIN * magnitude(objective))
    higher_level = None if level is None else level + margin
    reordered = program._replace(negative=_reversed(program.negative), zero=_reversed(program.zero))
    optimum = _run(_Problem(reordered, objective, higher_level), None, seconds).optimum
    if optimum is not None and (level is None or optimum < level):
        raise ArithmeticError("it first found no solution, and then found one")


def _reversed(rows: list[Sum]) -> list[Sum]:
    return [dict(reversed(row.items())) for row in reversed(rows)]


def solve(mode: str, subproblem: Subproblem, send: Send) -> Finished:
    level = subproblem.level
    program = without_costly_terms(_program_for(mode, subproblem) or subproblem.program, level)
    costs = rounded(program.objectives)
    if len(program.objectives) > 1:
        problem = _Problem(constrained_below(program, level), objective={}, level=None)
    else:
        rounded_level = None if level is None else costs.rounded_level(level)
        problem = _Problem(program, costs.objectives[0], rounded_level)
    if () in problem.program.forbidden:
        return Finished(exhausted=True)

    outcome = _run(problem, subproblem.max_solutions, subproblem.seconds)
    if not outcome.solutions:
        _confirm_empty(problem, subproblem.seconds)
    size = subproblem.program.size
    solutions = b"".join(bytes(solution[:size]) for solution in outcome.solutions)
    bound = None if outcome.optimum is None else costs.exact_bound(outcome.optimum)
    send(Update(solutions, bound))
    exhausted = len(outcome.solutions) < (subproblem.max_solutions or math.inf)
    return Finished(exhausted, steps=outcome.nodes)


if __name__ == "__main__":
    importlib.import_module("pytoulbar2")  # Before the clock starts.
    serve(partial(solve, sys.argv[1]))
