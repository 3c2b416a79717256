"""The flags that every sweep command has, and what they mean to the library."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from _gas_base.environment import core_count
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import at_least, progress_bar
from _gas_commands.options import add_options
from benchmarks._sweep.execution import DEFAULT_SEED, Execution


def add_flags(parser: argparse.ArgumentParser, default_out: str, redraw: bool = True) -> None:
    group = parser.add_argument_group("sweep")
    add_options(group, "seed", default=DEFAULT_SEED, help="fixes every result")
    group.add_argument(
        "--workers", type=at_least(1), metavar="W", help="local processes (default: one a core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    group.add_argument(
        "--out",
        type=Path,
        default=Path(default_out),
        metavar="FILE.csv",
        help=f"append counts here, and resume from it (default: {default_out})",
    )
    if redraw:
        group.add_argument(
            "--redraw",
            action="store_true",
            help="run nothing; report what the --out file holds, narrowed by the other flags",
        )
    add_options(group, "json")


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """Parse the flags. The result's ``typed`` names those that were typed, not defaulted."""
    options = parser.parse_args(words)
    # argparse does not say which flags it saw. So parse again, with every value preset to a marker
    # that only a typed flag replaces. The marker is a list, since a flag may extend a copy of it.
    marker: list[object] = []
    preset = argparse.Namespace(**dict.fromkeys(vars(options), marker))
    parsed_again = vars(parser.parse_args(words, preset))
    options.typed = {name for name, value in parsed_again.items() if value is not marker}
    return options


def filters(options: argparse.Namespace, column_of_flag: Mapping[str, str]) -> dict[str, Any]:
    """Return what a redraw must match: for each of these flags that was typed, column -> value."""
    return {
        column: getattr(options, flag)
        for flag, column in column_of_flag.items()
        if flag in options.typed
    }


@contextmanager
def running(options: argparse.Namespace, log: Path) -> Iterator[Execution]:
    """Yield where the flags say that a sweep should run, and show a progress bar meanwhile."""
    # What a user's own code prints must not end up inside the JSON.
    with progress_bar() as progress, stdout_to_stderr():
        yield Execution(
            log=log,
            workers=options.workers or core_count(),
            scheduler=options.scheduler,
            progress=progress,
        )
