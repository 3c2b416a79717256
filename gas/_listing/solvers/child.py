"""The child's side of a solver's process. This needs only the standard library."""

from __future__ import annotations

import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable

from _gas_base.orphans import end_with_parent
from gas._listing.solvers.messages import Finished, Loaded, Send, Subproblem, Update

Message = Loaded | Update | Finished

# The file descriptors, as POSIX numbers them.
_STDIN = 0
_STDOUT = 1
_STDERR = 2


def serve(solve: Callable[[Subproblem, Send], Finished]) -> None:
    """Read one subproblem from standard input, solve it, and write messages to standard output."""
    with os.fdopen(os.dup(_STDOUT), "wb") as channel:
        # Whatever the solver's library prints must not land among the messages.
        os.dup2(_STDERR, _STDOUT)

        def send(message: Message) -> None:
            pickle.dump(message, channel)
            channel.flush()

        try:
            _answer(solve, send)
        except Exception:
            # The parent kills this process as soon as the channel closes, so the cause goes first.
            traceback.print_exc()
            sys.stderr.flush()
            os._exit(1)


def _answer(solve: Callable[[Subproblem, Send], Finished], send: Callable[[Message], None]) -> None:
    subproblem = pickle.load(sys.stdin.buffer)
    # The parent keeps standard input open for as long as it lives.
    end_with_parent(lambda: os.read(_STDIN, 1))
    send(Loaded())  # This also fails, and so ends the process, if the parent is gone already.
    began = time.process_time()
    finished = solve(subproblem, send)
    send(finished._replace(seconds=time.process_time() - began))
