"""The results file: a CSV with one row for each batch, appended as batches arrive.

A row is the format and its version, the task's parameters, the batch's range, its counts, and a
checksum. Rows are never rewritten. Two runs that count the same batch write the same row.
"""

from __future__ import annotations

import csv
import io
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from benchmarks._sweep.task import Batches, Counts, Key, key_of

VERSION = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_TAIL = 1 << 20


@dataclass(frozen=True)
class Layout:
    """A sweep's columns. ``lists`` are the counts that hold a number for each trial."""

    name: str
    parameters: tuple[str, ...]
    counts: tuple[str, ...]
    lists: tuple[str, ...] = ()

    @property
    def header(self) -> list[str]:
        return [
            "format",
            "version",
            *self.parameters,
            "start",
            "stop",
            *self.counts,
            *self.lists,
            "check",
        ]


def _number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdecimal() else float(text)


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


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}; its whole rows are kept") from error


class Store:
    """Reads and appends under a lock, so that runs may share a file."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path = path
        self.layout = layout
        self._format = f"gas-toolkit/{layout.name}"
        self._header = as_csv([layout.header])
        resolved = path.resolve()
        self._lock = FileLock(resolved.with_name(f".{resolved.name}.lock"))

    def load(self) -> dict[Key, Batches]:
        """Return the stored batches by task. A torn last line is passed over."""
        if not self.path.exists():
            return {}
        if not self.path.is_file():
            raise ValueError(f"{self.path} is not a regular file")
        found: dict[Key, Batches] = {}
        with self.path.open("rb") as file:
            if not self._is_headed(file.readline(_TAIL)):
                return found
            for number, line in enumerate(file, start=2):
                if not line.strip(b"\r\n, \t"):
                    continue
                row = self._parse(line)
                if row is not None:
                    found.setdefault(row[0], {})[row[1]] = row[2]
                elif line.endswith(b"\n"):
                    raise ValueError(
                        f"{self.path}, line {number}: the row was changed after it was written; "
                        "delete the line, and its batch will be counted again"
                    )
        return found

    def _is_headed(self, line: bytes) -> bool:
        """Tell a whole header from a torn one, and refuse anything else."""
        if (
            line.removeprefix(b"\xef\xbb\xbf").rstrip() == self._header.rstrip()
            and line[-1:] == b"\n"
        ):
            return True
        if self._header.startswith(line):
            return False
        raise ValueError(
            f"{self.path} is not a {self.layout.name} results file as this release writes them "
            "(UTF-8, with commas), and is left as it is; choose another --out"
        )

    def _parse(self, line: bytes) -> tuple[Key, tuple[int, int], Counts] | None:
        layout = self.layout
        try:
            cells = next(csv.reader([line.decode().rstrip("\r\n")]))
        except (UnicodeDecodeError, csv.Error, StopIteration):
            return None
        if len(cells) != len(layout.header) or cells[-1] != _checksum(cells[:-1]):
            return None
        if cells[:2] != [self._format, str(VERSION)]:
            raise ValueError(
                f"{self.path} holds {cells[0]} version {cells[1]}; this release reads {VERSION}"
            )
        row = {
            name: cell.removeprefix("'") for name, cell in zip(layout.header, cells, strict=True)
        }
        counts: Counts = {name: _number(row[name]) for name in layout.counts}
        counts |= {name: [_number(word) for word in row[name].split()] for name in layout.lists}
        key = key_of({name: row[name] for name in layout.parameters})
        return key, (int(row["start"]), int(row["stop"])), counts

    def append(self, parameters: dict[str, Any], span: tuple[int, int], counts: Counts) -> None:
        layout = self.layout
        values = [self._format, VERSION, *(parameters[name] for name in layout.parameters), *span]
        cells = [as_cell(v) for v in (*values, *(counts[n] for n in layout.counts + layout.lists))]
        self._write(as_csv([[*cells, _checksum(cells)]]))

    def prepare(self) -> None:
        """Create the file, so that a path that cannot be written fails before any work."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._write(b"")

    def _write(self, row: bytes) -> None:
        with _named(self.path), self._lock, self.path.open("a+b") as file:
            file.seek(0)
            if not self._is_headed(file.readline(_TAIL)):
                file.truncate(0)
                row = self._header + row
            else:
                size = file.seek(0, os.SEEK_END)
                file.seek(max(0, size - _TAIL))
                torn = file.read().rpartition(b"\n")[2]
                if torn and self._parse(torn):
                    row = b"\n" + row
                elif torn:
                    file.truncate(size - len(torn))
            file.write(row)
