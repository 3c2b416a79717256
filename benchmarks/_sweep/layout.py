"""A log's rows: the format and its version, a task's parameters, a batch's range and counts, and a
checksum. Two runs that count the same batch write the same row.
"""

from __future__ import annotations

import csv
import io
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Cells = dict[str, str]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


@dataclass(frozen=True)
class Layout:
    """A sweep's columns. ``lists`` are the counts that hold a number for each trial."""

    name: str
    parameters: tuple[str, ...]
    counts: tuple[str, ...]
    lists: tuple[str, ...] = ()
    version: int = 1
    earlier: tuple[Layout, Callable[[Cells], Cells]] | None = None
    """The version before, and what turns a row of it into one of these."""

    @property
    def header(self) -> list[str]:
        batch = "start", "stop", *self.counts, *self.lists
        return ["format", "version", *self.parameters, *batch, "check"]

    def versions(self) -> list[Layout]:
        return [self, *(self.earlier[0].versions() if self.earlier else ())]

    def line(self, row: Cells) -> bytes:
        cells = [
            f"gas-toolkit/{self.name}",
            str(self.version),
            *map(row.__getitem__, self.header[2:-1]),
        ]
        return as_csv([[*cells, _checksum(cells)]])

    def parse(self, line: bytes, written_as: Layout) -> Cells | None:
        """Return a line's cells in today's columns, or None if it is torn or was changed."""
        if written_as is not self and self.earlier:
            row = self.earlier[0].parse(line, written_as)
            return row and self.earlier[1](row)
        try:
            cells = next(csv.reader([line.decode().rstrip("\r\n")]))
        except (UnicodeDecodeError, csv.Error, StopIteration):
            return None
        if len(cells) != len(self.header) or cells[-1] != _checksum(cells[:-1]):
            return None
        if cells[:2] != [f"gas-toolkit/{self.name}", str(self.version)]:
            raise ValueError(
                f"the log holds {cells[0]} version {cells[1]}; this release reads {self.version}"
            )
        return dict(zip(self.header, cells, strict=True))


def as_cell(value: Any) -> str:
    """Write a value on one line. Text that a spreadsheet would run gets an apostrophe."""
    text = (
        " ".join(map(repr, value)) if isinstance(value, list) else " ".join(str(value).splitlines())
    )
    is_number = isinstance(value, int | float)
    return f"'{text}" if not is_number and text.startswith(_FORMULA_STARTS) else text


def as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()


def _checksum(cells: Sequence[str]) -> str:
    return f"x{zlib.crc32(as_csv([cells])):08x}"
