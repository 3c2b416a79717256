"""``gas estimate``."""

from __future__ import annotations

import argparse
from collections.abc import Callable

import gas
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import progress_bar, to_json
from _gas_commands.options import add_options, values_of
from gas._cli.flag_groups import ORACLE, add_hardware_flags, add_oracle_flags, hardware_of

_OPTIONS = (
    "failure_probability",
    "schedule",
    "optima",
    "resolution",
    "gap",
    "error_budget",
    "synthesis_error",
)


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser, "json", *_OPTIONS)
    parser.add_argument(
        "--physical", action="store_true", help="add physical qubits and run time (qdk extra)"
    )
    add_oracle_flags(parser)
    add_hardware_flags(parser)


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    hardware = hardware_of(options)
    if hardware is None and options.physical:
        hardware = gas.Hardware()
    arguments = values_of(options, *_OPTIONS, *ORACLE)
    with progress_bar(), stdout_to_stderr():
        estimate = gas.estimate(problem(), hardware=hardware, **arguments)
    if options.json:
        print(to_json(estimate, predicted=True))
    else:
        print(estimate)
    return 0
