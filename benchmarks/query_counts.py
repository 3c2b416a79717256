"""Count what Grover adaptive search costs, beside exhaustive search.

With no --problem, it measures AFDM-CPIM detection and codebook design.
"""

from __future__ import annotations

import argparse
import inspect
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

import gas
from _gas_commands import flags
from _gas_commands.console import Parser, at_least, guarded, to_json
from _gas_commands.files import save_figure
from benchmarks import _report
from benchmarks._queries import cases, summary
from benchmarks._sweep import runner
from benchmarks._sweep.store import Store
from gas._plugins import loading

__all__: list[str] = []

_EXAMPLES = """examples:
  python -m benchmarks.query_counts
  python -m benchmarks.query_counts --problem labs --sizes 8 12 16 --schedule paper
  python -m benchmarks.query_counts --problem my_problems.py:knapsack --trials 500"""


def _parse(words: list[str]) -> argparse.Namespace:
    early = Parser(prog="python -m benchmarks.query_counts", add_help=False)
    add = early.add_argument
    add(
        "--problem",
        metavar="PLUGIN",
        help="a plugin's name or file.py:function; its flags work here",
    )
    add("--vary", metavar="NAME", help="the parameter that --sizes sets (default: size)")
    known = early.parse_known_args(words)[0]
    parser = Parser(prog=early.prog, description=__doc__, epilog=_EXAMPLES, parents=[early])
    add = parser.add_argument
    add("--sizes", type=at_least(1), nargs="+", metavar="N", help="the sizes to measure")
    add(
        "--trials",
        type=at_least(1),
        default=200,
        metavar="T",
        help="searches a size (default: 200)",
    )
    add("--schedule", default="default", metavar="S", help="default, or paper for Algorithm 2")
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    runner.add_flags(parser, "results/query_counts.csv")
    vary = known.vary or ("codewords" if known.problem == "codebook" else "size")
    if known.problem:
        with redirect_stdout(sys.stderr):
            function = loading.load(known.problem)
        if vary not in inspect.signature(function).parameters:
            parser.error(f"{known.problem} has no parameter {vary}; name one to sweep with --vary")
        flags.add_flags(parser, function, supplied=["seed", vary])
    options = parser.parse_args(words)
    options.vary = vary
    return options


def _cases(options: argparse.Namespace) -> list[cases.Case]:
    if options.problem is None:
        if options.sizes is None:
            return cases.paper_cases(options.seed)
        options.problem = "detection"
    plugin, arguments = options.problem, flags.arguments_from(options)
    label = plugin
    if ".py:" in plugin:
        path, _, function = plugin.rpartition(":")
        plugin, label = f"{Path(path).resolve()}:{function}", function
    label = " ".join([label, *(f"{name}={value}" for name, value in arguments.items())])
    label = " ".join(label.split())
    return cases.cases_of(label, plugin, options.vary, options.sizes, arguments, options.seed)


def _run(words: list[str]) -> None:
    options = _parse(words)
    from benchmarks._queries import figures

    # Checks both options.
    gas.solve(0, schedule=options.schedule, failure_probability=options.failure_probability)
    store = Store(options.out, cases.LAYOUT)
    outputs = [_report.beside(options.out, end) for end in ("-summary.csv", *figures.FIGURES)]
    _report.check_outputs(outputs, options.out)
    if options.redraw:
        parameters, counts = runner.everything(store)
    else:
        setting = options.schedule, options.failure_probability, options.trials, options.seed
        with redirect_stdout(sys.stderr):
            tasks = [cases.task_for(case, *setting) for case in _cases(options)]
        parameters, counts = [task.parameters for task in tasks], runner.run(tasks, store, options)

    rows = [summary.row_of(*pair) for pair in zip(parameters, counts, strict=True)]
    if options.json:
        print(to_json(rows))
    else:
        summary.print_rows(rows)
    _report.write_summary(outputs[0], rows)
    series = figures.series_of(rows, counts)
    for path, draw in zip(outputs[1:], figures.FIGURES.values(), strict=True):
        save_figure(draw(series), path)
    _report.announce([options.out, *outputs])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
