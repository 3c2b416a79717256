"""The cells of a table, whichever mark separates them."""

from __future__ import annotations

import csv
import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from gas._formats.text.lines import NUMBER, Line

EMPTY = ("", "-")
"""The cells that hold nothing."""

# In the order of preference. The comma is last, since it may be a decimal mark.
_SEPARATORS = ";\t|,"
_EXCEL_SEPARATOR_LINE = re.compile(r"sep=(.)", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_UNCLOSED_CELL = re.compile(r'(?:^|[,;\t|])"[^"]*$')
# A separator is sought in most of this many last lines. Arbitrary: enough to outvote footnotes.
_LINES_THAT_VOTE = 9
# Failing that, it is sought in any of this many. Arbitrary.
_LAST_LINES = 3
# A longer label is not normalised, which can take quadratic time. Arbitrary.
_LONGEST_NORMALISED = 255


class TableRow(NamedTuple):
    line: Line
    cells: list[str]


def is_number(cell: str) -> bool:
    """Its decimal mark may be a point or a comma."""
    return NUMBER.fullmatch(cell.replace(",", ".")) is not None


def is_word(cell: str) -> bool:
    return cell not in EMPTY and not is_number(cell)


def is_zero_or_blank(cell: str) -> bool:
    return cell.strip("0.,") == ""


def cell_at(cells: list[str], place: int) -> str:
    """Return a cell, which is blank past the row's end."""
    return cells[place] if place < len(cells) else ""


def label_key(label: str) -> str:
    """Return what labels are compared by: not their case, nor how their accents are composed."""
    if len(label) <= _LONGEST_NORMALISED:
        label = unicodedata.normalize("NFC", label)
    return label.casefold()


def join_quoted_lines(lines: list[Line]) -> list[Line]:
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
        elif _UNCLOSED_CELL.search(line.text):
            opened_at = len(joined) - 1
    return joined


def split_cells(lines: list[Line]) -> tuple[list[TableRow], str]:
    """Return the rows that are not blank, and the mark that separates their cells."""
    stated = _EXCEL_SEPARATOR_LINE.fullmatch(lines[0].text)
    if stated:
        separator = stated[1]
        lines = lines[1:]
    else:
        separator = _guess_separator(lines)
    rows = []
    for line in lines:
        # Tabs before the text are empty cells.
        text = line.indent + line.text if separator == "\t" else line.text
        try:
            raw_cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except (csv.Error, ValueError) as error:
            raise line.error(f"this is not a CSV row: {error}") from None
        cells = [cell.strip() for cell in raw_cells]
        if any(cells):
            rows.append(TableRow(line, cells))
    return rows, separator


def _guess_separator(lines: list[Line]) -> str:
    """Judge by the last lines, since the first may be titles."""
    texts = [_QUOTED.sub("", line.text) for line in lines[-_LINES_THAT_VOTE:]]
    # Notes may hold any mark, so one that most lines have comes first.
    for mark in _SEPARATORS:
        if 2 * sum(mark in text for text in texts) > len(texts):
            return mark
    for mark in _SEPARATORS:
        if any(mark in text for text in texts[-_LAST_LINES:]):
            return mark
    return " "
