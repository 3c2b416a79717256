"""QAPLIB's quadratic assignment files: n, then two n × n matrices, with lines broken anywhere."""

from __future__ import annotations

import os

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._formats.data.distances import check_size
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, after_title
from gas._model.numbers import Exact

Matrix = NDArray[np.int64] | NDArray[np.float64]


def read_qaplib(path: str | os.PathLike[str]) -> tuple[Matrix, Matrix]:
    """Read a QAPLIB file's two matrices A and B, of integers unless either has a fraction.

    A permutation p costs Σ A[i, j]·B[p(i), p(j)]. Either may hold the flows.

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    with open_data_file(path) as lines:
        kept = [line for line in lines if line.text[0] not in "#%"]
        header, *body = after_title(kept, r"[0-9]+(?:[\s,]+[-0-9.]+)*,?$") or [lines[-1]]
        first, *extras = _fields(header) or [header.text]
        size = header.integer(first, "the number of facilities", 1)
        check_size(header, size)
        values = [_entry(line, field) for line in body for field in _fields(line)]
        beside = [_entry(header, field) for field in extras]
        # Some collections put the optimum, or bounds on it, beside n.
        values = beside + values if len(beside) > 2 else values
        if len(values) != 2 * size**2:
            third = "; a third matrix, of linear costs, is not supported"
            raise lines[-1].error(
                f"two {size} × {size} matrices take {2 * size**2} numbers, but {len(values)} "
                f"follow line {header.number}{third * (len(values) == 3 * size**2)}"
            )
    whole = all(isinstance(value, int) for value in values)
    matrices = np.array(values, np.int64 if whole else np.float64).reshape(2, size, size)
    return matrices[0], matrices[1]


def _fields(line: Line) -> list[str]:
    return line.text.replace(",", " ").split()


def _entry(line: Line, field: str) -> Exact:
    value = line.real(field)
    if max(value, -value) >= 2**63:
        raise line.error(f"{field} is beyond the limit of 2^63", LimitError)
    return value
