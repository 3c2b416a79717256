"""Distance matrices: CSV as people and spreadsheets save it, and MDPLIB."""

from __future__ import annotations

import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._formats.data.cells import join_quoted_lines
from gas._formats.data.distance_table import read_table
from gas._formats.data.point_limit import check_point_count
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import NUMBER, Line

# The relative amount by which a distance may differ from its way back. Arbitrary: it admits the
# rounding of floats, and no difference that was typed.
_SYMMETRY_TOLERANCE = 1e-9
_MDPLIB_HEADER = re.compile(r"[1-9][0-9]*\s+[0-9]+")
_MDPLIB_ROW = re.compile(r"[0-9]+\s+[0-9]+\s+\S+")
# A spreadsheet's error, such as #N/A, is a cell and starts no comment, unless prose follows it.
_COMMENT = re.compile(r"#(?!(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)[,;\t|](?! [a-z]))")


@dataclass(frozen=True)
class Distances:
    """A ``matrix``, its points' ``labels``, and the file's number to ``choose``.

    The matrix is symmetric, unless it comes from a TSPLIB file of type ATSP.
    """

    matrix: NDArray[np.float64]
    labels: tuple[str, ...]
    choose: int | None = None


def read_distances(path: str | os.PathLike[str]) -> Distances:
    """Read a CSV matrix, with or without labels, or an MDPLIB file (``N M``, then ``I J D``).

    One triangle of a matrix may be left empty. Unlabelled points are named 0, 1, ... A labelled
    table is read by its labels, in any order, and its notes and totals are passed over.
    """
    with open_data_file(path) as lines:
        body = [line for line in lines if not _COMMENT.match(line.text)]
        if not body:  # Then the marks start labels, and not comments.
            body = lines
        header = _find_mdplib_header(body)
        if header is not None:
            return _read_mdplib(body[header], body[header + 1 :])
        joined = join_quoted_lines(body)
        try:
            return _read_csv(joined)
        except InputError:
            if len(joined) < len(body):  # The quotes may be stray ones, such as ditto marks.
                with suppress(InputError):
                    return _read_csv(body)
            raise


def _read_csv(lines: list[Line]) -> Distances:
    table = read_table(lines)
    return Distances(_symmetric(table.matrix, table.labels, table.row_lines), table.labels)


def _find_mdplib_header(lines: list[Line]) -> int | None:
    """Return the place of the first line ``N M``, if ``I J D`` follows it and no numbers lead."""
    for place, line in enumerate(lines[:-1]):
        if not _MDPLIB_HEADER.fullmatch(line.text):
            continue
        # The second row of a lower triangle is two numbers too, but a number stands above it.
        if place > 0 and NUMBER.fullmatch(lines[place - 1].text.split()[-1]):
            return None
        return place if _MDPLIB_ROW.fullmatch(lines[place + 1].text) else None
    return None


def _read_mdplib(header: Line, body: list[Line]) -> Distances:
    size_text, choose_text = header.text.split()
    size = header.integer(size_text, "the number of points", lower=1)
    check_point_count(header, size)
    choose = header.integer(choose_text, "the number to choose", upper=size)
    matrix = np.full((size, size), np.nan)
    for line in body:
        fields = line.fields("I J DISTANCE")
        first = line.integer(fields[0], "a point", upper=size - 1)
        second = line.integer(fields[1], "a point", upper=size - 1)
        distance = float(line.real(fields[2]))
        if not math.isnan(matrix[first, second]) and matrix[first, second] != distance:
            raise line.error(f"points {first} and {second} are given two different distances")
        matrix[first, second] = matrix[second, first] = distance
    labels = tuple(str(point) for point in range(size))
    return Distances(_symmetric(matrix, labels, [header] * size), labels, choose)


def _symmetric(
    matrix: NDArray[np.float64], labels: tuple[str, ...], row_lines: list[Line]
) -> NDArray[np.float64]:
    """Fill each missing distance, a NaN, from its way back, and check that the two ways agree."""
    np.fill_diagonal(matrix, 0)
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    faults = np.argwhere(~np.isclose(matrix, matrix.T, rtol=_SYMMETRY_TOLERANCE, atol=0))
    if len(faults) > 0:
        i, j = faults[0]
        pair = f"{labels[i]} and {labels[j]}"
        if np.isnan(matrix[i, j]):
            raise row_lines[i].error(f"the distance between {pair} is missing")
        raise row_lines[j].error(
            f"{pair} are {matrix[i, j]:g} apart one way and {matrix[j, i]:g} back"
        )
    return np.triu(matrix) + np.triu(matrix, 1).T
