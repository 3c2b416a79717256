"""Standard streams that cannot cost a command its files, and a result that a file cannot cost.

What a command prints is held until it ends, so its files are saved first, and its result is
printed even if they were not. A stream that is closed or full never raises an error into the work.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from _gas_base.streams import open_missing_streams


class TolerantStream:
    """A text stream that keeps its error in ``failure``, and then discards what it is given."""

    def __init__(self, stream: TextIO | None) -> None:
        self.failure: OSError | None = None
        if stream is None:  # It was closed when Python started.
            self.failure = BrokenPipeError()
            stream = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._failure_kept():
            try:
                self._stream.write(text)
            except UnicodeEncodeError:
                encoding = self._stream.encoding
                self._stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        with self._failure_kept():
            self._stream.flush()

    @contextmanager
    def _failure_kept(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error
            # Python flushes its streams again at exit, and that must not fail either.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


class HeldStream(TolerantStream):
    """Writes nothing until it is flushed, so a reader that is not reading holds up no work."""

    def __init__(self, stream: TextIO | None) -> None:
        super().__init__(stream)
        self._held: list[str] = []

    def write(self, text: str) -> int:
        self._held.append(text)
        return len(text)

    def flush(self) -> None:
        held = self._held
        self._held = []
        if held:
            super().write("".join(held))
        super().flush()


@contextmanager
def command_streams() -> Iterator[HeldStream]:
    """Replace both streams for a command. Yield standard output, which the caller must flush."""
    open_missing_streams()
    output = HeldStream(sys.stdout)
    messages = TolerantStream(sys.stderr)
    with redirect_stdout(output), redirect_stderr(messages):
        try:
            yield output
        finally:
            messages.flush()
