"""A CSV table of distances: where its titles, header, labels and numbers are."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._formats.data.cells import (
    EMPTY,
    TableRow,
    cell_at,
    is_number,
    is_word,
    is_zero_or_blank,
    label_key,
    split_cells,
)
from gas._formats.data.notes_and_totals import without_notes_and_totals
from gas._formats.data.point_limit import check_point_count
from gas._formats.text.lines import Line, excerpt

# The rows that may be no points, when a table's size is first checked. Arbitrary.
_MAX_EXTRA_ROWS = 20
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NO_DISTANCES = "the file holds no distances"


class Table(NamedTuple):
    matrix: NDArray[np.float64]
    """NaN where a cell is empty."""
    labels: tuple[str, ...]
    row_lines: list[Line]


def read_table(lines: list[Line]) -> Table:
    """Return a table's numbers as they stand, with its columns in the order of its rows."""
    rows, separator = split_cells(lines)
    if not rows:
        raise InputError(_NO_DISTANCES)
    rows = _trimmed(rows)
    if not rows:
        raise lines[-1].error(_NO_DISTANCES)
    check_point_count(rows[0].line, len(rows) - 1)  # The first may be a header.

    has_header, has_row_labels = _find_labels(rows)
    header = rows.pop(0) if has_header else None
    if not rows:
        raise lines[-1].error(_NO_DISTANCES)
    labels, point_of_column = _read_labels(header, rows, has_row_labels)
    if has_row_labels:
        rows = [TableRow(line, cells[1:]) for line, cells in rows]
    decimal_mark = _decimal_mark(rows, separator)
    matrix = _read_numbers(rows, labels, point_of_column, decimal_mark)
    return Table(matrix, labels, [row.line for row in rows])


def _trimmed(rows: list[TableRow]) -> list[TableRow]:
    """Drop titles, notes and totals, and the blank cells to the table's left and right."""
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start].cells, rows[start + 1].cells):
        start += 1
    # A table that is far too large is refused before it is searched for notes.
    check_point_count(rows[0].line, len(rows) - start - _MAX_EXTRA_ROWS)
    rows = rows[start:]
    blank_columns = min(_first_filled(row.cells) for row in rows)
    rows = [TableRow(line, cells[blank_columns:]) for line, cells in rows]
    rows = without_notes_and_totals(rows)
    for row in rows:
        while not row.cells[-1]:
            row.cells.pop()
    return rows


def _first_filled(cells: list[str]) -> int:
    return next(place for place, cell in enumerate(cells) if cell)


def _is_title(cells: list[str], next_cells: list[str]) -> bool:
    """A title is words in a lone cell, or cut by its own commas into far fewer than a row has.

    A labelled lower triangle starts with a short row too: its label, and a zero or nothing.
    """
    filled = [cell for cell in cells if cell not in EMPTY]
    if not filled or is_number(filled[0]):
        return False
    below = [cell for cell in next_cells if cell not in EMPTY]
    if len(filled) == 1:
        starts_triangle = len(below) == 2 and is_number(below[1]) and not is_zero_or_blank(below[1])
        return not starts_triangle
    is_far_shorter = len(filled) < len(below) - 1
    return is_far_shorter and cells[0] != "" and not is_zero_or_blank(filled[1])


def _find_labels(rows: list[TableRow]) -> tuple[bool, bool]:
    """Say whether the first row holds labels, and whether the first column does.

    Labels may be numbers, so the table's shape decides as well as its words.
    """
    top = rows[0].cells
    has_words_on_top = any(is_word(cell) for cell in top[1:])
    if not has_words_on_top and _has_numbers_for_labels(rows):
        return True, True
    has_one_row_too_many = len(top) == _width(rows) == len(rows) - 1
    has_header = has_words_on_top or has_one_row_too_many

    body = rows[1:] if has_header else rows
    has_words_on_left = any(is_word(row.cells[0]) for row in rows[1:])
    has_one_column_too_many = _width(body) == len(body) + 1
    return has_header, has_words_on_left or has_one_column_too_many


def _width(rows: list[TableRow]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def _has_numbers_for_labels(rows: list[TableRow]) -> bool:
    """Labels that are numbers look just like the first row and column of a symmetric matrix."""
    corner, *top = rows[0].cells
    left = [row.cells[0] for row in rows[1:]]
    if is_number(corner) or not top or top != left:
        return False
    diagonal = [cell_at(row.cells, place) for place, row in enumerate(rows)]
    if top[0] != "0" and all(cell in EMPTY for cell in diagonal):
        return False  # The corner is only the start of an empty diagonal.
    if not _counts_up(top):
        raise rows[0].line.error(
            f"the first cell is {excerpt(corner)}: write 0 there if this row holds distances",
            advice="if it holds labels, make them words, or count from 0 or 1",
        )
    return True


def _counts_up(labels: list[str]) -> bool:
    """Say whether labels are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = [str(number) for number in range(len(labels) + 1)]
    return labels in (numbers[:-1], numbers[1:])


def _read_labels(
    header: TableRow | None, rows: list[TableRow], has_row_labels: bool
) -> tuple[tuple[str, ...], list[int]]:
    """Return the points' labels in the order of the rows, and the point of each column."""
    size = len(rows)
    if has_row_labels:
        labels = [row.cells[0] for row in rows]
    else:
        labels = [str(point) for point in range(size)]
    point_of_column = list(range(size))
    line = rows[0].line
    if header is not None:
        line = header.line
        has_corner = has_row_labels and len(header.cells) == size + 1
        column_labels = header.cells[1:] if has_corner else header.cells
        if len(column_labels) != size:
            raise line.error(f"the header has {len(header.cells)} cells, but {size} rows follow")
        if has_row_labels:
            point_of_column = _match_columns(line, column_labels, labels)
        else:
            labels = column_labels

    if all(is_number(label) for label in labels) and not _counts_up(labels):
        raise line.error(
            "the matrix is not square", advice="labels must be words, or count from 0 or 1"
        )
    if "" in labels or len(set(labels)) < size or len(set(point_of_column)) < size:
        raise line.error("every point needs a label of its own")
    return tuple(labels), point_of_column


def _match_columns(header: Line, column_labels: list[str], row_labels: list[str]) -> list[int]:
    """Return the row that each column stands for."""
    row_keys = [label_key(label) for label in row_labels]
    column_keys = [label_key(label) for label in column_labels]
    if column_keys == row_keys:  # Then labels that differ only in case can be told apart.
        return list(range(len(row_keys)))
    row_of = {key: row for row, key in enumerate(row_keys)}
    for label, key in zip(column_labels, column_keys, strict=True):
        if key not in row_of:
            raise header.error(f"no row has the label of column {excerpt(label)}")
    return [row_of[key] for key in column_keys]


def _decimal_mark(rows: list[TableRow], separator: str) -> str:
    """Tell a decimal comma from a point, and refuse where either could group thousands."""
    with_comma = [(line, cell) for line, cells in rows for cell in cells if "," in cell]
    with_point = [(line, cell) for line, cells in rows for cell in cells if "." in cell]
    if with_comma and with_point:
        line, cell = with_comma[0]
        raise line.error(
            f"{excerpt(cell)} mixes commas with points", advice="use no thousands separators"
        )
    if with_comma:
        _check_not_thousands(with_comma)
        return ","
    if with_point and separator == ";":  # Where semicolons are usual, points group thousands.
        _check_not_thousands(with_point)
    return "."


def _check_not_thousands(marked_cells: list[tuple[Line, str]]) -> None:
    if all(_DECIMAL_OR_THOUSANDS.fullmatch(cell) for _, cell in marked_cells):
        line, cell = marked_cells[0]
        raise line.error(
            f"{cell} could be a decimal or a thousand",
            advice="drop thousands separators, or add a digit",
        )


def _read_numbers(
    rows: list[TableRow], labels: tuple[str, ...], point_of_column: list[int], decimal_mark: str
) -> NDArray[np.float64]:
    size = len(rows)
    matrix = np.full((size, size), np.nan)
    for point, (line, cells) in enumerate(rows):
        if len(cells) > size:
            raise line.error(f"the row has {len(cells)} distances, but the table has {size} rows")
        for column, cell in enumerate(cells):
            if cell not in EMPTY:
                matrix[point, point_of_column[column]] = line.real(cell.replace(decimal_mark, "."))
        to_itself = matrix[point, point]
        if abs(to_itself) > 0:  # NaN is not.
            raise line.error(f"the distance from {labels[point]} to itself is {to_itself:g}, not 0")
    return matrix
