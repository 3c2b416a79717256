"""A Program as a CP-SAT model. It is exact however wide the integers are.

The model is written straight into CP-SAT's input format, which OR-Tools documents in
cp_model.proto. A variable is its index there. OR-Tools' usual builder, ``cp_model``, imports
pandas, and that takes each process longer than most subproblems do.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ortools.sat.python.cp_model_helper import CpModelProto

from gas._listing.solvers.program import ONE, Program, Sum, Term, is_too_wide, magnitude

# A wide row is added up in digits of this many bits. Derived: a digit from each of 2^14 terms still
# adds up to MAX_COEFFICIENT_BITS.
_DIGIT_BITS = 16
_BASE = 1 << _DIGIT_BITS
# The least int64, which cp_model.proto takes for "no lower end".
_UNBOUNDED = -(2**63)


class _Linear(NamedTuple):
    """A weighted sum of the model's variables, plus a constant."""

    weights: dict[int, int]
    constant: int

    def plus(self, weights: dict[int, int]) -> _Linear:
        """Add variables that are not in the sum yet."""
        return _Linear(self.weights | weights, self.constant)


def _negated(variable: int) -> int:
    """Return the literal for "not this bit", as cp_model.proto writes it."""
    return -variable - 1


class Model:
    """The first variables are the program's bits.

    The constraints make every other variable a function of those, so no solution is listed twice.
    """

    def __init__(self, program: Program) -> None:
        self.proto = CpModelProto()
        self._variable_of = {Term((bit,)): self._new_variable(0, 1) for bit in range(program.size)}
        for bits in program.forbidden:
            self._require_any(map(_negated, bits))
        for row in program.negative:
            # The lower digits are never negative, so the top one has the row's sign.
            top = self._top_digit(row, largest_lower_digit=_BASE - 1)
            self._require_range(top, None, -1)
        for row in program.zero:
            top = self._top_digit(row, largest_lower_digit=0)
            self._require_range(top, 0, 0)

    def minimise(self, objectives: list[Sum]) -> None:
        """Minimise the largest of some sums, which have been rounded."""
        cost = self._linear(objectives[0]) if len(objectives) == 1 else self._largest(objectives)
        self.proto.objective.offset = cost.constant
        self.proto.objective.scaling_factor = 1
        _write_weights(self.proto.objective, cost.weights)

    def exclude(self, solution: bytes) -> None:
        """Require that some bit differs from this solution's."""
        self._require_any(_negated(bit) if is_set else bit for bit, is_set in enumerate(solution))

    def _new_variable(self, lowest: int, highest: int) -> int:
        self.proto.variables.add().domain.extend([lowest, highest])
        return len(self.proto.variables) - 1

    def _require_any(self, literals: Iterable[int]) -> None:
        self.proto.constraints.add().bool_or.literals.extend(list(literals))

    def _require_range(self, linear: _Linear, lowest: int | None, highest: int) -> None:
        constraint = self.proto.constraints.add().linear
        _write_weights(constraint, linear.weights)
        lower_end = _UNBOUNDED if lowest is None else lowest - linear.constant
        constraint.domain.extend([lower_end, highest - linear.constant])

    def _variable(self, term: Term) -> int:
        """Return the variable that equals a product or a parity, and define it on first use."""
        if term in self._variable_of:
            return self._variable_of[term]
        result = self._new_variable(0, 1)
        self._variable_of[term] = result
        definition = self.proto.constraints.add()
        if term.parity:
            definition.bool_xor.literals.extend([*term.variables, _negated(result)])
        else:
            # The result implies all the factors, and all the factors imply the result.
            definition.enforcement_literal.append(result)
            definition.bool_and.literals.extend(term.variables)
            self._require_any([result, *map(_negated, term.variables)])
        return result

    def _linear(self, polynomial: Sum) -> _Linear:
        weights = {self._variable(term): c for term, c in polynomial.items() if c and term != ONE}
        return _Linear(weights, polynomial.get(ONE, 0))

    def _largest(self, objectives: list[Sum]) -> _Linear:
        """Return a new variable that is at least each of the sums."""
        reach = max(map(magnitude, objectives))
        largest = self._new_variable(-reach, reach)
        for objective in objectives:
            self._require_range(self._linear(objective).plus({largest: -1}), None, 0)
        return _Linear({largest: 1}, 0)

    def _top_digit(self, row: Sum, largest_lower_digit: int) -> _Linear:
        """Add up a row by long addition, until what is left is narrow enough, and return that."""
        carry_in: dict[int, int] = {}
        while is_too_wide(row):
            column = self._linear({term: c % _BASE for term, c in row.items()}).plus(carry_in)
            carry = self._new_variable(0, len(row))
            digit = column.plus({carry: -_BASE})
            self._require_range(digit, 0, largest_lower_digit)
            carry_in = {carry: 1}
            row = {term: c >> _DIGIT_BITS for term, c in row.items()}
        return self._linear(row).plus(carry_in)


def _write_weights(message: Any, weights: dict[int, int]) -> None:
    """Fill in a linear constraint or an objective, in the order of the variables."""
    variables = sorted(weights)
    message.vars.extend(variables)
    message.coeffs.extend([weights[variable] for variable in variables])
