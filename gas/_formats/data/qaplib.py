"""QAPLIB's quadratic assignment files: n, then two n × n matrices, with lines broken anywhere."""

from __future__ import annotations

import os

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._formats.data.point_limit import check_point_count
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, header_and_body
from gas._model.numbers import Exact

Matrix = NDArray[np.int64] | NDArray[np.float64]

_HEADER = r"[0-9]+(?:[\s,]+[-0-9.]+)*,?$"


def read_qaplib(path: str | os.PathLike[str]) -> tuple[Matrix, Matrix]:
    """Read a QAPLIB file's two matrices A and B, of integers unless either has a fraction.

    A permutation p costs Σ A[i, j]·B[p(i), p(j)]. Either may hold the flows.

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    with open_data_file(path) as lines:
        header, body = header_and_body(lines, comment_marks="#%", header_pattern=_HEADER)
        header_fields = _fields(header)
        size_text = header_fields[0] if header_fields else header.text
        size = header.integer(size_text, "the number of facilities", lower=1)
        check_point_count(header, size)
        values = [_entry(line, field) for line in body for field in _fields(line)]
        beside_size = [_entry(header, field) for field in header_fields[1:]]
        # Some collections put the optimum, or two bounds on it, beside n. More are entries.
        if len(beside_size) > 2:
            values = beside_size + values
        if len(values) != 2 * size**2:
            has_third = len(values) == 3 * size**2
            raise lines[-1].error(
                f"two {size} × {size} matrices take {2 * size**2} numbers, but {len(values)} "
                f"follow line {header.number}",
                advice="a third matrix, of linear costs, is not supported" if has_third else None,
            )
    are_integers = all(isinstance(value, int) for value in values)
    matrices = np.array(values, np.int64 if are_integers else np.float64).reshape(2, size, size)
    return matrices[0], matrices[1]


def _fields(line: Line) -> list[str]:
    return line.text.replace(",", " ").split()


def _entry(line: Line, field: str) -> Exact:
    """Read a number that fits int64."""
    value = line.real(field)
    if max(value, -value) >= 2**63:
        raise line.error(f"{field} is beyond the limit of 2^63", kind=LimitError)
    return value
