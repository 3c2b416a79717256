"""The fields of an MPS file: how its lines are cut into them, and how their numbers are read."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from gas._formats.text.lines import NUMBER, Line
from gas._model.numbers import Exact

# Fixed MPS starts its six fields in the columns 2, 5, 15, 25, 40 and 50. Each span here runs on to
# the next field, and the second also takes in the blank column before it.
_FIXED_SPANS = ((1, 3), (3, 14), (14, 24), (24, 39), (39, 49), (49, 61))
# The kind of a row or of a bound, such as L or UP.
_LEADING_CODE = re.compile(r"\S{1,2}(?=\s)")
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_FORTRAN_EXPONENT = str.maketrans("dD", "eE")

Splitter = Callable[[Line], list[str]]


class Record(NamedTuple):
    """A line of a section, and its fields."""

    line: Line
    fields: list[str]


def _split_free(line: Line) -> list[str]:
    return line.text.split()


def _split_at_wide_gaps(line: Line) -> list[str]:
    """CPLEX keeps the spaces in a long name, and puts two or more between fields."""
    code = _LEADING_CODE.match(line.text)
    if code and len(line.indent) == 1:
        rest = line.text[code.end() :].strip()
        return [code.group(), *_WIDE_GAP.split(rest)]
    return _WIDE_GAP.split(line.text)


def _split_fixed(line: Line) -> list[str]:
    text = line.indent + line.text
    cells = [text[start:end].strip() for start, end in _FIXED_SPANS]
    fields = [cell for cell in cells if cell]
    return fields if fields else [text]


SPLITTERS: tuple[Splitter, ...] = (_split_free, _split_at_wide_gaps, _split_fixed)
"""Nothing marks a file's form. They differ only where names hold spaces, and there free fails."""


def is_number(field: str) -> bool:
    """An exponent may be Fortran's, as in 1.5D+02."""
    return NUMBER.fullmatch(field.translate(_FORTRAN_EXPONENT)) is not None


def read_real(line: Line, field: str) -> Exact:
    return line.real(_with_plain_exponent(field))


def read_real_or_infinity(line: Line, field: str) -> Exact | float:
    return line.real_or_infinity(_with_plain_exponent(field))


def _with_plain_exponent(field: str) -> str:
    """Leave a field that is no number as it is, for the error to quote."""
    if "d" in field.lower() and is_number(field):
        return field.translate(_FORTRAN_EXPONENT)
    return field
