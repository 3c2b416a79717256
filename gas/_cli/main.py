"""The command line: which command, on which problem, with which options."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import gas
from _gas_commands import flags
from _gas_commands.console import Parser, at_least, guarded
from gas._cli import commands
from gas._errors import InputError
from gas._plugins import loading

_EXAMPLES = {
    "solve": ["gas solve model.lp", "gas solve matrix.qubo --maximize --backend aer --json"],
    "run": [
        "gas run labs --size 20 --seed 1 --plot labs.png",
        "gas run codebook --subcarriers 8 --codewords 2 --out codebook.json",
        "gas run my_problems.py:knapsack --help",
    ],
    "estimate": ["gas estimate model.lp", "gas estimate labs --size 60"],
    "circuit": ["gas circuit labs --size 5 --threshold 6 --rotations 2 --out labs.qasm"],
    "list": ["gas list"],
}
_PURPOSES = {
    "solve": "solve a problem file: LP, OPB, CNF, WCNF, .qubo or a typed expression",
    "run": "solve a plugin's problem",
    "estimate": "predict qubits, gates and queries, for a file or a plugin",
    "circuit": "draw or export the circuit, for a file or a plugin",
    "list": "list the installed plugins",
}
_SOURCES = {"solve": "FILE", "run": "PLUGIN", "estimate": "FILE|PLUGIN", "circuit": "FILE|PLUGIN"}


def _examples(*names: str) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for name in names for line in _EXAMPLES[name])


def _search_flags(add: Callable[..., Any]) -> None:
    add("--backend", default="exact", metavar="B", help="exact (default), or aer for gate level")
    add("--schedule", default="default", metavar="S", help="default, or paper")
    add("--max-queries", type=at_least(0), metavar="N", help="a budget of Grover rotations")
    add("--exhaustive", action="store_true", help="evaluate every candidate instead")
    add("--plot", type=Path, metavar="FILE", help="draw value against queries: .png, .svg or .pdf")
    add("--out", type=Path, metavar="FILE", help="save the codebook, or else the result as JSON")


def _circuit_flags(add: Callable[..., Any]) -> None:
    add("--rotations", type=at_least(0), default=1, metavar="L", help="default: 1")
    add("--part", default="all", metavar="P", help="all (default), preparation, oracle or grover")
    add("--gates", action="store_true", help="draw every gate, not a box for each stage")
    add("--out", type=Path, metavar="FILE", help="export as .qasm (OpenQASM 3), .qpy or .txt")


def _parser_for(command: str, source: str | None) -> Parser:
    parser = Parser(
        prog=f"gas {command}",
        usage=f"gas {command} {source or _SOURCES[command]} [options]",
        description=_PURPOSES[command],
        epilog=_examples(command),
    )
    add = parser.add_argument
    add("source", metavar=_SOURCES[command], help=argparse.SUPPRESS)
    add("--seed", type=at_least(0), metavar="S", help="fixes everything that is random")
    if command == "circuit":
        _circuit_flags(add)
    else:
        add("--json", action="store_true", help="print JSON alone")
        add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    if command in ("solve", "run"):
        _search_flags(add)
    add = parser.add_argument_group("oracle").add_argument
    add("--threshold", type=float, metavar="Y", help="mark only candidates better than this")
    add("--precision", type=float, metavar="STEP", help="round coefficients to multiples of this")
    add("--value-qubits", type=at_least(1), metavar="M", help="force the value register's width")
    add("--encoding", default="integer", metavar="E", help="integer (default), or fejer: unrounded")
    add("--construction", default="auto", metavar="C", help="auto (default), parity or phase")
    return parser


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
        with redirect_stdout(sys.stderr):
            function = loading.load(source)
        parser.description = textwrap.fill(flags.summary(function), 80).replace("%(", "%%(")
        flags.add_flags(parser, function, supplied=["seed"])
    elif command != "run":
        add = parser.add_argument_group("file").add_argument
        add("--maximize", action="store_const", const=True, help="override the file's sense")
        add("--format", metavar="F", help="lp, opb, cnf, wcnf, qubo or expression")
    options = parser.parse_args(words)
    for name in commands.NOT_EXHAUSTIVE if getattr(options, "exhaustive", False) else ():
        if getattr(options, name) != parser.get_default(name):
            parser.error(f"--{name.replace('_', '-')} has no meaning with --exhaustive")

    def problem() -> gas.Problem:
        if not plugin:
            if options.source in loading.names() and not Path(options.source).exists():
                raise InputError(f"{options.source} is a plugin: try gas run {options.source}")
            return gas.read(options.source, maximize=options.maximize, format=options.format)
        arguments = flags.with_seed(function, flags.arguments_from(options), options.seed)
        # What a plugin prints must not end up inside the JSON.
        with redirect_stdout(sys.stderr):
            return loading.build(options.source, function, arguments)

    run = {"estimate": commands.estimate, "circuit": commands.circuit}.get(command, commands.search)
    return run(problem, options)


def _dispatch(words: list[str]) -> int | None:
    if words and words[0] in _SOURCES:
        return _on_problem(words[0], words[1:])
    parser = Parser(
        prog="gas",
        description="Grover adaptive search for polynomial binary objectives of any order.",
        epilog=_examples(*_EXAMPLES),
    )
    parser.add_argument("--version", action="version", version=f"gas {gas.__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, purpose in _PURPOSES.items():
        subparser = subparsers.add_parser(name, help=purpose, description=purpose)
        subparser.add_argument("--json", action="store_true", help="print JSON alone")
    options = parser.parse_args(words)
    if options.command is None:
        parser.print_help()
        return 0
    return commands.list_plugins(options)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the ``gas`` command and return its exit status."""
    return guarded(lambda: _dispatch(list(sys.argv[1:] if arguments is None else arguments)))
