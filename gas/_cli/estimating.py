"""``gas estimate``."""

from __future__ import annotations

import argparse
from collections.abc import Callable

import gas
from _gas_commands.console import progress_bar, to_json
from gas._cli import oracle_flags


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON alone")
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    oracle_flags.add_flags(parser)


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    with progress_bar():
        found = gas.estimate(problem(), **oracle_flags.chosen(options, "failure_probability"))
    print(to_json(found, predicted=True) if options.json else found)
    return 0
