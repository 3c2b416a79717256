"""Which bits each variable owns, and the way from bits to an assignment and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from gas._errors import InputError
from gas._model.algebra import Terms, add_into, evaluate
from gas._model.choices import Choice
from gas._model.constraints import ones_of, value_on
from gas._model.model import Variable
from gas._model.numbers import Exact, finite, plain, whole
from gas._model.objectives import Bits, check_bit_count
from gas._model.reduction import Reduction


def _image(variable: Variable, first: int) -> Terms:
    """Spend bits 1, 2, 4, ... on a range; the last weight is cut so that no value is outside."""
    if variable.kind == "spin":
        return {(): 1, (first,): -2}
    span = int((variable.upper or 0) - (variable.lower or 0))
    weights = [1 << place for place in range(span.bit_length() - 1)]
    weights.append(span - sum(weights))
    image: Terms = {(first + place,): weight for place, weight in enumerate(weights)}
    return add_into(image, {(): variable.lower or 0})


class Layout:
    """``images`` gives each kept variable as a polynomial in bits; definitions give the others."""

    def __init__(self, state: Reduction) -> None:
        self._variables, self._definitions = state.variables, state.definitions
        self.images: dict[int, Terms] = {}
        self.choices: dict[Choice, int] = {}
        """Each choice's first bit."""
        self._reported: dict[str, Terms] = {}
        self._registers: dict[str, tuple[Choice, int]] = {}
        self.size = 0
        for index, variable in enumerate(state.variables):
            if variable.indicates is not None:
                self._add_indicator(index, *variable.indicates)
                continue
            self._reported[variable.name] = {(index,): 1}
            if index not in state.removed:
                self.images[index] = _image(variable, self.size)
                self._spend(len(self.images[index].keys() - {()}))

    def _spend(self, bits: int) -> None:
        self.size += bits
        check_bit_count(self.size)

    def _add_indicator(self, index: int, choice: Choice, register: int, value: int) -> None:
        if choice not in self.choices:
            self.choices[choice] = self.size
            for name in choice.registers:
                if name in self._reported or any(v.name == name for v in self._variables):
                    raise InputError(f"two different variables are named {name}")
                self._reported[name], self._registers[name] = {}, (choice, self.size)
                self._spend(choice.width)
        name = f"{choice.name}[{register}]" if choice.permutation else choice.name
        self.images[index] = choice.image(value, self._registers[name][1])
        self._reported[name][index,] = value

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._reported)

    def duplicates(self) -> list[Terms]:
        """Return rows, each at most zero, that leave every integer one encoding for each value."""
        rows: list[Terms] = []
        for index, image in self.images.items():
            if self._variables[index].indicates is None and len(image) > 1:
                *low, top = (monomial for monomial in image if monomial)
                if low and (overlap := (1 << len(low)) - image[top]):
                    rows.append({top: overlap} | {monomial: -image[monomial] for monomial in low})
        return rows

    def assignment(self, bits: Bits) -> dict[str, int | float]:
        ones = ones_of(bits)
        values: dict[int, Exact] = {i: value_on(image, ones) for i, image in self.images.items()}
        for index, options, largest in reversed(self._definitions):
            values[index] = (max if largest else min)(evaluate(t, values) for t in options)
        return {name: plain(evaluate(terms, values)) for name, terms in self._reported.items()}

    def bits_of(self, assignment: Mapping[Any, Any]) -> Bits:
        """Return the bits of an assignment, by name or symbol."""
        wanted = {str(name): value for name, value in assignment.items()}
        kept = {self._variables[i].name: i for i in self.images if not self._variables[i].indicates}
        bits = np.zeros(self.size, np.uint8)
        for name in [*kept, *self._registers]:
            if name not in wanted:
                raise InputError(f"the assignment gives no value for {name}")
        for name, (choice, first) in self._registers.items():
            code = choice.codes[whole(wanted[name], name) % choice.values]
            bits[[first + bit for bit in code]] = 1
        for name, index in kept.items():
            image = self.images[index]
            rest: Any = abs(finite(wanted[name], name) - image.get((), 0))
            weights = {monomial[0]: max(c, -c) for monomial, c in image.items() if monomial}
            for bit, weight in sorted(weights.items(), key=lambda item: -item[1]):
                if weight <= rest:
                    bits[bit], rest = 1, rest - weight
        actual = self.assignment(bits)
        for name, value in wanted.items():
            if actual.get(name) != value:
                raise InputError(f"no candidate has {name} = {value} with the other given values")
        return bits
