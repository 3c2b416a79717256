"""The one table of flags for the library's options, and for whatever several commands take.

A flag has the name of the argument that it sets: ``max_queries`` is ``--max-queries``. A flag that
only one command knows, such as ``--qasm``, is declared by that command.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from _gas_base import defaults
from _gas_commands.console import at_least

BYTES_IN_MIB = 1 << 20


@dataclass(frozen=True)
class Flag:
    """How an option is typed. Without a ``type`` it is a switch. The help gains its default."""

    help: str
    type: Callable[[str], Any] | None = None
    metavar: str | None = None
    default: Any = None
    nargs: str | None = None


def _positive_fraction(text: str) -> float:
    numerator, slash, denominator = text.partition("/")
    try:
        value = float(numerator)
        if slash:
            value /= float(denominator)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(
            f"expected a positive number, such as 0.5 or 1/3, got {text!r}"
        )
    return value


FLAGS = {
    # Any command
    "json": Flag("print JSON alone"),
    "seed": Flag("fixes everything that is random", at_least(0), "S"),
    # Reading a file
    "feasibility_tolerance": Flag(
        "for rows with inexact numbers", float, "T", defaults.FEASIBILITY_TOLERANCE
    ),
    "grid": Flag(
        "search continuous variables in multiples of this, such as 0.5 or 1/3",
        _positive_fraction,
        "STEP",
    ),
    # The search
    "failure_probability": Flag(
        "the chance of stopping short of the optimum", float, "P", defaults.FAILURE_PROBABILITY
    ),
    "backend": Flag(
        "exact, enumeration, listing, aer for gates, or file.py:function",
        str,
        "B",
        defaults.BACKEND,
    ),
    "schedule": Flag(
        "default, paper, durr-hoyer, least-rotations or file.py:function",
        str,
        "S",
        defaults.SCHEDULE,
    ),
    "max_queries": Flag("a budget of Grover rotations", at_least(0), "N"),
    "max_jobs": Flag("a budget of circuits", at_least(0), "N"),
    "time_limit": Flag("seconds for listing", float, "S", defaults.TIME_LIMIT),
    "memory_limit": Flag(
        "MiB for listing", at_least(1), "MIB", defaults.MEMORY_LIMIT // BYTES_IN_MIB
    ),
    "resolution": Flag(
        "with --bias, the least weight to rule out", float, "P", defaults.RESOLUTION
    ),
    # The start and the oracle
    "threshold": Flag("mark only candidates better than this", float, "Y"),
    "precision": Flag("round coefficients to multiples of this", float, "STEP"),
    "value_qubits": Flag("force the value register's width", at_least(1), "M"),
    "encoding": Flag("integer, or fejer for no rounding", str, "E", defaults.ENCODING),
    "construction": Flag("auto, parity, phase or arithmetic", str, "C", defaults.CONSTRUCTION),
    "space": Flag("feasible or all; by default the cheaper start", str, "S"),
    "bias": Flag("each bit's chance of 1 in the start", float, "P", nargs="+"),
    "gap": Flag("the most that rounding may cost in the objective", float, "G"),
    # Circuits and estimates
    "rotations": Flag("the number of Grover rotations", at_least(0), "L", defaults.ROTATIONS),
    "part": Flag("all, preparation, oracle, phase-oracle or grover", str, "P", defaults.PART),
    "optima": Flag("how many there are", at_least(1), "K", defaults.OPTIMA),
    "error_budget": Flag("of all rotation gates", float, "E", defaults.ERROR_BUDGET),
    "synthesis_error": Flag("of each rotation gate, instead", float, "E"),
}


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_options(parser: argparse._ActionsContainer, *names: str, **changes: Any) -> None:
    """Add flags from the table to a parser or a group.

    ``changes`` replace fields of their `Flag`, for a command with a default or help of its own.
    """
    for name in names:
        flag = replace(FLAGS[name], **changes)
        if flag.type is None:
            parser.add_argument(flag_of(name), action="store_true", help=flag.help)
            continue
        parser.add_argument(
            flag_of(name),
            type=flag.type,
            metavar=flag.metavar,
            default=flag.default,
            nargs=flag.nargs,
            help=_with_default(flag),
        )


def values_of(parsed: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return these flags' values, as keyword arguments for the library."""
    return {name: getattr(parsed, name) for name in names}


def _with_default(flag: Flag) -> str:
    if flag.default is None:
        return flag.help
    if isinstance(flag.default, list):
        shown = " ".join(map(str, flag.default))
    elif isinstance(flag.default, float):
        shown = f"{flag.default:g}"
    else:
        shown = str(flag.default)
    return f"{flag.help} (default: {shown})"
