"""``gas compare``."""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Callable
from pathlib import Path

import gas
from _gas_base import defaults, files
from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, at_least, progress_bar, to_json
from _gas_commands.options import add_options, values_of
from gas._cli.flag_groups import add_hardware_flags, hardware_of

_OPTIONS = ("failure_probability", "schedule", "space", "bias", "resolution", "gap")
_DEFAULT_VARIED = "size"
_EXIT_DISAGREEMENT = 1


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser, "json", *_OPTIONS)
    add_options(parser, "construction", default=defaults.COMPARED_CONSTRUCTION)
    add_options(
        parser,
        "time_limit",
        default=None,
        help=f"seconds for each classical method (default: {defaults.CLASSICAL_TIME_LIMIT:g})",
    )
    add = parser.add_argument
    add(
        "--trials",
        type=at_least(1),
        metavar="N",
        help=f"searches to average (default: 1, or {defaults.TRIALS_FOR_A_FIT} with --sizes)",
    )
    add("--out", type=Path, metavar="FILE", help="write a self-contained HTML report")
    _add_size_flags(parser)
    add_hardware_flags(parser)


def _add_size_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("growth").add_argument
    add("--sizes", type=at_least(1), nargs="+", metavar="N", help="three or more, for a plugin")
    add(
        "--vary",
        default=_DEFAULT_VARIED,
        metavar="NAME",
        help="the parameter they are for (default: %(default)s)",
    )


def varied_parameters(plugin: Callable[..., object], words: list[str]) -> list[str]:
    """Return the plugin's parameter that --sizes supplies, if that flag is among the words."""
    parser = Parser(prog="gas compare", add_help=False)
    _add_size_flags(parser)
    options, _ = parser.parse_known_args(words)
    if not options.sizes:
        return []
    name = _varied_name(options)
    parameters = inspect.signature(plugin).parameters
    if name not in parameters:
        raise InputError(
            f"the plugin has no parameter {name}",
            advice=f"use --vary with one of {', '.join(parameters)}",
        )
    return [name]


def _varied_name(options: argparse.Namespace) -> str:
    return options.vary.replace("-", "_")


def run(problem: Callable[..., gas.Problem], options: argparse.Namespace) -> int:
    _check(options)
    hardware = hardware_of(options)
    arguments = values_of(
        options, *_OPTIONS, "construction", "time_limit", "seed", "trials", "sizes"
    )

    def problem_of_size(size: int) -> gas.Problem:
        return problem(**{_varied_name(options): size})

    with progress_bar() as progress, stdout_to_stderr():
        subject = problem_of_size if options.sizes else problem()
        comparison = gas.compare(subject, hardware=hardware, progress=progress, **arguments)
        if options.json:
            text = to_json(comparison, format="gas-toolkit/comparison", version=1)
        else:
            text = str(comparison)
    print(text)
    if options.out:
        page = comparison.report(f"GAS compared: {Path(options.source).name}")
        files.check_replaceable(options.out)  # Again, since the comparison may have taken long.
        files.replace_with(options.out, page.encode(errors="replace"))

    comparisons = comparison.by_size or [comparison]
    if any(each.agree is False for each in comparisons):
        return _EXIT_DISAGREEMENT
    return 0


def _check(options: argparse.Namespace) -> None:
    if options.out:
        if options.out.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"the report's name must end in .html; got {options.out}")
        files.check_replaceable(options.out)
    if options.vary != _DEFAULT_VARIED and not options.sizes:
        raise InputError("--vary needs --sizes")
