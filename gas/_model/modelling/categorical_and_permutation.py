"""The public `Categorical` and `Permutation`, which hand out their indicators as sympy symbols."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import Literal

import sympy

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer, lookup
from gas._model.modelling.choice_encoding import Choice
from gas._model.modelling.domain_symbols import DomainSymbol, checked_name
from gas._model.modelling.model import indicators
from gas._model.polynomials.candidates import MAX_BITS

_IS_BINARY = {"one-hot": False, "binary": True}
# The most values of a binary categorical. Arbitrary: the indicators of 2^w values have 3^w terms.
_MAX_BINARY_VALUES = 4096
# The most values of a binary permutation. Tuned: the rows that state one of n have about n^2.6
# terms. At this size there are 1.7 million, which take ten seconds to write.
_MAX_BINARY_PERMUTATION = 256


def _most_values(permutation: bool, binary: bool) -> int:
    """Each indicator is a variable of the model, and a permutation of n has n² of them."""
    if permutation:
        return _MAX_BINARY_PERMUTATION if binary else math.isqrt(MAX_BITS)
    return _MAX_BINARY_VALUES if binary else MAX_BITS


class _Indicators:
    """A choice with the user's labels for its values. It iterates over its indicators."""

    def __init__(
        self, name: str, values: int | Iterable[Hashable], encoding: str, permutation: bool
    ) -> None:
        binary = lookup("encoding", encoding, _IS_BINARY)
        most = _most_values(permutation, binary)
        if not isinstance(values, Iterable):
            values = range(checked_integer(values, f"the size of {name}", minimum=1))
        # One more than the limit is enough to refuse, and the values may never end.
        self._labels = list(islice(values, most + 1))
        count = checked_integer(len(self._labels), f"the size of {name}", minimum=1)
        if count > most:
            raise LimitError(
                f"{name} has more than the limit of {most:,} values for a {encoding} "
                f"{type(self).__name__}"
            )
        self._places = {label: place for place, label in enumerate(self._labels)}
        if len(self._places) < count:
            raise InputError(f"the values of {name} must differ")
        self._choice = Choice(checked_name(name), count, permutation, binary)

    @cached_property
    def _symbols(self) -> list[sympy.Symbol]:
        return [DomainSymbol(variable) for variable in indicators(self._choice)]

    def _place(self, value: Hashable) -> int:
        if value not in self._places:
            raise InputError(f"{self._choice.name} has no value {value!r}")
        return self._places[value]

    def _labels_in(self, assignment: Mapping[str, int | float]) -> list[Hashable]:
        """Return the label that each register holds. A choice of one value may be missing."""
        names = self._choice.registers
        if len(self._labels) > 1 and any(name not in assignment for name in names):
            raise InputError(
                f"{self._choice.name} is not in this assignment",
                advice="a variable that neither the objective nor a constraint uses must be "
                "listed in the Problem's variables",
            )
        return [self._labels[int(assignment.get(name, 0))] for name in names]

    def __iter__(self) -> Iterator[sympy.Symbol]:
        return iter(self._symbols)

    def __repr__(self) -> str:
        choice = self._choice
        encoding = "binary" if choice.binary else "one-hot"
        return f"<{type(self).__name__} {choice.name}: {choice.values} values, {encoding}>"


class Categorical(_Indicators):
    """A variable that takes one of k values. ``c[value]`` is 1 where it takes that one.

    One-hot, it takes k bits and ``c[value]`` has degree 1. In binary it takes ⌈log2 k⌉ bits, which
    is also that degree. An assignment holds the value's place among the k, under ``name``.

    Args:
        name: Its name.
        values: Their number, for 0..k − 1, or a list of them.
        encoding: "one-hot" or "binary".

    >>> import gas
    >>> paint = Categorical("paint", ["red", "green", "blue"], encoding="binary")
    >>> result = gas.solve(2 * paint["red"] + paint["green"] + 3 * paint["blue"], seed=1)
    >>> paint.value(result.assignment), len(result.bits)
    ('green', 2)
    """

    def __init__(
        self,
        name: str,
        values: int | Iterable[Hashable],
        *,
        encoding: Literal["one-hot", "binary"] = "one-hot",
    ) -> None:
        super().__init__(name, values, encoding, permutation=False)

    def __getitem__(self, value: Hashable) -> sympy.Symbol:
        return self._symbols[self._place(value)]

    def value(self, assignment: Mapping[str, int | float]) -> Hashable:
        """Return the value that it takes in a result's assignment."""
        return self._labels_in(assignment)[0]


class Permutation(_Indicators):
    """n values in some order. ``p[i, value]`` is 1 where position i holds that value.

    Each position is like a `Categorical`, and is named ``name[i]``. Just n! orders are searched.

    Args:
        name: Its name.
        values: Their number, for 0..n − 1, or a list of them.
        encoding: "one-hot", in n² bits, or "binary", in n·⌈log2 n⌉.

    >>> import gas
    >>> order = Permutation("order", "abc")
    >>> result = gas.solve(-order[0, "c"] * order[1, "a"], seed=1)
    >>> order.value(result.assignment), result.candidates
    (('c', 'a', 'b'), 6)
    """

    def __init__(
        self,
        name: str,
        values: int | Iterable[Hashable],
        *,
        encoding: Literal["one-hot", "binary"] = "one-hot",
    ) -> None:
        super().__init__(name, values, encoding, permutation=True)

    def __getitem__(self, key: tuple[int, Hashable]) -> sympy.Symbol:
        name = self._choice.name
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"an indicator of {name} is {name}[position, value], got {key!r}")
        position, value = key
        size = len(self._labels)
        if not -size <= checked_integer(position, "a position", minimum=None) < size:
            raise InputError(f"{name} has no position {position}")
        register = position % size  # A negative position counts from the end.
        return self._symbols[register * size + self._place(value)]

    def value(self, assignment: Mapping[str, int | float]) -> tuple[Hashable, ...]:
        """Return the values, position by position, in a result's assignment."""
        return tuple(self._labels_in(assignment))
