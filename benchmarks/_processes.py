"""Pools of worker processes that never outlive the process that started them."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

from _gas_base.orphans import end_with_parent
from _gas_base.streams import stdout_to_stderr_for_good
from _gas_commands.printing import TolerantStream


@contextmanager
def process_pool(count: int, environment: Mapping[str, str]) -> Iterator[ProcessPoolExecutor]:
    """Yield a pool whose workers have these variables set. An error or Ctrl-C kills them."""
    earlier_children = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        max_workers=count,
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_start_worker,
        initargs=(environment,),
    )
    try:
        yield pool
    except BaseException:
        for child in set(multiprocessing.active_children()) - earlier_children:
            child.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(environment: Mapping[str, str]) -> None:
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer.
    _end_with_parent()
    # What a plugin prints must neither end up inside the JSON nor fail.
    sys.stderr = TolerantStream(sys.stderr)
    stdout_to_stderr_for_good()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    end_with_parent(parent.join)
    if not parent.is_alive():  # It died while this process was starting.
        os._exit(1)
