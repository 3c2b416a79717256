"""From an Encoding to the Program that the solvers read."""

from __future__ import annotations

from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._listing.candidates.evaluation import rules_of
from gas._listing.solvers.program import ONE, Program, Sum, Term, below, simplified
from gas._model.polynomials.algebra import Monomial


def program_of(encoding: Encoding) -> tuple[Program, list[int]]:
    """Return the program, and the bits that it is over: those on which something depends."""
    cost = encoding.cost
    if isinstance(cost, WorstCost):
        objectives = [{ONE: 0}, *({Term(bits): rank} for bits, rank in cost.ranks.items())]
    else:
        objectives = [_sum_of(form) for form in cost.forms]
    forbidden: list[Monomial] = []
    negative: list[Sum] = []
    zero: list[Sum] = []
    for side in (side for rule in rules_of(encoding) for side in rule.sides()):
        table = {Term(bits): c for bits, c in side.terms.items()}
        if not side.equality:
            negative += simplified(below(table, 1), forbidden)
        elif min(table.values(), default=0) >= 0 or max(table.values()) <= 0:
            forbidden += [bits for bits, c in side.terms.items() if c]
        else:
            zero.append(table)
    stated = [*objectives, *negative, *zero]
    used = sorted(
        {bit for table in stated for term in table for bit in term.variables}
        | {bit for bits in forbidden for bit in bits}
        | {bit for block in encoding.space.blocks for bit in block.members}
    )
    place = {bit: number for number, bit in enumerate(used)}

    def moved(bits: Monomial) -> Monomial:
        return tuple(place[bit] for bit in bits)

    def all_moved(tables: list[Sum]) -> list[Sum]:
        return [{Term(moved(b), odd): c for (b, odd), c in table.items()} for table in tables]

    renumbered = Program(
        len(used),
        all_moved(objectives),
        [moved(bits) for bits in forbidden],
        all_moved(negative),
        all_moved(zero),
    )
    return renumbered, used


def _sum_of(form: Form) -> Sum:
    """Pairs of spins become products, which have the tighter relaxation."""
    short = Form({bits: c for bits, c in form.terms.items() if len(bits) < 3}, 0, form.parity)
    long = {Term(bits, form.parity): c for bits, c in form.terms.items() if len(bits) > 2}
    return {Term(bits): c for bits, c in short.products().items()} | long | {ONE: form.constant}
