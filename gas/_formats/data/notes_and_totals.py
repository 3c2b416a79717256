"""What people keep beside a table of distances: notes, totals and row numbers."""

from __future__ import annotations

import math
import re
import unicodedata

from gas._formats.text.lines import NUMBER, Line

Row = tuple[Line, list[str]]

EMPTY = ("", "-")
_TOTAL = re.compile(r"(?:\w+ )?(?:totals?|sums?|summe|gesamt|totale|somme|Σ)(?:\W.*)?", re.I)
_STATISTIC = re.compile(r"(?:mean|average|avg|median|count|m(?:in|ax)(?:imum)?)(?:\W.*)?", re.I)
_NOTE = re.compile(r"(?:notes?|comments?|remarks?|description|source|id|no\.?|index|#)?", re.I)


def folded(label: str) -> str:
    """Compare labels without regard to case, or to how their accents are composed."""
    return (unicodedata.normalize("NFC", label) if len(label) < 256 else label).casefold()


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell.replace(",", ".")))


def is_word(cell: str) -> bool:
    return cell not in EMPTY and not is_number(cell)


def points_only(rows: list[Row]) -> list[Row]:
    """Put the column of labels first, and drop the rows and columns that are plainly no points.

    Anything else without a partner stays, to be refused: it may be a point with a misspelt label.
    """
    if len(rows) < 3 or not any(is_word(cell) for _, cells in rows for cell in cells):
        return rows
    header, *body = (cells for _, cells in rows)
    heads = {folded(cell) for cell in header if is_word(cell)}
    matches: dict[int, int] = {}
    for cells in body:
        for place, cell in enumerate(cells):
            if cell[:1] and not cell.isdigit() and folded(cell) in heads:
                matches[place] = matches.get(place, 0) + 1
    first = (
        max(sorted(matches), key=matches.__getitem__) if max(matches.values(), default=0) > 1 else 0
    )
    labels = {folded(_cell(cells, first)) for cells in body} - {""}
    cornerless = first == 0 and is_word(header[0]) and folded(header[0]) in labels
    header = [""] * cornerless + header
    points = labels & {folded(cell) for place, cell in enumerate(header) if place != first}
    for cells in body:
        label = folded(_cell(cells, first))
        if label in points and _is_own_total(label, cells, header):
            points.remove(label)

    width = max(map(len, [header, *body]))
    columns = [first] + [
        place
        for place in range(width)
        if place != first
        and (folded(_cell(header, place)) in points or not _is_margin(place, header, body))
    ]
    kept = [
        (line, [_cell(cells, place) for place in columns])
        for (line, _), cells in zip(rows, [header, *body], strict=True)
    ]
    while len(kept) > 3 and _is_footer(kept, len(kept) - 1, points):
        kept.pop()
    return [
        row for i, row in enumerate(kept) if any(row[1]) and not _is_summary(row[1][0], points, i)
    ]


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _is_own_total(label: str, cells: list[str], header: list[str]) -> bool:
    """Totals may head both a row and a column. A point called Max is 0 from itself."""
    if not _STATISTIC.fullmatch(label):
        return bool(_TOTAL.fullmatch(label)) and not _is_zero(label, cells, header, "0")
    return not _is_zero(label, cells, header, "")


def _is_zero(label: str, cells: list[str], header: list[str], least: str) -> bool:
    own = _cell(cells, [folded(cell) for cell in header].index(label))
    return own.startswith(least) and not own.strip("0.,-")


def _is_summary(label: str, points: set[str], position: int = 1) -> bool:
    named = _TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label)
    return bool(position and points and named) and folded(label) not in points


def _is_margin(place: int, header: list[str], body: list[list[str]]) -> bool:
    head = _cell(header, place)
    filled = [cell for cells in body if (cell := _cell(cells, place)) not in EMPTY]
    if head and (_TOTAL.fullmatch(head) or _STATISTIC.fullmatch(head) or _NOTE.fullmatch(head)):
        return True
    return bool(filled) and not is_number(head) and all(map(is_word, filled))


def _is_footer(rows: list[Row], position: int, points: set[str]) -> bool:
    """A last row is no point if it is a footnote, or the sum of the rows above it."""
    label, *cells = rows[position][1]
    if not points or folded(label) in points:
        return False
    if not any(map(is_number, cells)):
        return True
    columns = zip(*(row[1:] for _, row in rows[1 : position + 1]), strict=True)
    values = [
        [float(cell.replace(",", ".")) if is_number(cell) else 0 for cell in column]
        for column in columns
    ]
    return position > 3 and all(
        math.isclose(sum(above), last, rel_tol=1e-3) for *above, last in values
    )
