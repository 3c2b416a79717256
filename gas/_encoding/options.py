"""How a problem is to be encoded. The choices travel through the engine as one typed value."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Any, TypeVar

from _gas_base import defaults
from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer, checked_positive, lookup
from gas._model.numbers import Exact, exact
from gas._model.starts.choice import check_space
from gas._model.starts.space import checked_bias

MAX_VALUE_QUBITS = 62
"""Derived: a cost, and the difference of two costs, must fit a signed 64-bit integer."""

_Choice = TypeVar("_Choice", bound=StrEnum)


class ValueEncoding(StrEnum):
    """What the value register does with real coefficients."""

    INTEGER = "integer"
    """It rounds them to multiples of a step."""
    FEJER = "fejer"
    """It takes them as they are, so that its reading follows a Fejér distribution."""


class Construction(StrEnum):
    """How a circuit computes the value. `gas._circuits.grover` has the oracle for each."""

    AUTO = "auto"
    PARITY = "parity"
    PHASE = "phase"
    ARITHMETIC = "arithmetic"


_DEFAULT_ENCODING = ValueEncoding(defaults.ENCODING)
_DEFAULT_CONSTRUCTION = Construction(defaults.CONSTRUCTION)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The like-named arguments of `gas.solve`. Equal options give equal encodings."""

    precision: Exact | None = None
    value_qubits: int | None = None
    encoding: ValueEncoding = _DEFAULT_ENCODING
    construction: Construction = _DEFAULT_CONSTRUCTION
    space: str | None = None
    bias: tuple[float, ...] | None = None
    full_precision: bool = False
    """No circuit is built, so qubits cost nothing, and real coefficients keep about 60 bits."""

    @property
    def unrounded(self) -> bool:
        return self.encoding == ValueEncoding.FEJER


def checked_options(
    size: int,
    *,
    precision: Any = None,
    value_qubits: Any = None,
    encoding: Any = defaults.ENCODING,
    construction: Any = defaults.CONSTRUCTION,
    space: Any = None,
    bias: Any = None,
    full_precision: bool = False,
) -> Options:
    """Check a user's arguments for a problem of ``size`` bits. Nothing below checks them again."""
    check_space(space)
    if bias is not None:
        bias = checked_bias(bias, size)
        if space == "feasible":
            raise InputError('a biased start treats each bit alone, so it cannot be "feasible"')
    return Options(
        precision=_checked_precision(precision),
        value_qubits=_checked_width(value_qubits),
        encoding=_member("encoding", encoding, ValueEncoding),
        construction=_member("construction", construction, Construction),
        space=space,
        bias=bias,
        full_precision=full_precision,
    )


def _member(what: str, name: object, choices: type[_Choice]) -> _Choice:
    return lookup(what, name, {choice.value: choice for choice in choices})


def _checked_precision(precision: Any) -> Exact | None:
    if precision is None:
        return None
    given = checked_positive(precision, "precision")
    step = exact(given)
    if step == 0:  # The very smallest floats are read as a zero with a rounding error.
        return Fraction(given)
    return step


def _checked_width(value_qubits: Any) -> int | None:
    if value_qubits is None:
        return None
    width = checked_integer(value_qubits, "value_qubits", 1)
    if width > MAX_VALUE_QUBITS:
        raise LimitError(f"value_qubits={width} is beyond the limit of {MAX_VALUE_QUBITS}")
    return width
