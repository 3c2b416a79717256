"""What people keep beside a table of distances: notes, totals and row numbers.

A point has both a row and a column under its label. A row or column without such a partner is
dropped only if it is plainly no point. Any other stays, to be refused: it may be a point with a
misspelt label.
"""

from __future__ import annotations

import math
import re
from collections import Counter

from gas._formats.data.cells import EMPTY, TableRow, cell_at, is_number, is_word, label_key

_TOTAL = re.compile(r"(?:\w+ )?(?:totals?|sums?|summe|gesamt|totale|somme|Σ)(?:\W.*)?", re.I)
_STATISTIC = re.compile(r"(?:mean|average|avg|median|count|m(?:in|ax)(?:imum)?)(?:\W.*)?", re.I)
_NOTE = re.compile(r"notes?|comments?|remarks?|description|source|id|no\.?|index|#", re.I)
# Derived: the smallest labelled table has a header and two points.
_LEAST_ROWS = 3
# A row is taken for a sum only below this many points. Arbitrary: with fewer, chance is too likely.
_LEAST_SUMMANDS = 3
# How closely such a row must match, relative to its size. Arbitrary: totals are often rounded.
_SUM_TOLERANCE = 1e-3


def without_notes_and_totals(rows: list[TableRow]) -> list[TableRow]:
    """Put the column of labels first, and drop the rows and columns that are plainly no points."""
    if len(rows) < _LEAST_ROWS or not any(is_word(cell) for row in rows for cell in row.cells):
        return rows
    header = rows[0].cells
    body = [row.cells for row in rows[1:]]
    label_column = _find_label_column(header, body)
    row_keys = {label_key(cell_at(cells, label_column)) for cells in body} - {""}
    lacks_corner = label_column == 0 and is_word(header[0]) and label_key(header[0]) in row_keys
    if lacks_corner:
        header = ["", *header]
        rows = [TableRow(rows[0].line, header), *rows[1:]]
    points = _find_points(header, body, label_column, row_keys)

    columns = [label_column]
    for place in range(max(len(row.cells) for row in rows)):
        if place == label_column:
            continue
        if label_key(cell_at(header, place)) in points or not _is_side_column(place, header, body):
            columns.append(place)
    rows = [TableRow(line, [cell_at(cells, place) for place in columns]) for line, cells in rows]

    if points:
        rows = _without_side_rows(rows, points)
    return [row for row in rows if any(row.cells)]


def _find_label_column(header: list[str], body: list[list[str]]) -> int:
    """Return the column that holds the most of the header's words, or else the first."""
    header_keys = {label_key(cell) for cell in header if is_word(cell)}
    matches: Counter[int] = Counter()
    for cells in body:
        for place, cell in enumerate(cells):
            if cell and not cell.isdigit() and label_key(cell) in header_keys:
                matches[place] += 1
    most = max(matches.values(), default=0)
    if most <= 1:  # One match may be a note that names a point.
        return 0
    return min(place for place, count in matches.items() if count == most)


def _find_points(
    header: list[str], body: list[list[str]], label_column: int, row_keys: set[str]
) -> set[str]:
    """Return the keys of the labels that head both a row and a column, other than totals."""
    header_keys = [label_key(cell) for cell in header]
    points = row_keys & {key for place, key in enumerate(header_keys) if place != label_column}
    for cells in body:
        key = label_key(cell_at(cells, label_column))
        if key in points and _names_a_summary(key):
            diagonal = cell_at(cells, header_keys.index(key))
            if not _is_a_points_diagonal(key, diagonal):
                points.remove(key)
    return points


def _names_a_summary(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label))


def _is_a_points_diagonal(key: str, diagonal: str) -> bool:
    """A point called Max is 0 or blank from itself. One called Total must state its 0."""
    if diagonal.strip("0.,-") != "":
        return False
    return bool(_STATISTIC.fullmatch(key)) or diagonal.startswith("0")


def _is_side_column(place: int, header: list[str], body: list[list[str]]) -> bool:
    """Say whether a column is headed as a summary or a note is, or holds only words."""
    heading = cell_at(header, place)
    if _names_a_summary(heading) or _NOTE.fullmatch(heading):
        return True
    if is_number(heading):
        return False
    column = [cell_at(cells, place) for cells in body]
    filled = [cell for cell in column if cell not in EMPTY]
    return bool(filled) and all(is_word(cell) for cell in filled)


def _without_side_rows(rows: list[TableRow], points: set[str]) -> list[TableRow]:
    """Drop the footers, and the rows anywhere that are labelled as summaries."""
    rows = list(rows)
    while len(rows) > _LEAST_ROWS and _ends_in_a_footer(rows, points):
        rows.pop()
    header, *body = rows
    kept = [header]
    for row in body:
        label = row.cells[0]
        if label_key(label) in points or not _names_a_summary(label):
            kept.append(row)
    return kept


def _ends_in_a_footer(rows: list[TableRow], points: set[str]) -> bool:
    """A last row is no point if it is a footnote, or the sum of the rows above it."""
    label, *cells = rows[-1].cells
    if label_key(label) in points:
        return False
    if not any(is_number(cell) for cell in cells):
        return True
    summands = rows[1:-1]
    if len(summands) < _LEAST_SUMMANDS:
        return False
    for place, cell in enumerate(cells, start=1):
        total = sum(_value_or_zero(row.cells[place]) for row in summands)
        if not math.isclose(total, _value_or_zero(cell), rel_tol=_SUM_TOLERANCE):
            return False
    return True


def _value_or_zero(cell: str) -> float:
    return float(cell.replace(",", ".")) if is_number(cell) else 0
