"""The columns of a log, and how one row is written and read.

A row holds the format and its version, a task's parameters, a batch's span and counts, and a
checksum. Two runs that count the same batch write the same row.
"""

from __future__ import annotations

import csv
import io
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from _gas_base.errors import InputError

Cells = dict[str, str]
"""Column -> its text."""

_ESCAPE = "'"
# A spreadsheet runs text that starts with one of these. The escape itself must be escaped too.
_ESCAPED_STARTS = ("=", "+", "-", "@", "\t", "\r", _ESCAPE)


class EarlierVersion(NamedTuple):
    """A layout's version before, and what turns a row of that into a row of the layout."""

    layout: Layout
    upgrade: Callable[[Cells], Cells]


@dataclass(frozen=True)
class Layout:
    """A sweep's columns. ``lists`` are the counts that hold a number for each trial."""

    name: str
    parameters: tuple[str, ...]
    counts: tuple[str, ...]
    lists: tuple[str, ...] = ()
    version: int = 1
    earlier: EarlierVersion | None = None

    @property
    def header(self) -> list[str]:
        return ["format", "version", *self._data_columns, "check"]

    @property
    def _data_columns(self) -> list[str]:
        return [*self.parameters, "start", "stop", *self.counts, *self.lists]

    @property
    def _format(self) -> str:
        return f"gas-toolkit/{self.name}"

    def versions(self) -> list[Layout]:
        """Return this layout and its earlier versions, newest first."""
        if self.earlier is None:
            return [self]
        return [self, *self.earlier.layout.versions()]

    def line(self, row: Cells) -> bytes:
        cells = [self._format, str(self.version), *(row[name] for name in self._data_columns)]
        return as_csv([[*cells, _checksum(cells)]])

    def parse(self, line: bytes, written_as: Layout) -> Cells | None:
        """Return a line's cells in this layout's columns, or None if it is torn or was changed."""
        if written_as is self or self.earlier is None:
            return self._parse_own(line)
        row = self.earlier.layout.parse(line, written_as)
        if row is None:
            return None
        return self.earlier.upgrade(row)

    def _parse_own(self, line: bytes) -> Cells | None:
        try:
            cells = next(csv.reader([line.decode().rstrip("\r\n")]))
        except (UnicodeDecodeError, csv.Error, StopIteration):
            return None
        if len(cells) != len(self.header) or cells[-1] != _checksum(cells[:-1]):
            return None
        row = dict(zip(self.header, cells, strict=True))
        if row["format"] != self._format or row["version"] != str(self.version):
            raise InputError(
                f"the log holds {row['format']} version {row['version']}; "
                f"this release reads {self.version}"
            )
        return row


def as_cell(value: Any) -> str:
    """Write a value on one line. Text that a spreadsheet would run gets an apostrophe."""
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, list):
        text = " ".join(map(repr, value))
    else:
        text = " ".join(str(value).splitlines())
    if text.startswith(_ESCAPED_STARTS):
        return _ESCAPE + text
    return text


def unescaped(cell: str) -> str:
    """Return a cell's text without the apostrophe that `as_cell` may have added."""
    return cell.removeprefix(_ESCAPE)


def as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()


def _checksum(cells: Sequence[str]) -> str:
    return f"x{zlib.crc32(as_csv([cells])):08x}"
