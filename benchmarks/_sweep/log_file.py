"""The log: a CSV with one row for each batch, appended as batches arrive.

Rows are never rewritten, except that a log of an earlier version is brought to today's, all at
once, before the first row is added to it.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from _gas_base.files import replace_with
from benchmarks._sweep.layout import Cells, Layout, as_cell, as_csv
from benchmarks._sweep.task import Batches, Counts, Key, key_of

_TAIL = 1 << 20


def _number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdecimal() else float(text)


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}; its whole rows are kept") from error


class LogFile:
    """Reads and appends under a lock, so that runs may share a file."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path, self.layout = path, layout
        self._header = as_csv([layout.header])
        resolved = path.resolve()
        self._lock = FileLock(resolved.with_name(f".{resolved.name}.lock"))

    def load(self) -> dict[Key, Batches]:
        """Return the stored batches by task. A torn last line is passed over."""
        if not self.path.exists():
            return {}
        if not self.path.is_file():
            raise ValueError(f"{self.path} is not a regular file")
        layout = self.layout
        found: dict[Key, Batches] = {}
        for row in self._rows():
            counts: Counts = {name: _number(row[name].removeprefix("'")) for name in layout.counts}
            for name in layout.lists:
                counts[name] = [_number(word) for word in row[name].removeprefix("'").split()]
            key = key_of({name: row[name].removeprefix("'") for name in layout.parameters})
            found.setdefault(key, {})[int(row["start"]), int(row["stop"])] = counts
        return found

    def _rows(self) -> Iterator[Cells]:
        with self.path.open("rb") as file:
            written_as = self._version_of(file.readline(_TAIL))
            for number, line in enumerate(file, start=2):
                if written_as is None or not line.strip(b"\r\n, \t"):
                    continue
                if row := self.layout.parse(line, written_as):
                    yield row
                elif line.endswith(b"\n"):
                    raise ValueError(
                        f"{self.path}, line {number}: the row was changed after it was written; "
                        "delete the line, and its batch will be counted again"
                    )

    def _version_of(self, line: bytes) -> Layout | None:
        """Return a whole header's layout, or None for a torn one, and refuse anything else."""
        for layout in self.layout.versions():
            header = as_csv([layout.header])
            if (
                line.removeprefix(b"\xef\xbb\xbf").rstrip() == header.rstrip()
                and line[-1:] == b"\n"
            ):
                return layout
            if header.startswith(line):
                return None
        raise ValueError(
            f"{self.path} is not a {self.layout.name} results file as this release writes them "
            "(UTF-8, with commas), and is left as it is; choose another --out"
        )

    def append(self, parameters: dict[str, Any], span: tuple[int, int], counts: Counts) -> None:
        values = parameters | counts | {"start": span[0], "stop": span[1]}
        self._write(self.layout.line({name: as_cell(value) for name, value in values.items()}))

    def prepare(self) -> None:
        """Create or upgrade the file. A path that cannot be written then fails before any work."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with _named(self.path), self._lock:
            with self.path.open("a+b") as file:
                file.seek(0)
                written_as = self._version_of(file.readline(_TAIL))
            if written_as not in (None, self.layout):
                rows = b"".join(map(self.layout.line, self._rows()))
                replace_with(self.path, self._header + rows)
            self._write(b"")

    def _write(self, row: bytes) -> None:
        with _named(self.path), self._lock, self.path.open("a+b") as file:
            file.seek(0)
            if self._version_of(file.readline(_TAIL)) is None:
                file.truncate(0)
                row = self._header + row
            else:
                size = file.seek(0, os.SEEK_END)
                file.seek(max(0, size - _TAIL))
                torn = file.read().rpartition(b"\n")[2]
                if torn and self.layout.parse(torn, self.layout):
                    row = b"\n" + row
                elif torn:
                    file.truncate(size - len(torn))
            file.write(row)
