"""A solver's side of its process. It needs only the standard library."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections.abc import Callable

from _gas_base.orphans import end_with_parent
from gas._listing.solvers.program import Report, Send, Subproblem


def serve(answer: Callable[[Subproblem, Send], tuple[bool, int]]) -> None:
    """Answer one question from standard input, on a channel that the solver cannot print to."""
    with os.fdopen(os.dup(1), "wb") as channel:
        os.dup2(2, 1)

        def send(report: Report) -> None:
            pickle.dump(report, channel)
            channel.flush()

        subproblem = pickle.load(sys.stdin.buffer)
        # The caller keeps standard input open for as long as it lives.
        end_with_parent(lambda: os.read(0, 1))
        send(Report())  # It says that the solver has loaded, and fails if the caller is gone.
        began = time.process_time()
        complete, steps = answer(subproblem, send)
        send(Report(complete=complete, steps=steps, seconds=time.process_time() - began))
