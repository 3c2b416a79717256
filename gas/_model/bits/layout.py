"""Which bits each variable owns, and the way from bits to an assignment and back."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer, checked_real
from gas._model.bits.constraints import ones_of, value_on
from gas._model.modelling.choice_encoding import Choice
from gas._model.modelling.model import Variable
from gas._model.numbers import Exact, exact, plain, tidy
from gas._model.polynomials.algebra import Terms, add_into, evaluate
from gas._model.polynomials.candidates import Bits, check_bit_count
from gas._model.presolve.reduction import Reduction


class VariableBits(NamedTuple):
    """How a variable is written in bits: its value is ``offset`` plus the weights of its set bits.

    Attributes:
        positions: Its bits' places in a candidate, which are also their key qubits.
        weights: What each of those bits adds to the value.
        offset: The value when none of them is set.
    """

    positions: tuple[int, ...]
    weights: tuple[int | float, ...]
    offset: int | float


def _image(variable: Variable, first: int) -> Terms:
    """Return a variable as a polynomial in bits, which begin at ``first``.

    A range takes the weights 1, 2, 4, ..., with the last one cut so that no value is outside it.
    """
    if variable.kind == "spin":
        return {(): 1, (first,): -2}
    lower = variable.lower or 0
    upper = variable.upper or 0
    span = int(upper - lower)
    weights = [1 << place for place in range(span.bit_length() - 1)]
    weights.append(span - sum(weights))
    image: Terms = {(first + place,): weight for place, weight in enumerate(weights)}
    return add_into(image, {(): lower})


class Layout:
    """The bits of a presolved model's variables.

    Variables go by their index in the model. Those that presolve has removed have no bits, and
    their values follow from their definitions.

    Attributes:
        original: The model before presolve.
        steps: The step of each variable that is on a grid. Its image counts those steps.
        images: Each kept variable as a polynomial in bits.
        choices: The first bit of each categorical and permutation.
        size: The number of bits.
        incumbent: A feasible candidate, if presolve has excluded points for being worse than it.
    """

    def __init__(self, state: Reduction) -> None:
        self.original = state.original
        self.steps = state.steps
        self.images: dict[int, Terms] = {}
        self.choices: dict[Choice, int] = {}
        self.size = 0
        self.incumbent: Bits | None = None
        self._variables = state.variables
        self._definitions = state.definitions
        self._variable_names = {variable.name for variable in state.variables}
        self._reported: dict[str, Terms] = {}
        """Each name in an assignment, as a polynomial in the variables."""
        self._registers: dict[str, tuple[Choice, int]] = {}
        """Each register's choice and first bit, by its name."""

        for index, variable in enumerate(state.variables):
            if variable.indicates is not None:
                self._add_indicator(index, *variable.indicates)
                continue
            self._reported[variable.name] = {(index,): self.steps.get(index, 1)}
            if index not in state.removed:
                image = _image(variable, self.size)
                self.images[index] = image
                self._add_bits(len(_weights_of(image)))
        if state.incumbent is not None:
            values = self._unscaled(dict(enumerate(state.incumbent)))
            self.incumbent = self.nearest_bits(values)

    def _add_bits(self, count: int) -> None:
        self.size += count
        check_bit_count(self.size)

    def _add_indicator(self, index: int, choice: Choice, register: int, value: int) -> None:
        if choice not in self.choices:
            self._add_choice(choice)
        name = _register_name(choice, register)
        _, first = self._registers[name]
        self.images[index] = choice.image(value, first)
        self._reported[name][(index,)] = value

    def _add_choice(self, choice: Choice) -> None:
        self.choices[choice] = self.size
        for name in choice.registers:
            if name in self._reported or name in self._variable_names:
                raise InputError(f"two different variables are named {name}")
            self._reported[name] = {}
            self._registers[name] = (choice, self.size)
            self._add_bits(choice.width)

    @property
    def names(self) -> tuple[str, ...]:
        """The names in an assignment: those of the variables and of the registers."""
        return tuple(self._reported)

    def variable_bits(self) -> dict[str, VariableBits]:
        """Return the bits of each variable and register, unless presolve has removed it."""
        found: dict[str, VariableBits] = {}
        for name, terms in self._reported.items():
            if name in self._registers:
                found[name] = _register_bits(*self._registers[name])
                continue
            [((index,), step)] = terms.items()
            if index in self.images:
                found[name] = _scaled_bits(self.images[index], step)
        return found

    def duplicates(self) -> list[Terms]:
        """Return rows, each at most zero, that leave every integer one encoding for each value.

        Where the top weight is cut, some values can be written with the top bit or without it. The
        row allows the top bit only for values that the lower bits cannot reach alone.
        """
        rows: list[Terms] = []
        for index, image in self.images.items():
            if self._variables[index].indicates is not None:
                continue
            weights = _weights_of(image)
            if len(weights) < 2:
                continue
            top_bit, top_weight = weights.popitem()
            overlap = (1 << len(weights)) - top_weight
            if overlap != 0:
                lower_bits: Terms = {(bit,): -weight for bit, weight in weights.items()}
                rows.append({(top_bit,): overlap, **lower_bits})
        return rows

    def assignment(self, bits: Bits) -> dict[str, int | float]:
        """Return a candidate's values by name, as results report them."""
        values = self._reduced_values(bits)
        return {name: plain(evaluate(terms, values)) for name, terms in self._reported.items()}

    def values(self, bits: Bits) -> dict[int, Exact]:
        """Return the exact value of each of the original model's variables."""
        return self._unscaled(self._reduced_values(bits))

    def values_of(self, assignment: Mapping[str, Any]) -> dict[int, Exact]:
        """Return each variable's exact value, from an assignment that may omit removed ones."""
        for name in assignment:
            if name not in self._reported:
                raise InputError(f"no candidate has {name}: the problem has no such variable")
        values: dict[int, Exact] = {}
        for index, variable in enumerate(self._variables):
            if variable.indicates is not None:
                choice, register, value = variable.indicates
                values[index] = int(_register_value(choice, register, assignment) == value)
            elif variable.name in assignment:
                given = _exact_value(assignment[variable.name], variable.name)
                values[index] = tidy(Fraction(given, self.steps.get(index, 1)))
            elif index in self.images:
                raise InputError(f"the assignment gives no value for {variable.name}")
        for definition in reversed(self._definitions):
            if definition.variable not in values:
                values[definition.variable] = definition.value(values)
        return self._unscaled(values)

    def nearest_bits(self, values: Mapping[int, Exact]) -> Bits:
        """Return the bits that give each kept variable the nearest value that it can take."""
        bits = np.zeros(self.size, np.uint8)
        for index, image in self.images.items():
            variable = self._variables[index]
            if variable.indicates is None:
                steps = round(Fraction(values[index], self.steps.get(index, 1)))
                bits[_ones_nearest(image, steps, variable.kind == "spin")] = 1
            elif values[index]:
                choice, register, value = variable.indicates
                _, first = self._registers[_register_name(choice, register)]
                bits[[first + bit for bit in choice.codes[value]]] = 1
        return bits

    def mismatch(self, bits: Bits, assignment: Mapping[str, Any]) -> str | None:
        """Return a name whose value in the assignment is not the candidate's, if there is one."""
        actual = self.assignment(bits)
        for name, value in assignment.items():
            if actual[name] != value:
                return name
        return None

    def _reduced_values(self, bits: Bits) -> dict[int, Exact]:
        """Return each variable's value, counted in steps if it is on a grid."""
        ones = ones_of(bits)
        values: dict[int, Exact] = {i: value_on(image, ones) for i, image in self.images.items()}
        for definition in reversed(self._definitions):
            values[definition.variable] = definition.value(values)
        return values

    def _unscaled(self, values: Mapping[int, Exact]) -> dict[int, Exact]:
        """Turn counts of a grid's steps into the variables' own units."""
        return {index: value * self.steps.get(index, 1) for index, value in values.items()}


def _weights_of(image: Terms) -> dict[int, Exact]:
    """Return what each bit adds to a linear image."""
    return {monomial[0]: c for monomial, c in image.items() if monomial}


def _ones_nearest(image: Terms, value: int, is_spin: bool) -> list[int]:
    """Return the bits to set for a value, taking the largest weights first."""
    rest = value - image.get((), 0)
    if is_spin:  # Its bit lowers its value.
        rest = -rest
    weights = {bit: max(weight, -weight) for bit, weight in _weights_of(image).items()}
    ones = []
    for bit, weight in sorted(weights.items(), key=lambda item: -item[1]):
        if weight <= rest:
            ones.append(bit)
            rest -= weight
    return ones


def _register_bits(choice: Choice, first: int) -> VariableBits:
    places = range(choice.width)
    positions = tuple(first + place for place in places)
    if choice.binary:
        return VariableBits(positions, tuple(1 << place for place in places), 0)
    return VariableBits(positions, tuple(places), 0)


def _scaled_bits(image: Terms, step: Exact) -> VariableBits:
    weights = _weights_of(image)
    scaled = tuple(plain(step * weight) for weight in weights.values())
    return VariableBits(tuple(weights), scaled, offset=plain(step * image.get((), 0)))


def _register_name(choice: Choice, register: int) -> str:
    return f"{choice.name}[{register}]" if choice.permutation else choice.name


def _register_value(choice: Choice, register: int, assignment: Mapping[str, Any]) -> int:
    """Return the value that an assignment gives to one of a choice's registers."""
    name = _register_name(choice, register)
    if name not in assignment:
        raise InputError(f"the assignment gives no value for {name}")
    value = checked_integer(assignment[name], name)
    if value >= choice.values:
        raise InputError(f"no candidate has {name} = {value}; it is below {choice.values}")
    return value


def _exact_value(value: Any, name: str) -> Exact:
    number = checked_real(value, name)
    if isinstance(number, float) and number.is_integer():
        return int(number)
    return exact(number)
