"""Reads the totals that a log holds, narrowed by filters, without running anything."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from _gas_base.errors import InputError
from benchmarks._sweep.execution import Log
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.log_file import LogFile
from benchmarks._sweep.task import Tally, as_logged, total_of


def read_log(log: Log, layout: Layout, filters: Mapping[str, object] | None = None) -> list[Tally]:
    """Return the totals of a log's tasks, in the order in which they first appear.

    ``filters`` keep those whose parameters match: column -> a value, a list of values, or a
    function that is given the column's text.
    """
    tallies = []
    for key, batches in LogFile(Path(log), layout).load().items():
        total = total_of(batches)
        if total:  # It is empty if the task's first batch never arrived.
            tallies.append(Tally(dict(key), total))
    if not tallies:
        raise InputError(f"{log} holds no results")
    for column, wanted in (filters or {}).items():
        if column not in layout.parameters:
            raise InputError(
                f"no column {column!r}", advice=f"choose from {', '.join(layout.parameters)}"
            )
        present = dict.fromkeys(tally.parameters[column] for tally in tallies)
        tallies = [tally for tally in tallies if _matches(tally.parameters[column], wanted)]
        if not tallies:
            raise InputError(
                f"{log} holds no such results: where the rest matches, its column {column} has "
                + ", ".join(present)
            )
    return tallies


def _matches(text: str, wanted: object) -> bool:
    if callable(wanted):
        return bool(wanted(text))
    if isinstance(wanted, list | tuple | set | range):
        return any(_matches(text, one) for one in wanted)
    if isinstance(wanted, int | float):
        # Numbers match by value, so that 5 finds "5.0".
        try:
            number = int(text) if text.isdecimal() else float(text)
        except ValueError:
            pass
        else:
            return wanted == number
    return as_logged(wanted) == as_logged(text)
