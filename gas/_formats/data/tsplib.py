"""TSPLIB's travelling salesman files, symmetric and asymmetric."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._formats.data.distances import Distances, check_size
from gas._formats.data.tsplib_metrics import METRICS
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, after_title, excerpt

_KEYS = (
    "NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_DATA_FORMAT "
    "NODE_COORD_TYPE DISPLAY_DATA_TYPE"
).split()
_ENTRY = re.compile(r"([A-Za-z_]{3,})(?![\w.])\s*:?\s*(.*)")
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
# The cells that a layout lists, row by row. One triangle's columns are the other's rows.
_LAYOUTS: dict[str, Callable[..., NDArray[np.bool_]]] = {
    "FULL_MATRIX": lambda row, column, /: row + column >= 0,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), operator.lt),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), operator.gt),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), operator.le),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), operator.ge),
}


def read_tsplib(path: str | os.PathLike[str]) -> Distances:
    """Read a TSPLIB file of type TSP or ATSP, with each distance rounded as TSPLIB defines.

    ``matrix[i, j]`` is the way from city i to city j, and the diagonal is 0. The labels are the
    file's numbers, from "1".

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    with open_data_file(path, "tsplib") as lines:
        file = _File(lines)
        directed = file.choice("TYPE", ["TSP", "ATSP"], default="TSP") == "ATSP"
        line, words = file.entry("DIMENSION")
        size = line.integer(words, "DIMENSION", 1)
        check_size(line, size)
        for name, (heading, _) in file.sections.items():
            if name not in _SECTIONS:
                raise heading.error(f"{name} is not supported")
        kind = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *METRICS])
        if kind == "EXPLICIT":
            matrix = _explicit(file, size, directed)
        else:
            dimensions, metric = METRICS[kind]
            matrix = metric(_coordinates(file, size, dimensions))
    np.fill_diagonal(matrix, 0)
    return Distances(matrix, tuple(str(city + 1) for city in range(size)))


class _File:
    """``KEY : VALUE`` entries, and sections of numbers."""

    def __init__(self, lines: list[Line]) -> None:
        self.entries: dict[str, tuple[Line, str]] = {}
        self.sections: dict[str, tuple[Line, list[Line]]] = {}
        self._last = lines[-1]
        body: list[Line] | None = None
        for line in after_title(lines, rf"(?:{'|'.join(_KEYS)})\b"):
            match = _ENTRY.fullmatch(line.text)
            key, value = (match[1].upper(), match[2]) if match else ("", "")
            if key == "EOF":
                break
            if key != "COMMENT" and (key in self.entries or key in self.sections):
                raise line.error(f"{key} is given twice")
            if key.endswith("_SECTION"):
                body = [Line(line.number, value)] if value else []
                self.sections[key] = line, body
            elif key in _KEYS or (key and ":" in line.text):
                self.entries[key], body = (line, value), None
            elif body is None:
                raise line.error(f"expected TSPLIB's 'KEY : VALUE', found {excerpt(line.text)}")
            else:
                body.append(line)

    def _lacks(self, name: str) -> InputError:
        line = next((heading for heading, _ in self.sections.values()), self._last)
        return line.error(f"the file has no {name}")

    def entry(self, key: str) -> tuple[Line, str]:
        if key not in self.entries:
            raise self._lacks(key)
        return self.entries[key]

    def section(self, name: str) -> tuple[Line, list[Line]]:
        if name not in self.sections:
            raise self._lacks(name)
        return self.sections[name]

    def choice(self, key: str, options: list[str], default: str | None = None) -> str:
        if default is not None and key not in self.entries:
            return default
        line, value = self.entry(key)
        word = "".join(value.upper().split()[:1])  # A remark may follow.
        if word not in options:
            raise line.error(f"{key} must be one of {', '.join(options)}; found {excerpt(value)}")
        return word


def _coordinates(file: _File, size: int, dimensions: int) -> NDArray[np.float64]:
    heading, body = file.section("NODE_COORD_SECTION")
    points: dict[int, list[float]] = {}
    for line in body:
        first, *rest = line.text.split()
        if len(rest) != dimensions:
            form = "CITY X Y" + " Z" * (dimensions == 3)
            raise line.error(f"expected '{form}', found {excerpt(line.text)}")
        city = line.integer(first, "a city", 1, size)
        if city in points:
            raise line.error(f"city {city} is given twice")
        points[city] = [float(line.real(field)) for field in rest]
    if len(points) < size:
        raise heading.error(f"DIMENSION promises {size} cities, but {len(points)} follow")
    return np.array([points[city] for city in sorted(points)])


def _explicit(file: _File, size: int, directed: bool) -> NDArray[np.float64]:
    layout = file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"] if directed else list(_LAYOUTS))
    heading, body = file.section("EDGE_WEIGHT_SECTION")
    listed = _LAYOUTS[layout](*np.indices((size, size)))
    weights = [float(line.real(field)) for line in body for field in line.text.split()]
    if len(weights) != listed.sum():
        raise heading.error(
            f"{layout} takes {listed.sum()} weights for {size} cities, but {len(weights)} follow"
        )
    matrix = np.zeros((size, size))
    matrix[listed] = weights
    matrix = np.where(listed, matrix, matrix.T)
    for i, j in [] if directed else np.argwhere(np.tril(matrix != matrix.T))[:1]:
        ends = np.cumsum([len(line.text.split()) for line in body])
        raise body[np.searchsorted(ends, i * size + j, "right")].error(
            f"cities {j + 1} and {i + 1} are {matrix[j, i]:g} apart one way and {matrix[i, j]:g} "
            "back; that needs TYPE : ATSP"
        )
    return matrix
