"""The log: a CSV with one row for each batch, appended as batches arrive.

Rows are never rewritten, except that a log of an earlier version is upgraded, all at once, before
the first row is added to it. A run that is killed or fills the disk may leave a torn last line.
Readers pass over that, and the next writer removes it.
"""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock

from _gas_base.errors import InputError
from _gas_base.files import replace_with
from benchmarks._sweep.layout import Cells, Layout, as_cell, as_csv, unescaped
from benchmarks._sweep.task import Batches, Counts, Key, Span, key_of

# The most bytes that are read for a header or a torn line. Arbitrary: far more than a row has.
_LONGEST_LINE = 1 << 20


class LogFile:
    """Reads a log, and appends to it under a lock, so that runs may share the file."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path = path
        self.layout = layout
        self._header = as_csv([layout.header])
        resolved = path.resolve()
        self._lock = FileLock(resolved.with_name(f".{resolved.name}.lock"))

    def load(self) -> dict[Key, Batches]:
        """Return the stored batches, by task."""
        if not self.path.exists():
            return {}
        if not self.path.is_file():
            raise InputError(f"{self.path} is not a regular file")
        stored: dict[Key, Batches] = {}
        for row in self._rows():
            key = key_of({name: unescaped(row[name]) for name in self.layout.parameters})
            span = (int(row["start"]), int(row["stop"]))
            stored.setdefault(key, {})[span] = self._counts_in(row)
        return stored

    def prepare(self) -> None:
        """Create or upgrade the file. A path that cannot be written then fails before any work."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self._writing():
            with self.path.open("a+b") as file:
                written_as = self._layout_of(file)
            if written_as is not None and written_as != self.layout:
                rows = b"".join(self.layout.line(row) for row in self._rows())
                replace_with(self.path, self._header + rows)
            with self.path.open("a+b") as file:
                self._mend(file)

    def append(self, parameters: dict[str, Any], span: Span, counts: Counts) -> None:
        start, stop = span
        values = parameters | counts | {"start": start, "stop": stop}
        line = self.layout.line({name: as_cell(value) for name, value in values.items()})
        with self._writing(), self.path.open("a+b") as file:
            self._mend(file)
            file.write(line)

    def _rows(self) -> Iterator[Cells]:
        with self.path.open("rb") as file:
            written_as = self._layout_of(file)
            if written_as is None:
                return
            for number, line in enumerate(file, start=2):
                if not line.strip(b"\r\n, \t"):  # A spreadsheet saves an empty row as commas.
                    continue
                row = self.layout.parse(line, written_as)
                if row is not None:
                    yield row
                elif line.endswith(b"\n"):  # Only an unended line can be torn.
                    raise InputError(
                        f"{self.path}, line {number}: the row was changed after it was written",
                        advice="delete the line, and its batch will be counted again",
                    )

    def _counts_in(self, row: Cells) -> Counts:
        counts: Counts = {name: _number(unescaped(row[name])) for name in self.layout.counts}
        for name in self.layout.lists:
            counts[name] = [_number(word) for word in unescaped(row[name]).split()]
        return counts

    def _layout_of(self, file: BinaryIO) -> Layout | None:
        """Read the header, and return its layout; None if the file is empty or the header torn."""
        file.seek(0)
        line = file.readline(_LONGEST_LINE)
        # A spreadsheet may have added a byte order mark, and changed the line ends.
        columns = line.removeprefix(codecs.BOM_UTF8).rstrip()
        for layout in self.layout.versions():
            header = as_csv([layout.header])
            if columns == header.rstrip() and line.endswith(b"\n"):
                return layout
            if header.startswith(line):
                return None
        raise InputError(
            f"{self.path} is not a {self.layout.name} results file as this release writes them "
            "(UTF-8, with commas), and is left as it is",
            advice="choose another --out",
        )

    def _mend(self, file: BinaryIO) -> None:
        """Make the file ready for another row: it has a header, and its last line is ended."""
        if self._layout_of(file) is None:
            file.truncate(0)
            file.write(self._header)
            return
        size = file.seek(0, os.SEEK_END)
        file.seek(max(0, size - _LONGEST_LINE))
        unended = file.read().rpartition(b"\n")[2]
        if not unended:
            return
        if self.layout.parse(unended, self.layout) is None:
            file.truncate(size - len(unended))
        else:
            file.write(b"\n")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Hold the lock, and name the log in any error of the system."""
        try:
            with self._lock:
                yield
        except OSError as error:
            raise OSError(
                f"cannot write {self.path}: {error.strerror}; its whole rows are kept"
            ) from error


def _number(text: str) -> int | float:
    if text.lstrip("-").isdecimal():
        return int(text)
    return float(text)
