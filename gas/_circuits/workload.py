"""Whether an estimate will succeed in good time, judged without building any gate."""

from __future__ import annotations

from collections.abc import Iterator

from gas._circuits.parity_order import MAX_SEARCHED
from gas._circuits.phases import GATES_PER_TERM_AND_QUBIT
from gas._circuits.start.state import start_gates
from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._encoding.form import MAX_EXPANSION, Form
from gas._model.polynomials.algebra import expansion_size

# Tuned: so many gates take under half a minute. It is half of the limit for a list of gates.
_MAX_WORK = 30_000_000
# Derived: a product is computed twice on the way in and out, by about 8 gates for each factor.
_GATES_PER_FACTOR = 32
# Tuned: ordering a register's parities takes as long as this many gates for each.
_PLANNING_PER_TERM = 500


def can_be_estimated(encoding: Encoding) -> bool:
    """Say whether an error may advise `gas.estimate`. In doubt, the answer is no.

    It takes one pass over the terms.
    """
    work = 2 * start_gates(encoding.space)  # A rotation holds the start twice.
    for form in _forms(encoding):
        work += _work(form)
        if work > _MAX_WORK:
            return False
    return True


def _forms(encoding: Encoding) -> Iterator[Form]:
    """Yield the polynomial of each register, with every constraint in one of its own."""
    if isinstance(encoding.cost, SumCost):
        yield from encoding.cost.forms
    else:
        yield Form.of(dict.fromkeys(encoding.cost.ranks, 1))
    for constraint in encoding.remaining:
        for side in constraint.sides():
            yield Form.of(side.terms)


def _work(form: Form) -> int:
    """Return about how many gates a register takes, with its planning priced in gates too."""
    terms = len(form.terms)
    width = int(form.magnitude).bit_length() + 1
    factors = sum(len(monomial) for monomial in form.terms if len(monomial) > 2)
    gates = GATES_PER_TERM_AND_QUBIT * terms * width + _GATES_PER_FACTOR * factors
    fourier_transform = 2 * width**2
    planning = _PLANNING_PER_TERM * min(terms, MAX_SEARCHED)
    # Products may be rewritten as parities, which goes through all their parts twice.
    rewriting = 0 if form.parity else 2 * min(expansion_size(form.terms), MAX_EXPANSION)
    return gates + fourier_transform + planning + rewriting
