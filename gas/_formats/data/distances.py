"""Distance matrices: CSV as people and spreadsheets save it, and MDPLIB."""

from __future__ import annotations

import csv
import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError, LimitError
from gas._formats.data.notes_and_totals import EMPTY, Row, folded, is_number, is_word, points_only
from gas._formats.file_types import open_data_file
from gas._formats.text.lines import NUMBER, Line, excerpt

MAX_POINTS = 1400
_MAX_FOOTERS = 20
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_MDPLIB_ROW = re.compile(r"[0-9]+\s+[0-9]+\s+\S+")
# A spreadsheet's error, such as #N/A, is a cell and starts no comment, unless prose follows it.
_COMMENT = re.compile(r"#(?!(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)[,;\t|](?! [a-z]))")
_OPEN_CELL = re.compile(r'(?:^|[,;\t|])"[^"]*$')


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
        body = [line for line in lines if not _COMMENT.match(line.text)] or lines
        for start, line in enumerate(body[:-1]):
            if re.fullmatch(r"[1-9][0-9]*\s+[0-9]+", line.text):
                titled = not any(NUMBER.fullmatch(t.text.split()[-1]) for t in body[:start][-1:])
                if titled and _MDPLIB_ROW.fullmatch(body[start + 1].text):
                    return _mdplib(line, body[start + 1 :])
                break
        joined = _with_whole_cells(body)
        try:
            return _matrix(joined)
        except InputError:
            if len(joined) < len(body):  # The quotes may be stray ones, such as ditto marks.
                with suppress(InputError):
                    return _matrix(body)
            raise


def check_size(line: Line, size: int) -> None:
    if size > MAX_POINTS:
        raise line.error(f"{size:,} points is beyond the limit of {MAX_POINTS:,}", LimitError)


def _mdplib(header: Line, body: list[Line]) -> Distances:
    words = header.text.split()
    size = header.integer(words[0], "the number of points", 1)
    check_size(header, size)
    choose = header.integer(words[1], "the number to choose", 0, size)
    matrix = np.full((size, size), np.nan)
    for line in body:
        fields = line.text.split()
        if len(fields) != 3:
            raise line.error(f"expected 'I J DISTANCE', found {excerpt(line.text)}")
        first, second = (line.integer(field, "a point", 0, size - 1) for field in fields[:2])
        distance = float(line.real(fields[2]))
        if not math.isnan(matrix[first, second]) and matrix[first, second] != distance:
            raise line.error(f"points {first} and {second} are given two different distances")
        matrix[first, second] = matrix[second, first] = distance
    labels = tuple(map(str, range(size)))
    return Distances(_symmetric(matrix, labels, [header] * size), labels, choose)


def _with_whole_cells(lines: list[Line]) -> list[Line]:
    """Join the lines of a quoted cell, as a spreadsheet saves a label that holds a line break."""
    joined: list[Line] = []
    opened_at = None
    for line in lines:
        joined.append(line)
        if line.text.count('"') % 2 == 0:  # It may close one cell and open the next.
            continue
        if opened_at is not None:
            text = " ".join(part.text for part in joined[opened_at:])
            joined[opened_at:] = [replace(joined[opened_at], text=text)]
            opened_at = None
        elif _OPEN_CELL.search(line.text):
            opened_at = len(joined) - 1
    return joined


def _split(lines: list[Line]) -> tuple[list[Row], str]:
    """Split lines into cells by the separator of the table's last lines."""
    hint = re.fullmatch(r"sep=(.)", lines[0].text, re.IGNORECASE)
    tail = [re.sub(r'"[^"]*"', "", line.text) for line in lines[-9:]]
    # Notes may hold any mark, so one that most lines have comes first.
    usual = (mark for mark in ";\t|," if 2 * sum(mark in text for text in tail) > len(tail))
    seen = (mark for mark in ";\t|," if any(mark in text for text in tail[-3:]))
    separator = hint[1] if hint else next(usual, None) or next(seen, " ")
    rows = []
    for line in lines[bool(hint) :]:
        text = line.indent + line.text if separator == "\t" else line.text
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except (csv.Error, ValueError) as error:
            raise line.error(f"this is not a CSV row: {error}") from None
        if any(cell.strip() for cell in cells):
            rows.append((line, [cell.strip() for cell in cells]))
    if not rows:
        raise InputError("the file holds no distances")
    return rows, separator


def _matrix(lines: list[Line]) -> Distances:
    rows, separator = _split(lines)
    titles = 0
    while titles + 1 < len(rows) and _is_title(rows[titles][1], rows[titles + 1][1]):
        titles += 1
    margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows[titles:])
    check_size(rows[0][0], len(rows) - titles - _MAX_FOOTERS)
    rows = points_only([(line, cells[margin:]) for line, cells in rows[titles:]])
    if not rows:
        raise lines[-1].error("the file holds no distances")
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    check_size(rows[0][0], len(rows) - 1)

    # Labels may be numbers, so the table's shape decides as well as its words.
    top, widest = rows[0][1], max(len(cells) for _, cells in rows)
    worded = any(map(is_word, top[1:]))
    named = any(is_word(cells[0]) for _, cells in rows[1:])
    cornered = not worded and _has_numbers_for_labels(rows)
    headed = worded or cornered or (len(rows) == widest + 1 == len(top) + 1)
    header = rows.pop(0) if headed else None
    if not rows:
        raise lines[-1].error("the file holds no distances")
    named = named or cornered or max(len(c) for _, c in rows) == len(rows) + 1
    labels, places = _labels(header, rows, named)

    size = len(rows)
    entries = [(line, row[named:]) for line, row in rows]
    point = _decimal_mark(entries, separator)
    matrix = np.full((size, size), np.nan)
    for i, (line, row) in enumerate(entries):
        if len(row) > size:
            raise line.error(f"the row has {len(row)} distances, but the table has {size} rows")
        for j, cell in enumerate(row):
            if cell not in EMPTY:
                matrix[i, places[j]] = line.real(cell.replace(point, "."))
        if abs(matrix[i, i]) > 0:
            raise line.error(f"the distance from {labels[i]} to itself is {matrix[i, i]:g}, not 0")
    return Distances(_symmetric(matrix, labels, [line for line, _ in rows]), labels)


def _is_title(cells: list[str], following: list[str]) -> bool:
    """A title is words in a lone cell, or cut by its own commas into far fewer than a row has."""
    words = [cell for cell in cells if cell not in EMPTY]
    if not words or is_number(words[0]):
        return False
    # A labelled lower triangle starts with a short row too: its label, and a zero or nothing.
    after = [cell for cell in following if cell not in EMPTY]
    if len(words) == 1:
        return not (len(after) == 2 and is_number(after[1]) and after[1].strip("0.,"))
    return len(words) < len(after) - 1 and cells[0] != "" and words[1].strip("0.,") != ""


def _is_counting(labels: list[str]) -> bool:
    return labels in ([str(i + first) for i in range(len(labels))] for first in (0, 1))


def _has_numbers_for_labels(rows: list[Row]) -> bool:
    """Labels that are numbers look just like the first row and column of a symmetric matrix."""
    line, (corner, *top) = rows[0]
    if is_number(corner) or not top or top != [cells[0] for _, cells in rows[1:]]:
        return False
    diagonal = ["".join(cells[i : i + 1]) for i, (_, cells) in enumerate(rows)]
    if top[0] != "0" and all(cell in EMPTY for cell in diagonal):
        return False
    if not _is_counting(top):
        raise line.error(
            f"the first cell is {excerpt(corner)}: write 0 there if this row holds distances; "
            "if it holds labels, make them words, or count from 0 or 1"
        )
    return True


def _labels(header: Row | None, rows: list[Row], named: bool) -> tuple[tuple[str, ...], list[int]]:
    """Return the rows' labels, and the row that each column stands for."""
    places = list(range(len(rows)))
    labels = [cells[0] for _, cells in rows] if named else list(map(str, range(len(rows))))
    line = rows[0][0]
    if header is not None:
        line, columns = header
        if len(columns) not in (len(rows), len(rows) + named):
            raise line.error(f"the header has {len(columns)} cells, but {len(rows)} rows follow")
        columns = columns[-len(rows) :]
        if not named:
            labels = columns
        place_of = {folded(label): place for place, label in enumerate(labels)}
        for column in columns:
            if folded(column) not in place_of:
                raise line.error(f"no row has the label of column {excerpt(column)}")
        if list(map(folded, columns)) != list(map(folded, labels)):
            places = [place_of[folded(column)] for column in columns]
    if all(map(is_number, labels)) and not _is_counting(labels):
        raise line.error("the matrix is not square; labels must be words, or count from 0 or 1")
    if "" in labels or min(len(set(labels)), len(set(places))) < len(labels):
        raise line.error("every point needs a label of its own")
    return tuple(labels), places


def _decimal_mark(rows: list[Row], separator: str) -> str:
    """Tell a decimal comma from a point, and refuse where either could group thousands."""
    marked = [(line, cell) for line, row in rows for cell in row if "," in cell or "." in cell]
    commas = [(line, cell) for line, cell in marked if "," in cell]
    if commas and any("." in cell for _, cell in marked):
        line, cell = commas[0]
        raise line.error(f"{excerpt(cell)} mixes commas with points; use no thousands separators")
    suspect = commas or (marked if separator == ";" else [])
    if suspect and all(_GROUPED.fullmatch(cell) for _, cell in suspect):
        line, cell = suspect[0]
        raise line.error(
            f"{cell} could be a decimal or a thousand; drop thousands separators, or add a digit"
        )
    return "," if commas else "."


def _symmetric(
    matrix: NDArray[np.float64], labels: tuple[str, ...], lines: list[Line]
) -> NDArray[np.float64]:
    np.fill_diagonal(matrix, 0)
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    for i, j in np.argwhere(~np.isclose(matrix, matrix.T, rtol=1e-9, atol=0))[:1]:
        pair = f"{labels[i]} and {labels[j]}"
        if np.isnan(matrix[i, j]):
            raise lines[i].error(f"the distance between {pair} is missing")
        raise lines[j].error(f"{pair} are {matrix[i, j]:g} apart one way and {matrix[j, i]:g} back")
    return np.triu(matrix) + np.triu(matrix, 1).T
