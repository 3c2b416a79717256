"""``gas estimate``."""

from __future__ import annotations

import argparse
from collections.abc import Callable

import gas
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import at_least, progress_bar, to_json
from gas._cli import oracle_flags

_HARDWARE = {
    "error_rate": ("--error-rate", "P", "of a physical gate; default: 0.0001"),
    "gate_time": ("--gate-time", "SECONDS", "default: 50e-9"),
    "measurement_time": ("--measurement-time", "SECONDS", "default: 100e-9"),
    "error_budget": ("--logical-error", "P", "allowed in the whole search; default: 0.01"),
}
_OWN = ("failure_probability", "schedule", "optima", "gap", "resolution")
_SYNTHESIS = ("error_budget", "synthesis_error")


def add_hardware_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("hardware")
    for name, (flag, metavar, text) in _HARDWARE.items():
        group.add_argument(flag, type=float, dest=f"hardware_{name}", metavar=metavar, help=text)


def _hardware_given(options: argparse.Namespace) -> dict[str, float]:
    values = {name: getattr(options, f"hardware_{name}") for name in _HARDWARE}
    return {name: value for name, value in values.items() if value is not None}


def hardware_of(options: argparse.Namespace) -> gas.Hardware:
    return gas.Hardware(**_hardware_given(options))


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON alone")
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    add("--schedule", default="default", metavar="NAME", help="as for solve, or file.py:function")
    add("--optima", type=at_least(1), default=1, metavar="K", help="how many there are; default: 1")
    add("--resolution", type=float, default=1e-9, metavar="P", help="with --bias; default: 1e-9")
    oracle_flags.add_gap(parser)
    add("--error-budget", type=float, default=1e-3, metavar="E", help="of all rotation gates")
    add("--synthesis-error", type=float, metavar="E", help="of each rotation gate, instead")
    add("--physical", action="store_true", help="add physical qubits and run time (qdk extra)")
    oracle_flags.add_flags(parser)
    add_hardware_flags(parser)


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    hardware = hardware_of(options) if options.physical or _hardware_given(options) else None
    with progress_bar(), stdout_to_stderr():
        chosen = oracle_flags.chosen(options, *_OWN, *_SYNTHESIS)
        found = gas.estimate(problem(), hardware=hardware, **chosen)
    print(to_json(found, predicted=True) if options.json else found)
    return 0
