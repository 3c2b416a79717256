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


def add_flags(parser: argparse.ArgumentParser, default_out: str, redraw: bool = True) -> None:
    add = parser.add_argument_group("sweep").add_argument
    add("--seed", type=at_least(0), default=0, metavar="S", help="fixes every result (default: 0)")
    add("--workers", type=at_least(1), metavar="W", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add(
        "--out",
        type=Path,
        default=Path(default_out),
        metavar="FILE.csv",
        help=f"append counts here, and resume from it (default: {default_out})",
    )
    if redraw:
        add(
            "--redraw",
            action="store_true",
            help="run nothing; report what the --out file holds, narrowed by the other flags",
        )
    add("--json", action="store_true", help="print JSON alone")


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """Parse the flags. The result's ``given`` names those that were typed, not defaulted."""
    options = parser.parse_args(words)
    untyped: list[object] = []  # A list, so that a flag may extend a copy of it.
    again = parser.parse_args(words, argparse.Namespace(**dict.fromkeys(vars(options), untyped)))
    options.given = {name for name, value in vars(again).items() if value is not untyped}
    return options


def filters(options: argparse.Namespace, columns: Mapping[str, str]) -> dict[str, Any]:
    """Return what a redraw must match: for each typed flag in ``columns``, column -> its value."""
    return {columns[flag]: getattr(options, flag) for flag in columns if flag in options.given}


@contextmanager
def running(options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """Yield the keywords that every ``collect`` function takes, and show a bar meanwhile."""
    # What a user's own code prints must not end up inside the JSON.
    with progress_bar() as progress, stdout_to_stderr():
        yield {
            "log": options.out,
            "workers": options.workers or core_count(),
            "scheduler": options.scheduler,
            "progress": progress,
        }
