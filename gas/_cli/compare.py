"""``gas compare``."""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Callable
from pathlib import Path

import gas
from _gas_base import files
from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, at_least, progress_bar, to_json
from gas._cli import estimate, oracle_flags

_NAMES = (
    "seed trials time_limit construction gap schedule failure_probability space bias resolution"
)


def _add_size_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("growth").add_argument
    add("--sizes", type=at_least(1), nargs="+", metavar="N", help="three or more, for a plugin")
    add("--vary", default="size", metavar="NAME", help="the parameter they are for (default: size)")


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON alone")
    add("--out", type=Path, metavar="FILE", help="write a self-contained HTML report")
    add("--time-limit", type=float, metavar="S", help="for each classical method (default: 20)")
    add("--trials", type=at_least(1), metavar="N", help="searches to average (default: 1, or 8)")
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    add("--schedule", default="default", metavar="NAME", help="as for solve, or file.py:function")
    add("--construction", default="arithmetic", metavar="C", help="default: arithmetic")
    add("--space", metavar="S", help="feasible or all; by default the cheaper start")
    add("--bias", type=float, nargs="+", metavar="P", help="each bit's chance of 1 in the start")
    add("--resolution", type=float, default=1e-9, metavar="P", help="with --bias; default: 1e-9")
    oracle_flags.add_gap(parser)
    _add_size_flags(parser)
    estimate.add_hardware_flags(parser)


def varied(function: Callable[..., object], words: list[str]) -> list[str]:
    """Return the plugin's parameter that --sizes supplies, if that flag is among the words."""
    parser = Parser(prog="gas compare", add_help=False)
    _add_size_flags(parser)
    options, _ = parser.parse_known_args(words)
    name, parameters = options.vary.replace("-", "_"), inspect.signature(function).parameters
    if options.sizes and name not in parameters:
        raise InputError(
            f"the plugin has no parameter {name}; use --vary with one of {', '.join(parameters)}"
        )
    return [name] if options.sizes else []


def run(problem: Callable[..., gas.Problem], options: argparse.Namespace) -> int:
    if options.out:
        if options.out.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"the report's name must end in .html; got {options.out}")
        files.check_replaceable(options.out)
    if options.vary != "size" and not options.sizes:
        raise InputError("--vary needs --sizes")
    hardware = estimate.hardware_of(options)
    with progress_bar() as progress, stdout_to_stderr():
        name = options.vary.replace("-", "_")
        found = gas.compare(
            (lambda size: problem(**{name: size})) if options.sizes else problem(),
            sizes=options.sizes,
            hardware=hardware,
            progress=progress,
            **{name: getattr(options, name) for name in _NAMES.split()},
        )
        if options.json:
            text = to_json(found, format="gas-toolkit/comparison", version=1)
        else:
            text = str(found)
    print(text)
    if options.out:
        page = found.report(f"GAS compared: {Path(options.source).name}")
        files.check_replaceable(options.out)
        files.replace_with(options.out, page.encode(errors="replace"))
    return int(any(each.agree is False for each in found.by_size or [found]))
