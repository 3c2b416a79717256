"""The groups of flags that several of the commands on a problem take."""

from __future__ import annotations

import argparse

import gas
from _gas_base import defaults
from _gas_commands.options import add_options

ORACLE = ("threshold", "precision", "value_qubits", "encoding", "construction", "space", "bias")

# Each field of gas.Hardware, with its flag, placeholder and help. The flags have no defaults of
# their own, since giving any of them asks for a physical estimate.
_HARDWARE = {
    "error_rate": (
        "--error-rate",
        "P",
        f"of a physical gate (default: {defaults.PHYSICAL_ERROR_RATE:g})",
    ),
    "gate_time": ("--gate-time", "SECONDS", f"default: {defaults.GATE_TIME:g}"),
    "measurement_time": (
        "--measurement-time",
        "SECONDS",
        f"default: {defaults.MEASUREMENT_TIME:g}",
    ),
    "error_budget": (
        "--logical-error",
        "P",
        f"allowed in the whole search (default: {defaults.LOGICAL_ERROR_BUDGET:g})",
    ),
}


def add_oracle_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser.add_argument_group("oracle"), *ORACLE)


def add_hardware_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("hardware")
    for field, (flag, metavar, text) in _HARDWARE.items():
        group.add_argument(flag, type=float, dest=f"hardware_{field}", metavar=metavar, help=text)


def hardware_of(options: argparse.Namespace) -> gas.Hardware | None:
    """Return the machine that the flags describe, or None if none of them was given."""
    values = {field: getattr(options, f"hardware_{field}") for field in _HARDWARE}
    given = {field: value for field, value in values.items() if value is not None}
    if not given:
        return None
    return gas.Hardware(**given)
