"""The command line: which command, on which problem, with which options."""

from __future__ import annotations

import argparse
import math
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import gas
from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands import flags
from _gas_commands.console import Parser, at_least, guarded
from gas._cli import circuit, compare, estimate, plugin_list, solve
from gas._plugins import loading

_FORMATS = "lp, lp_solve, mps, opb, wbo, cnf, wcnf, qubo, qs, coo or expression"


class _Command(NamedTuple):
    module: ModuleType
    """Its ``add_flags(parser)``, and its ``run(problem, options)``."""
    source: str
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
    lines = (f"  gas {name} {line}" for name in names for line in _COMMANDS[name].examples)
    return "\n".join(["examples:", *lines])


def _parser_for(name: str, source: str | None) -> Parser:
    command = _COMMANDS[name]
    parser = Parser(
        prog=f"gas {name}",
        usage=f"gas {name} {source or command.source} [options]",
        description=command.purpose,
        epilog=_examples(name),
    )
    add = parser.add_argument
    add("source", metavar=command.source, help=argparse.SUPPRESS)
    add("--seed", type=at_least(0), metavar="S", help="fixes everything that is random")
    command.module.add_flags(parser)
    return parser


def _step(text: str) -> float:
    numerator, slash, denominator = text.partition("/")
    try:
        step = float(numerator) / float(denominator) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        step = math.nan
    if not 0 < step < math.inf:
        raise argparse.ArgumentTypeError(
            f"expected a positive number, such as 0.5 or 1/3, got {text!r}"
        )
    return step


def _is_plugin(command: str, source: str) -> bool:
    if command in ("solve", "run"):
        return command == "run"
    return ".py:" in source or source in loading.names()


def _on_problem(command: str, words: list[str]) -> int | None:
    source = words[0] if words and not words[0].startswith("-") else None
    if source is None and command == "run" and not {"-h", "--help"} & set(words):
        raise InputError(f"name a plugin first: {', '.join(loading.names())} or file.py:function")
    plugin = source is not None and _is_plugin(command, source)
    parser = _parser_for(command, source if plugin else None)
    if source is not None and plugin:
        with stdout_to_stderr():
            function = loading.load(source)
        parser.description = textwrap.fill(flags.summary(function), 80).replace("%(", "%%(")
        varied = compare.varied(function, words) if command == "compare" else []
        flags.add_flags(parser, function, supplied=["seed", *varied])
    elif command != "run":
        add = parser.add_argument_group("file").add_argument
        add("--maximize", action="store_const", const=True, help="override the file's sense")
        add("--format", metavar="F", help=_FORMATS)
        add(
            "--feasibility-tolerance",
            type=float,
            default=1e-9,
            metavar="T",
            help="for rows with inexact numbers (default: 1e-9)",
        )
        add(
            "--grid",
            type=_step,
            metavar="STEP",
            help="search continuous variables in multiples of this, such as 0.5 or 1/3",
        )
    options = parser.parse_args(words)

    def problem(**changes: int) -> gas.Problem:
        if not plugin:
            if changes:
                raise InputError("--sizes needs a plugin, since a file has only one size")
            if options.source in loading.names() and not Path(options.source).exists():
                raise InputError(f"{options.source} is a plugin: try gas run {options.source}")
            return gas.read(
                options.source,
                maximize=options.maximize,
                format=options.format,
                feasibility_tolerance=options.feasibility_tolerance,
                grid=options.grid,
            )
        arguments = flags.with_seed(function, flags.arguments_from(options), options.seed)
        # What a plugin prints must not end up inside the JSON.
        with stdout_to_stderr():
            return loading.build(options.source, **arguments | changes)

    return _COMMANDS[command].module.run(problem, options)


def _dispatch(words: list[str]) -> int | None:
    if words and words[0] in _COMMANDS:
        return _on_problem(words[0], words[1:])
    parser = Parser(
        prog="gas",
        description="Grover adaptive search for polynomial binary objectives of any order.",
        epilog=_examples(*_COMMANDS),
    )
    parser.add_argument("--version", action="version", version=f"gas {gas.__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    purposes = {name: command.purpose for name, command in _COMMANDS.items()}
    for name, purpose in (purposes | {"list": "list the installed plugins"}).items():
        subparser = subparsers.add_parser(name, help=purpose, description=purpose)
        subparser.add_argument("--json", action="store_true", help="print JSON alone")
    options = parser.parse_args(words)
    if options.command is None:
        parser.print_help()
        return 0
    return plugin_list.run(options)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the ``gas`` command and return its exit status."""
    return guarded(lambda: _dispatch(list(sys.argv[1:] if arguments is None else arguments)))
