"""Runs compiled code in a forked child, where it cannot crash, hang or print in the caller's name.

A new interpreter, such as the listing solvers get, would take half a second to import SciPy. That
is many times what a typical call takes.
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import signal
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NoReturn, TypeVar

from _gas_base.streams import compiled_output_dropped

_Answer = TypeVar("_Answer")
_STDOUT = 1


def isolated(function: Callable[[], _Answer], seconds: float) -> _Answer | None:
    """Return the function's answer, or None if it fails or takes longer than ``seconds``.

    Where the system cannot fork, as on Windows, only its output is held back.
    """
    if not hasattr(os, "fork"):
        with compiled_output_dropped():
            return function()
    # From 3.12, Python warns that the child of a process with threads may deadlock. This child's
    # timer ends it even then. The filter stays, as catch_warnings is not safe in threads.
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning, module=__name__)
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe:
        try:
            child = os.fork()
            if child == 0:
                _answer_and_exit(function, seconds, writing)
        except OSError:  # There is no room for another process.
            return None
        finally:
            os.close(writing)
        try:
            answer: _Answer = pickle.load(pipe)
        except (EOFError, pickle.UnpicklingError):
            return None
        finally:
            _kill_and_reap(child)
    return answer


def _answer_and_exit(function: Callable[[], object], seconds: float, writing: int) -> NoReturn:
    """Run in the child: write the pickled answer to the pipe, and exit whatever happens."""
    try:
        # The child keeps its own time, so it ends even if its parent has been killed.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
        signal.setitimer(signal.ITIMER_REAL, seconds)
        faulthandler.disable()
        os.dup2(os.open(os.devnull, os.O_WRONLY), _STDOUT)
        # HiGHS keeps a pool of workers for each calling thread, and a fork copies no workers.
        answer = ThreadPoolExecutor(1).submit(function).result()
        with open(writing, "wb") as pipe:
            pickle.dump(answer, pipe)
    finally:
        os._exit(0)


def _kill_and_reap(child: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):  # The caller may reap its own children.
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
