"""From an Encoding to the Program that the solvers read."""

from __future__ import annotations

from gas._encoding.costs import BottleneckCost
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._listing.candidates.evaluation import constraints_of
from gas._listing.solvers.program import ONE, Program, Sum, Term, minus, split_negative_row
from gas._model.polynomials.algebra import Monomial


def program_of(encoding: Encoding) -> tuple[Program, list[int]]:
    """Return the program, and the used bits: those on which something depends.

    The program's bit i is the encoding's bit ``used[i]``.
    """
    program = _over_all_bits(encoding)
    sums = [*program.objectives, *program.negative, *program.zero]
    in_sums = {bit for polynomial in sums for term in polynomial for bit in term.variables}
    in_forbidden = {bit for bits in program.forbidden for bit in bits}
    in_blocks = {bit for block in encoding.space.blocks for bit in block.members}
    used = sorted(in_sums | in_forbidden | in_blocks)
    return _renumbered(program, used), used


def _over_all_bits(encoding: Encoding) -> Program:
    forbidden: list[Monomial] = []
    negative: list[Sum] = []
    zero: list[Sum] = []
    sides = [side for constraint in constraints_of(encoding) for side in constraint.sides()]
    for side in sides:
        row = {Term(bits): c for bits, c in side.terms.items()}
        if not side.equality:
            # An integer is at most 0 if it is below 1.
            sets, rest = split_negative_row(minus(row, 1))
            forbidden += sets
            if rest is not None:
                negative.append(rest)
        elif _has_one_sign(row):
            # Nothing can cancel, so every term must be 0.
            forbidden += [bits for bits, c in side.terms.items() if c]
        else:
            zero.append(row)
    return Program(encoding.model.size, _objectives_of(encoding), forbidden, negative, zero)


def _has_one_sign(row: Sum) -> bool:
    return all(c >= 0 for c in row.values()) or all(c <= 0 for c in row.values())


def _objectives_of(encoding: Encoding) -> list[Sum]:
    """Return sums whose largest is the cost."""
    cost = encoding.cost
    if isinstance(cost, BottleneckCost):
        one_for_each_term = [{Term(bits): rank} for bits, rank in cost.ranks.items()]
        return [{ONE: 0}, *one_for_each_term]
    return [_sum_of(form) for form in cost.forms]


def _sum_of(form: Form) -> Sum:
    """Write a form as a Sum. Pairs of spins become products, which have the tighter relaxation."""
    quadratic_terms = {bits: c for bits, c in form.terms.items() if len(bits) <= 2}
    products = Form(quadratic_terms, 0, form.parity).products()
    quadratic = {Term(bits): c for bits, c in products.items()}
    higher = {Term(bits, form.parity): c for bits, c in form.terms.items() if len(bits) > 2}
    return quadratic | higher | {ONE: form.constant}


def _renumbered(program: Program, used: list[int]) -> Program:
    number_of = {bit: number for number, bit in enumerate(used)}

    def renumber_bits(bits: Monomial) -> Monomial:
        return tuple(number_of[bit] for bit in bits)

    def renumber_sum(polynomial: Sum) -> Sum:
        return {Term(renumber_bits(bits), parity): c for (bits, parity), c in polynomial.items()}

    return Program(
        size=len(used),
        objectives=[renumber_sum(objective) for objective in program.objectives],
        forbidden=[renumber_bits(bits) for bits in program.forbidden],
        negative=[renumber_sum(row) for row in program.negative],
        zero=[renumber_sum(row) for row in program.zero],
    )
