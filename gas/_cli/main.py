"""The command line: which command, on which problem, with which options."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from types import ModuleType
from typing import NamedTuple

import gas
from _gas_base.errors import InputError
from _gas_commands.console import Parser, guarded
from _gas_commands.options import add_options
from gas._cli import circuit, compare, estimate, plugin_list, solve
from gas._cli.sources import Plugin, add_file_flags, problem_from_file
from gas._plugins import loading


class _Command(NamedTuple):
    module: ModuleType
    """Its ``add_flags(parser)``, and its ``run(problem, options)``."""
    source: str
    """What stands for the problem in its usage line."""
    purpose: str
    examples: list[str]


_COMMANDS = {
    "solve": _Command(
        solve,
        "FILE",
        "solve a problem file: LP, MPS, OPB, CNF, QUBO, a typed expression and others",
        ["model.lp", "matrix.qubo --maximize --backend aer --json"],
    ),
    "run": _Command(
        solve,
        "PLUGIN",
        "solve a plugin's problem",
        [
            "labs --size 20 --seed 1 --plot labs.png",
            "codebook --subcarriers 8 --codewords 2 --out codebook.json",
            "my_problems.py:knapsack --help",
        ],
    ),
    "estimate": _Command(
        estimate,
        "FILE|PLUGIN",
        "predict qubits, gates and queries, for a file or a plugin",
        ["model.lp", "labs --size 60"],
    ),
    "compare": _Command(
        compare,
        "FILE|PLUGIN",
        "set GAS beside exhaustive search and the best classical method",
        ["model.lp --out report.html", "clique --sizes 10 15 20 25"],
    ),
    "circuit": _Command(
        circuit,
        "FILE|PLUGIN",
        "draw or export the circuit, for a file or a plugin",
        ["labs --size 5 --threshold 6 --rotations 2 --out labs.qasm"],
    ),
}


def _examples(*names: str) -> str:
    lines = ["examples:"]
    for name in names:
        lines += [f"  gas {name} {example}" for example in _COMMANDS[name].examples]
    return "\n".join(lines)


def _parser_for(name: str, plugin_name: str | None = None) -> Parser:
    command = _COMMANDS[name]
    parser = Parser(
        prog=f"gas {name}",
        usage=f"gas {name} {plugin_name or command.source} [options]",
        description=command.purpose,
        epilog=_examples(name),
    )
    parser.add_argument("source", metavar=command.source, help=argparse.SUPPRESS)
    add_options(parser, "seed")
    command.module.add_flags(parser)
    return parser


def _names_a_plugin(command: str, source: str) -> bool:
    if command == "run":
        return True
    if command == "solve":
        return False
    return ".py:" in source or source in loading.names()


def _run_on_plugin(command: str, words: list[str]) -> int | None:
    parser = _parser_for(command, words[0])
    plugin = Plugin(words[0])
    supplied = []
    if command == "compare":
        supplied = compare.varied_parameters(plugin.function, words)
    plugin.add_flags(parser, supplied)
    options = parser.parse_args(words)
    return _COMMANDS[command].module.run(partial(plugin.problem, options), options)


def _run_on_problem(command: str, words: list[str]) -> int | None:
    """A plugin's flags are known only once it is loaded, so its name must be the first word."""
    begins_with_source = bool(words) and not words[0].startswith("-")
    if begins_with_source and _names_a_plugin(command, words[0]):
        return _run_on_plugin(command, words)

    parser = _parser_for(command)
    if command != "run":
        add_file_flags(parser)
    elif "-h" not in words and "--help" not in words:
        raise InputError(f"name a plugin first: {', '.join(loading.names())} or file.py:function")
    options = parser.parse_args(words)
    return _COMMANDS[command].module.run(partial(problem_from_file, options), options)


def _top_parser() -> Parser:
    """Return the parser of ``gas`` alone and of ``gas list``. It only names the other commands."""
    parser = Parser(
        prog="gas",
        description="Grover adaptive search for polynomial binary objectives of any order.",
        epilog=_examples(*_COMMANDS),
    )
    parser.add_argument("--version", action="version", version=f"gas {gas.__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    purposes = {name: command.purpose for name, command in _COMMANDS.items()}
    purposes["list"] = "list the installed plugins"
    for name, purpose in purposes.items():
        subparser = subparsers.add_parser(name, help=purpose, description=purpose)
        add_options(subparser, "json")
    return parser


def _dispatch(words: list[str]) -> int | None:
    if words and words[0] in _COMMANDS:
        return _run_on_problem(words[0], words[1:])
    parser = _top_parser()
    options = parser.parse_args(words)
    if options.command is None:
        parser.print_help()
        return 0
    return plugin_list.run(options)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the ``gas`` command and return its exit status."""
    words = sys.argv[1:] if arguments is None else list(arguments)
    return guarded(lambda: _dispatch(words))
