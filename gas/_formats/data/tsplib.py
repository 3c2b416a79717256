"""TSPLIB's travelling salesman files, symmetric and asymmetric."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._formats.data.distances import Distances
from gas._formats.data.point_limit import check_point_count
from gas._formats.data.tsplib_metrics import METRICS
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, after_title, excerpt

_KEYS = (
    "NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_DATA_FORMAT "
    "NODE_COORD_TYPE DISPLAY_DATA_TYPE"
).split()
_KEY_AND_VALUE = re.compile(r"([A-Za-z_]{3,})(?![\w.])\s*:?\s*(.*)")
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
# Whether a layout lists the cell at a row and a column. The cells are filled row by row, so a
# triangle by columns is read as the other triangle by rows.
_LAYOUTS: dict[str, Callable[..., NDArray[np.bool_]]] = {
    "FULL_MATRIX": lambda row, column, /: np.ones(row.shape, bool),
    "UPPER_ROW": operator.lt,
    "LOWER_COL": operator.lt,
    "LOWER_ROW": operator.gt,
    "UPPER_COL": operator.gt,
    "UPPER_DIAG_ROW": operator.le,
    "LOWER_DIAG_COL": operator.le,
    "LOWER_DIAG_ROW": operator.ge,
    "UPPER_DIAG_COL": operator.ge,
}


def read_tsplib(path: str | os.PathLike[str]) -> Distances:
    """Read a TSPLIB file of type TSP or ATSP, with each distance rounded as TSPLIB defines.

    ``matrix[i, j]`` is the way from city i to city j, and the diagonal is 0. The labels are the
    file's numbers, from "1".

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    with open_data_file(path, expected_type="tsplib") as lines:
        file = _TsplibFile(lines)
        is_directed = file.choice("TYPE", ["TSP", "ATSP"], default="TSP") == "ATSP"
        dimension = file.entry("DIMENSION")
        size = dimension.line.integer(dimension.value, "DIMENSION", lower=1)
        check_point_count(dimension.line, size)
        file.check_sections_are_supported()
        weight_type = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *METRICS])
        if weight_type == "EXPLICIT":
            matrix = _read_weights(file, size, is_directed)
        else:
            metric = METRICS[weight_type]
            matrix = metric.distances(_read_coordinates(file, size, metric.dimensions))
    np.fill_diagonal(matrix, 0)
    return Distances(matrix, tuple(str(city + 1) for city in range(size)))


class _Entry(NamedTuple):
    line: Line
    value: str


class _Section(NamedTuple):
    heading: Line
    body: list[Line]


class _TsplibFile:
    """``KEY : VALUE`` entries, and sections of numbers."""

    def __init__(self, lines: list[Line]) -> None:
        self._entries: dict[str, _Entry] = {}
        self._sections: dict[str, _Section] = {}
        self._last_line = lines[-1]
        open_section: _Section | None = None
        for line in after_title(lines, rf"(?:{'|'.join(_KEYS)})\b"):
            key, value = _key_and_value(line)
            if key == "EOF":
                break
            if key != "COMMENT" and (key in self._entries or key in self._sections):
                raise line.error(f"{key} is given twice")
            if key.endswith("_SECTION"):
                body = [Line(line.number, value)] if value else []
                open_section = _Section(line, body)
                self._sections[key] = open_section
            elif key in _KEYS or (key and ":" in line.text):
                self._entries[key] = _Entry(line, value)
                open_section = None
            elif open_section is not None:
                open_section.body.append(line)
            else:
                raise line.unexpected("TSPLIB's 'KEY : VALUE'")

    def entry(self, key: str) -> _Entry:
        if key not in self._entries:
            raise self._missing(key)
        return self._entries[key]

    def section(self, name: str) -> _Section:
        if name not in self._sections:
            raise self._missing(name)
        return self._sections[name]

    def choice(self, key: str, options: list[str], default: str | None = None) -> str:
        """Return an entry that must be one of the options."""
        if default is not None and key not in self._entries:
            return default
        line, value = self.entry(key)
        words = value.upper().split()  # A remark may follow the first.
        if not words or words[0] not in options:
            raise line.error(f"{key} must be one of {', '.join(options)}; found {excerpt(value)}")
        return words[0]

    def check_sections_are_supported(self) -> None:
        for name, section in self._sections.items():
            if name not in _SECTIONS:
                raise section.heading.error(f"{name} is not supported")

    def _missing(self, name: str) -> InputError:
        """Point at where the entries end."""
        headings = [section.heading for section in self._sections.values()]
        line = headings[0] if headings else self._last_line
        return line.error(f"the file has no {name}")


def _key_and_value(line: Line) -> tuple[str, str]:
    """Both are empty for a line that starts with no word."""
    match = _KEY_AND_VALUE.fullmatch(line.text)
    if match is None:
        return "", ""
    return match[1].upper(), match[2]


def _read_coordinates(file: _TsplibFile, size: int, dimensions: int) -> NDArray[np.float64]:
    heading, body = file.section("NODE_COORD_SECTION")
    form = "CITY X Y Z" if dimensions == 3 else "CITY X Y"
    points: dict[int, list[float]] = {}
    for line in body:
        number, *coordinates = line.fields(form)
        city = line.integer(number, "a city", 1, size)
        if city in points:
            raise line.error(f"city {city} is given twice")
        points[city] = [float(line.real(field)) for field in coordinates]
    if len(points) < size:
        raise heading.error(f"DIMENSION promises {size} cities, but {len(points)} follow")
    return np.array([points[city] for city in sorted(points)])


def _read_weights(file: _TsplibFile, size: int, is_directed: bool) -> NDArray[np.float64]:
    layout = file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"] if is_directed else list(_LAYOUTS))
    heading, body = file.section("EDGE_WEIGHT_SECTION")
    rows, columns = np.indices((size, size))
    is_listed = _LAYOUTS[layout](rows, columns)
    expected = is_listed.sum()
    weights = [float(line.real(field)) for line in body for field in line.text.split()]
    if len(weights) != expected:
        raise heading.error(
            f"{layout} takes {expected} weights for {size} cities, but {len(weights)} follow"
        )
    matrix = np.zeros((size, size))
    matrix[is_listed] = weights
    matrix = np.where(is_listed, matrix, matrix.T)
    if not is_directed:
        _check_symmetric(matrix, body)
    return matrix


def _check_symmetric(matrix: NDArray[np.float64], body: list[Line]) -> None:
    """Point at the first weight that differs from its way back. Only a full matrix can have one."""
    faults = np.argwhere(np.tril(matrix != matrix.T))
    if len(faults) == 0:
        return
    i, j = faults[0]
    weights_by_line_end = np.cumsum([len(line.text.split()) for line in body])
    line = body[np.searchsorted(weights_by_line_end, i * len(matrix) + j, "right")]
    raise line.error(
        f"cities {j + 1} and {i + 1} are {matrix[j, i]:g} apart one way and {matrix[i, j]:g} back",
        advice="that needs TYPE : ATSP",
    )
