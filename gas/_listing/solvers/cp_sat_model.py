"""A Program as a CP-SAT model. It is exact however wide the integers are."""

from __future__ import annotations

from typing import Any

from ortools.sat.python import cp_model

from gas._listing.solvers.program import MAX_COEFFICIENT_BITS, ONE, Program, Sum, Term

# A limb of each of 2^14 terms still adds up to a tested width.
_LIMB_BITS = 16


class Model:
    """Every other variable is a function of ``bits``, so that no solution is listed twice."""

    def __init__(self, program: Program) -> None:
        self.cp = cp_model.CpModel()
        self.bits = [self.cp.new_bool_var("") for _ in range(program.size)]
        self._terms: dict[Term, Any] = {Term((i,)): bit for i, bit in enumerate(self.bits)}
        for bits in program.forbidden:
            self.cp.add_bool_or([~self.bits[i] for i in bits])
        for table in program.negative:
            self.cp.add(self._top_limb(table, 2**_LIMB_BITS - 1) <= -1)
        for table in program.zero:
            self.cp.add(self._top_limb(table, 0) == 0)

    def minimise(self, tables: list[Sum]) -> None:
        """Minimise the largest of some sums, which have been rounded."""
        if len(tables) == 1:
            self.cp.minimize(self._sum(tables[0]))
        else:
            reach = max(sum(map(abs, table.values())) for table in tables)
            worst = self.cp.new_int_var(-reach, reach, "")
            for table in tables:
                self.cp.add(self._sum(table) <= worst)
            self.cp.minimize(worst)

    def exclude(self, solution: bytes) -> None:
        self.cp.add_bool_or(
            [~self.bits[i] if one else self.bits[i] for i, one in enumerate(solution)]
        )

    def _variable(self, term: Term) -> Any:
        if term not in self._terms:
            factors = [self.bits[i] for i in term.variables]
            self._terms[term] = result = self.cp.new_bool_var("")
            if term.parity:
                self.cp.add_bool_xor([*factors, ~result])
            else:
                self.cp.add_bool_and(factors).only_enforce_if(result)
                self.cp.add_bool_or([result, *(~factor for factor in factors)])
        return self._terms[term]

    def _sum(self, table: Sum) -> Any:
        terms = [term for term, c in table.items() if c and term != ONE]
        variables = [self._variable(term) for term in terms]
        weighted = cp_model.LinearExpr.weighted_sum(variables, [table[term] for term in terms])
        return weighted + table.get(ONE, 0)

    def _top_limb(self, table: Sum, largest_digit: int) -> Any:
        """Add up a wide sum by long addition. Its top limb has the sum's sign."""
        carry: Any = 0
        while sum(map(abs, table.values())) >> MAX_COEFFICIENT_BITS:
            limb = self._sum({term: c % 2**_LIMB_BITS for term, c in table.items()}) + carry
            carry = self.cp.new_int_var(0, len(table), "")
            self.cp.add_linear_constraint(limb - carry * 2**_LIMB_BITS, 0, largest_digit)
            table = {term: c >> _LIMB_BITS for term, c in table.items()}
        return self._sum(table) + carry
