"""Where a command's problem comes from: a file or a plugin. Each brings flags of its own."""

from __future__ import annotations

import argparse
import textwrap
from collections.abc import Sequence
from pathlib import Path

import gas
from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands import plugin_flags
from _gas_commands.options import add_options, values_of
from gas._formats.registry import FORMATS
from gas._plugins import loading

_HELP_WIDTH = 80  # That of argparse's own text on a narrow terminal.
_READING = ("feasibility_tolerance", "grid")


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("file")
    group.add_argument(
        "--maximize", action="store_const", const=True, help="override the file's sense"
    )
    group.add_argument("--format", metavar="F", help=f"one of {', '.join(FORMATS)}")
    add_options(group, *_READING)


def problem_from_file(options: argparse.Namespace, /, **changes: int) -> gas.Problem:
    if changes:
        raise InputError("--sizes needs a plugin, since a file has only one size")
    path = options.source
    if path in loading.names() and not Path(path).exists():
        raise InputError(f"{path} is a plugin: try gas run {path}")
    return gas.read(path, **values_of(options, "maximize", "format", *_READING))


class Plugin:
    """A plugin, by its name on the command line. What it prints is kept off standard output."""

    def __init__(self, name: str) -> None:
        self._name = name
        with stdout_to_stderr():
            self.function = loading.load(name)

    def add_flags(self, parser: argparse.ArgumentParser, supplied: Sequence[str]) -> None:
        """Add a flag for each parameter, except the seed and those that the command supplies."""
        summary = textwrap.fill(plugin_flags.summary(self.function), _HELP_WIDTH)
        parser.description = summary.replace("%(", "%%(")  # Or argparse would fill it in.
        plugin_flags.add_flags(parser, self.function, supplied=["seed", *supplied])

    def problem(self, options: argparse.Namespace, /, **changes: int) -> gas.Problem:
        arguments = plugin_flags.with_seed(
            self.function, plugin_flags.arguments_from(options), options.seed
        )
        with stdout_to_stderr():
            return loading.build(self._name, **(arguments | changes))
