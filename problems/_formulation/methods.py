"""What a formulation needs to give its Problem a lister or a classical method.

A Problem must survive pickling, so these, like its decoder, are never closures. Nor do they refer
to the Problem: the cycle would keep its cache in memory.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

import gas

_Result = TypeVar("_Result")


class NamedMethod(Generic[_Result]):
    """A function with an instance's data as its first arguments, and the name that results show."""

    def __init__(self, name: str, function: Callable[..., _Result], *data: Any) -> None:
        self.name = name
        self._call = partial(function, *data)

    def __call__(self, *arguments: Any) -> _Result:
        return self._call(*arguments)


class Layout:
    """A copy of a Problem's bit layout, by which its own methods write their answers in bits.

    The methods are arguments of the Problem, so they exist before it does. They are given an empty
    Layout, and the formulation calls `copy_from` as soon as it has the Problem.
    """

    size: int
    variables: dict[str, gas.VariableBits]

    def copy_from(self, problem: gas.Problem) -> None:
        self.size = problem.size
        self.variables = problem.bit_layout
