"""Writes a model's objective and relations in bits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import MAX_MAGNITUDE
from gas._model.binary_model import BinaryModel
from gas._model.bits.constraints import Constraint, constraint_of
from gas._model.bits.layout import Layout
from gas._model.modelling.choice_encoding import Choice
from gas._model.modelling.model import Model, Relation
from gas._model.modelling.tolerance import with_tolerance
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, add_into, check_term_count
from gas._model.polynomials.objectives import Polynomial, WorstOf
from gas._model.presolve.grid import grid_notes
from gas._model.presolve.pipeline import presolve
from gas._model.presolve.reduction import Reduction
from gas._model.starts.blocks.permutation import Permutation
from gas._model.starts.plan import Proposal


def binarise(model: Model, feasibility_tolerance: float, step: Exact | None = None) -> BinaryModel:
    """Presolve a model and write what is left in bits. ``step`` is the grid's, if there is one."""
    try:
        state = presolve(with_tolerance(model, feasibility_tolerance), step)
        return _binary_model(model, state, step)
    except InputError:
        # A badly scaled row can sometimes be handled. Where it cannot, it is the cause to name.
        _check_scaling(model)
        raise


def _check_scaling(model: Model) -> None:
    """Refuse a row whose numbers are too far apart to be scaled to integers."""
    for position, row in enumerate(model.relations):
        sizes = {monomial: max(c, -c) for monomial, c in row.terms.items() if c}
        if not sizes:
            continue
        least = min(sizes, key=sizes.__getitem__)
        largest = max(sizes, key=sizes.__getitem__)
        if sizes[largest] > MAX_MAGNITUDE * sizes[least]:
            raise LimitError(
                f"in constraint {position}, {_term_name(model, largest)} is more than the limit of "
                f"1e150 times {_term_name(model, least)}",
                advice="drop the negligible terms",
            ) from None


def _term_name(model: Model, monomial: Monomial) -> str:
    if not monomial:
        return "the constant"
    return "the coefficient of " + "*".join(model.variables[index].name for index in monomial)


def _binary_model(model: Model, state: Reduction, step: Exact | None) -> BinaryModel:
    layout = Layout(state)
    writer = _BitWriter(state, layout)
    polynomials = [writer.polynomial(terms) for terms in state.objectives]
    relations = [replace(row, terms=writer.in_bits(row.terms)) for row in state.relations]
    constraints = writer.constraints(relations)

    declared_blocks = []
    for choice, first in layout.choices.items():
        own_constraints = writer.constraints(_choice_rows(choice, first))
        constraints += own_constraints
        if choice.permutation and choice.binary:
            block = Permutation.in_binary(choice.values, first)
            declared_blocks.append(Proposal(block, own_constraints))

    objective = WorstOf(polynomials) if len(polynomials) > 1 else polynomials[0]
    duplicates = writer.constraints(Relation(terms, "<=") for terms in layout.duplicates())
    return BinaryModel(
        objective=objective,
        maximize=model.maximize,
        layout=layout,
        constraints=tuple(constraints),
        duplicates=tuple(duplicates),
        declared_blocks=tuple(declared_blocks),
        squares=tuple((weight, writer.in_bits(terms)) for weight, terms in state.squares),
        notes=() if step is None else grid_notes(state, step),
        decoder=model.decoder,
    )


class _BitWriter:
    """Turns polynomials in a presolved model's variables into polynomials in a layout's bits."""

    def __init__(self, state: Reduction, layout: Layout) -> None:
        self._images = layout.images
        self._size = layout.size
        self._ring = Ring(range(layout.size))
        self._spins: set[int] = set()
        self._binaries: set[int] = set()
        self._coded: set[int] = set()
        """The indicators of registers in binary, each of which is a polynomial in several bits."""
        for index in layout.images:
            variable = state.variables[index]
            if variable.indicates is not None and variable.indicates[0].binary:
                self._coded.add(index)
            elif variable.kind == "spin":
                self._spins.add(index)
            elif variable.is_binary:
                self._binaries.add(index)
        # The image of each of these has one bit, and at most a constant besides.
        self._bit_of = {i: max(layout.images[i])[0] for i in self._binaries | self._spins}

    def polynomial(self, terms: Terms) -> Polynomial:
        """Return an objective. One in spins alone stays in spins, where it has fewer terms."""
        if self._spins and all(self._spins.issuperset(monomial) for monomial in terms):
            return Polynomial(self._renumbered(terms), size=self._size, spin=True)
        return Polynomial(self.in_bits(terms), size=self._size)

    def constraints(self, rows: Iterable[Relation]) -> list[Constraint]:
        """Scale rows that are in bits to integers, and leave out those that always hold."""
        scaled = (constraint_of(row, self._ring) for row in rows)
        return [constraint for constraint in scaled if not constraint.always_holds]

    def in_bits(self, terms: Terms) -> Terms:
        used = {index for monomial in terms for index in monomial}
        if used <= self._binaries:
            return self._renumbered(terms)
        if used & self._coded:
            return self._substituted_by_factor(terms)
        return self._ring.substitute(terms, self._images)

    def _renumbered(self, terms: Terms) -> Terms:
        """Put each variable's one bit in its place."""
        total: Terms = {}
        for monomial, coefficient in terms.items():
            key = self._ring.monomial([self._bit_of[index] for index in monomial])
            total[key] = total.get(key, 0) + coefficient
        return {key: c for key, c in total.items() if c}

    def _substituted_by_factor(self, terms: Terms) -> Terms:
        """Substitute one factor of every term at a time, so that like terms merge in between."""
        # A partial term is the bits so far, and the variables that are yet to be substituted.
        partial: dict[tuple[Monomial, Monomial], Exact]
        partial = {((), monomial): c for monomial, c in terms.items()}
        total: Terms = {}
        while partial:
            following: dict[tuple[Monomial, Monomial], Exact] = {}
            for (bits, variables), c in partial.items():
                if not variables:
                    total[bits] = total.get(bits, 0) + c
                    continue
                for new_bits, weight in self._images[variables[0]].items():
                    joined = bits + new_bits
                    if bits and new_bits and bits[-1] >= new_bits[0]:  # They are out of order.
                        joined = self._ring.monomial(joined)
                    key = joined, variables[1:]
                    product = c if weight == 1 else c * weight  # Fractions multiply slowly.
                    following[key] = following.get(key, 0) + product
                check_term_count(len(following))
            partial = {key: c for key, c in following.items() if c}
        return {monomial: c for monomial, c in total.items() if c}


def _choice_rows(choice: Choice, first: int) -> Iterator[Relation]:
    """Yield the rows, in bits, under which the registers hold values, and all different ones."""
    first_bits = [first + register * choice.width for register in range(len(choice.registers))]
    places = range(choice.width)
    for first_bit in first_bits:
        if choice.binary:
            code: Terms = {(first_bit + place,): 1 << place for place in places}
            yield Relation(add_into(code, {(): -(choice.values - 1)}), "<=")
        else:
            ones: Terms = {(first_bit + place,): 1 for place in places}
            yield Relation(add_into(ones, {(): -1}), "==")
    if not choice.permutation:
        return
    for value in range(choice.values):
        holders: Terms = {(): -1}
        for first_bit in first_bits:
            add_into(holders, choice.image(value, first_bit))
        yield Relation(holders, "==")
