"""The numbers of an MPS file, whose exponent may be Fortran's: 1.5D+02."""

from __future__ import annotations

from gas._formats.text.lines import NUMBER, Line
from gas._model.numbers import Exact

_FORTRAN_EXPONENT = str.maketrans("dD", "eE")


def is_number(field: str) -> bool:
    return NUMBER.fullmatch(field.translate(_FORTRAN_EXPONENT)) is not None


def read_real(line: Line, field: str) -> Exact:
    return line.real(_with_plain_exponent(field))


def read_limit(line: Line, field: str) -> Exact | float:
    """Read a bound, which may be infinite."""
    return line.limit(_with_plain_exponent(field))


def _with_plain_exponent(field: str) -> str:
    """Leave a field that is no number as it is, for the error to quote."""
    if "d" in field.lower() and is_number(field):
        return field.translate(_FORTRAN_EXPONENT)
    return field
