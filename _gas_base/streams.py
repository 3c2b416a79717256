"""Keeps what other code prints off standard output, which is for results alone."""

from __future__ import annotations

import atexit
import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TextIO

_STDIN, _STDOUT, _STDERR = 0, 1, 2


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send all that is printed to standard error, even if compiled code or a child prints it."""
    with _DIVERSIONS.to(_STDERR), _python_stdout_replaced():
        try:
            yield
        finally:
            _flush_python()


@contextmanager
def compiled_output_dropped() -> Iterator[None]:
    """Discard what a compiled library prints.

    Keep the block short: what other threads flush to standard output meanwhile is lost too.
    """
    open_missing_streams()
    with open(os.devnull, "wb") as nowhere, _DIVERSIONS.to(nowhere.fileno()):
        yield


def stdout_to_stderr_at_exit() -> None:
    """Divert what is printed as the process ends: by exit handlers, or from Fortran's buffer."""
    # The last handler to be registered is the first to run.
    atexit.unregister(stdout_to_stderr_for_good)
    atexit.register(stdout_to_stderr_for_good)


def stdout_to_stderr_for_good() -> None:
    """Do as `stdout_to_stderr` does, for the rest of the process's life."""
    open_missing_streams()
    _flush_python()
    os.dup2(_STDERR, _STDOUT)
    sys.stdout = sys.stderr


def is_stdout(path: Path) -> bool:
    """Whether a path, such as /dev/stdout, leads where standard output does."""
    return path.exists() and os.path.samestat(path.stat(), os.fstat(_STDOUT))


def open_missing_streams() -> None:
    """Put the null device in place of a closed standard stream.

    Otherwise the next file to be opened would take its number, and receive what is printed.
    """
    for descriptor in (_STDIN, _STDOUT, _STDERR):
        try:
            os.fstat(descriptor)
        except OSError:
            # A new descriptor takes the lowest free number, which is this one.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)


@dataclass(eq=False)
class _Diversion:
    target: int
    thread: int


class _Diversions:
    """The blocks that are diverting descriptor 1. The latest of them decides where it leads.

    The descriptor belongs to the whole process, so the blocks of two threads may end in either
    order. The lock is held only while one begins or ends, so that no block waits for another.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._active: list[_Diversion] = []
        self._original: int | None = None
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._after_fork)

    @contextmanager
    def to(self, target: int) -> Iterator[None]:
        open_missing_streams()
        _flush_python()
        diversion = _Diversion(target, threading.get_ident())
        try:
            with self.lock:
                self._switch([*self._active, diversion])
            yield
        finally:
            with self.lock:
                self._switch([other for other in self._active if other is not diversion])

    def _switch(self, active: list[_Diversion]) -> None:
        _flush_c()
        self._active = active
        if active:
            if self._original is None:
                self._original = os.dup(_STDOUT)
            os.dup2(active[-1].target, _STDOUT)
        elif self._original is not None:
            original = self._original
            self._original = None
            os.dup2(original, _STDOUT)
            os.close(original)

    def _after_fork(self) -> None:
        """Only the thread that forked lives on, so another's lock or block would never end."""
        self.lock = threading.RLock()
        own = [each for each in self._active if each.thread == threading.get_ident()]
        if own != self._active:
            self._switch(own)


_DIVERSIONS = _Diversions()
_REPLACED: dict[object, TextIO] = {}
"""For each block that has replaced ``sys.stdout``, oldest first, the stream to put back."""


@contextmanager
def _python_stdout_replaced() -> Iterator[None]:
    """Do as ``redirect_stdout(sys.stderr)`` does, but let two threads end in either order."""
    block = object()
    with _DIVERSIONS.lock:
        _REPLACED[block] = sys.stdout
        sys.stdout = sys.stderr
    try:
        yield
    finally:
        with _DIVERSIONS.lock:
            blocks = list(_REPLACED)
            later = blocks[blocks.index(block) + 1 :]
            stream = _REPLACED.pop(block)
            if later:
                _REPLACED[later[0]] = stream
            else:
                sys.stdout = stream


def _flush_python() -> None:
    if sys.__stdout__ is not None:
        with suppress(OSError, ValueError):
            sys.__stdout__.flush()


def _flush_c() -> None:
    """Empty the C library's buffer, so that each text goes where it was printed to."""
    with suppress(AttributeError, OSError):  # Not every build of Python can open its C library.
        library, stream = _c_stdout()
        library.fflush(stream)


@cache
def _c_stdout() -> tuple[ctypes.CDLL, ctypes.c_void_p | None]:
    """Return the C library and its stdout, or else None, which stands for all its streams.

    Flushing them all is the last resort, since it waits for any thread that is reading one.
    """
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in ("stdout", "__stdoutp"):  # On Linux, and on macOS.
        with suppress(ValueError):
            return library, ctypes.c_void_p.in_dll(library, name)
    return library, None
