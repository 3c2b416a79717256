"""Writes a model's objective and relations in bits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import MAX_MAGNITUDE
from gas._model.binary_model import BinaryModel
from gas._model.bits.constraints import Constraint, constraint_of
from gas._model.bits.layout import Layout
from gas._model.modelling.choices import Choice
from gas._model.modelling.model import Model, Relation
from gas._model.modelling.tolerance import with_tolerance
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, add_into, check_term_count
from gas._model.polynomials.objectives import Polynomial, WorstOf
from gas._model.presolve.grid import grid_notes
from gas._model.presolve.pipeline import presolve
from gas._model.starts.blocks import Permutation


def binarise(model: Model, feasibility_tolerance: float, step: Exact | None = None) -> BinaryModel:
    """Presolve a model and write what is left in bits. ``step`` is the grid's, if there is one."""
    try:
        return _binarised(model, feasibility_tolerance, step)
    except InputError:
        # Such a row can sometimes be handled. Where it cannot, it is the cause to name.
        _check_spreads(model)
        raise


def _check_spreads(model: Model) -> None:
    """Refuse a row whose numbers are too far apart to be scaled to integers."""
    for position, row in enumerate(model.relations):
        sizes = {monomial: max(c, -c) for monomial, c in row.terms.items() if c}
        if not sizes:
            continue
        least, largest = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
        if sizes[largest] > MAX_MAGNITUDE * sizes[least]:
            raise LimitError(
                f"in constraint {position}, {_term_name(model, largest)} is more than the limit of "
                f"1e150 times {_term_name(model, least)}; drop the negligible terms"
            ) from None


def _term_name(model: Model, monomial: Monomial) -> str:
    if not monomial:
        return "the constant"
    return "the coefficient of " + "*".join(model.variables[index].name for index in monomial)


def _binarised(model: Model, feasibility_tolerance: float, step: Exact | None) -> BinaryModel:
    state = presolve(with_tolerance(model, feasibility_tolerance), step)
    layout = Layout(state)
    images, size, ring = layout.images, layout.size, Ring(range(layout.size))
    spins = {i for i in images if state.variables[i].kind == "spin"}
    coded = {i for i in images if (of := state.variables[i].indicates) and of[0].binary}
    binaries = {i for i in images if state.variables[i].is_binary} - coded
    bit_of = {i: max(images[i])[0] for i in binaries | spins}

    def renumber(terms: Terms) -> Terms:
        total: Terms = {}
        for monomial, coefficient in terms.items():
            key = ring.monomial([bit_of[i] for i in monomial])
            total[key] = total.get(key, 0) + coefficient
        return {key: value for key, value in total.items() if value}

    def in_bits(terms: Terms) -> Terms:
        used = {i for monomial in terms for i in monomial}
        if used <= binaries:
            return renumber(terms)
        return _staged(terms, images, ring) if used & coded else ring.substitute(terms, images)

    def polynomial(terms: Terms) -> Polynomial:
        if spins and all(spins.issuperset(monomial) for monomial in terms):
            return Polynomial(renumber(terms), size=size, spin=True)
        return Polynomial(in_bits(terms), size=size)

    def constraints(rows: list[Relation]) -> list[Constraint]:
        return [c for c in (constraint_of(row, ring) for row in rows) if not c.always_holds]

    polynomials = [polynomial(terms) for terms in state.objectives]
    rows = constraints([replace(row, terms=in_bits(row.terms)) for row in state.relations])
    known = []
    for choice, first in layout.choices.items():
        own = constraints(list(_choice_rows(choice, first)))
        rows += own
        if choice.permutation and choice.binary:
            known.append((Permutation.in_binary(choice.values, first), tuple(own)))
    return BinaryModel(
        objective=WorstOf(polynomials) if len(polynomials) > 1 else polynomials[0],
        maximize=model.maximize,
        layout=layout,
        constraints=tuple(rows),
        duplicates=tuple(constraints([Relation(terms, "<=") for terms in layout.duplicates()])),
        permutations=tuple(known),
        squares=tuple((weight, in_bits(terms)) for weight, terms in state.squares),
        notes=() if step is None else grid_notes(state, step),
        decoder=model.decoder,
    )


def _staged(terms: Terms, images: dict[int, Terms], ring: Ring) -> Terms:
    """Substitute one factor of every term at a time, so that like terms merge between factors."""
    pending: dict[tuple[Monomial, Monomial], Exact]
    pending = {((), monomial): c for monomial, c in terms.items()}
    total: Terms = {}
    while pending:
        following: dict[tuple[Monomial, Monomial], Exact] = {}
        for (bits, left), c in pending.items():
            if not left:
                total[bits] = total.get(bits, 0) + c
                continue
            for part, weight in images[left[0]].items():
                joined = bits + part
                if bits and part and bits[-1] >= part[0]:
                    joined = ring.monomial(joined)
                key = joined, left[1:]
                following[key] = following.get(key, 0) + (c if weight == 1 else c * weight)
            check_term_count(len(following))
        pending = {key: c for key, c in following.items() if c}
    return {monomial: c for monomial, c in total.items() if c}


def _choice_rows(choice: Choice, first: int) -> Iterator[Relation]:
    """Yield the rows, in bits, under which the registers hold values, and all different ones."""
    starts = [first + register * choice.width for register in range(len(choice.registers))]
    for start in starts:
        weights: Terms = {(start + b,): 1 << b if choice.binary else 1 for b in range(choice.width)}
        bound, operator = (choice.values - 1, "<=") if choice.binary else (1, "==")
        yield Relation(add_into(weights, {(): -bound}), operator)
    for value in range(choice.values if choice.permutation else 0):
        column: Terms = {(): -1}
        for start in starts:
            add_into(column, choice.image(value, start))
        yield Relation(column, "==")
