"""Keeps a child process from outliving its parent, however the parent ends."""

from __future__ import annotations

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable

_PR_SET_PDEATHSIG = 1  # From <linux/prctl.h>.


def end_with_parent(wait_for_parent: Callable[[], object]) -> None:
    """Call this in a child. ``wait_for_parent`` must block until the parent is gone."""
    if sys.platform == "linux":
        # The kernel can end a process even while compiled code holds the GIL, as no thread can.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def watch() -> None:
        wait_for_parent()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
