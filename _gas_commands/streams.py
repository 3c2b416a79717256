"""Keeps what other code prints off standard output, which is for results alone."""

from __future__ import annotations

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress

_STDOUT, _STDERR = 1, 2
_ONE_AT_A_TIME = threading.RLock()
"""The streams belong to the whole process, so two threads must not swap them at once."""


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send all that is printed to standard error, even if compiled code or a child prints it."""
    with _ONE_AT_A_TIME, _descriptor_sent_to(_STDERR), redirect_stdout(sys.stderr):
        yield


@contextmanager
def compiled_output_dropped() -> Iterator[None]:
    """Discard what a compiled library prints. Keep the block short: other threads are muted too."""
    with _ONE_AT_A_TIME, open(os.devnull, "wb") as nowhere, _descriptor_sent_to(nowhere.fileno()):
        yield


@contextmanager
def _descriptor_sent_to(target: int) -> Iterator[None]:
    _flush()
    try:
        original = os.dup(_STDOUT)
    except OSError:  # The process has no standard output to protect.
        yield
        return
    try:
        os.dup2(target, _STDOUT)
        yield
    finally:
        _flush()
        os.dup2(original, _STDOUT)
        os.close(original)


def _flush() -> None:
    """Empty Python's buffer and C's, so that each text goes where it was printed to."""
    with suppress(AttributeError, OSError, ValueError):
        sys.__stdout__.flush()  # type: ignore[union-attr]
    with suppress(AttributeError, OSError, TypeError):  # Windows cannot open its C library so.
        ctypes.CDLL(None).fflush(None)
