"""The flags that say how a problem is encoded, which every command on a problem takes."""

from __future__ import annotations

import argparse
from typing import Any

from _gas_commands.console import at_least

NAMES = ("threshold", "precision", "value_qubits", "encoding", "construction", "space", "bias")


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("oracle").add_argument
    add("--threshold", type=float, metavar="Y", help="mark only candidates better than this")
    add("--precision", type=float, metavar="STEP", help="round coefficients to multiples of this")
    add("--value-qubits", type=at_least(1), metavar="M", help="force the value register's width")
    add("--encoding", default="integer", metavar="E", help="integer (default), or fejer: unrounded")
    add(
        "--construction",
        default="auto",
        metavar="C",
        help="auto (default), parity, phase or arithmetic",
    )
    add("--space", metavar="S", help="feasible or all; by default the cheaper start")
    add("--bias", type=float, nargs="+", metavar="P", help="each bit's chance of 1 in the start")


def add_gap(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gap", type=float, metavar="G", help="the most that rounding may cost in the objective"
    )


def chosen(options: argparse.Namespace, *others: str) -> dict[str, Any]:
    """Return the values of these flags and of the others named, as keyword arguments."""
    return {name: getattr(options, name) for name in (*NAMES, *others)}
