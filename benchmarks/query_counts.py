"""Count what Grover adaptive search costs, beside exhaustive search.

With no --problem, it measures AFDM-CPIM detection and codebook design.
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

import gas
from _gas_base.files import Saves, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands import flags
from _gas_commands.console import Parser, at_least, guarded, to_json
from benchmarks import _report
from benchmarks._queries import cases, collecting, figures, main_job, methods, table
from benchmarks._queries.counts import QueryCounts
from benchmarks._sweep import command

__all__: list[str] = []

_EXAMPLES = """examples:
  python -m benchmarks.query_counts
  python -m benchmarks.query_counts --problem labs --sizes 8 12 16 --schedule default paper
  python -m benchmarks.query_counts --problem maxcut --instances 10 --schedule default my.py:mine
  python -m benchmarks.query_counts --problem my_problems.py:knapsack --trials 500
  python -m benchmarks.query_counts --redraw --problem maxcut --schedule default"""


def _parse(words: list[str]) -> argparse.Namespace:
    early = Parser(prog="python -m benchmarks.query_counts", add_help=False)
    add = early.add_argument
    add("--problem", metavar="PLUGIN", help="a plugin's name or file.py:function, and its flags")
    add("--vary", metavar="NAME", help="the parameter that --sizes sets (default: size)")
    known = early.parse_known_args(words)[0]
    parser = Parser(prog=early.prog, description=__doc__, epilog=_EXAMPLES, parents=[early])
    add, count = parser.add_argument, at_least(1)
    add("--sizes", type=count, nargs="+", metavar="N", help="the sizes to measure")
    add("--instances", type=count, default=1, metavar="I", help="random ones a size (default: 1)")
    add("--trials", type=count, default=200, metavar="T", help="an instance (default: 200)")
    add(
        "--schedule",
        nargs="+",
        action="extend",
        metavar="S",
        help="default, paper, durr-hoyer, least-rotations or file.py:function; one or several",
    )
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    command.add_flags(parser, "results/query_counts.csv")
    if known.problem:
        # A log can be redrawn without the plugin that it came from.
        redraw = "--redraw" in words
        with stdout_to_stderr(), suppress(*[gas.InputError] * redraw):
            function = gas.plugins.load(known.problem)
            vary = cases.varied(known.problem, function, known.vary)
            flags.add_flags(parser, function, supplied=["seed", vary], optional=redraw)
    return command.parse(parser, words)


def _collected(options: argparse.Namespace) -> list[QueryCounts]:
    with command.running(options) as how:
        ways = methods.methods_of(options.schedule or "default", options.failure_probability)
        if options.problem is None and options.sizes is None and options.vary is None:
            chosen = main_job.main_cases(options.instances, options.seed)
        else:
            chosen = cases.cases_of(
                options.problem or "detection",
                options.sizes,
                vary=options.vary,
                arguments=flags.arguments_from(options),
                instances=options.instances,
                seed=options.seed,
            )
        return collecting.collect_cases(chosen, ways, options.trials, options.seed, **how)


def _redrawn(options: argparse.Namespace) -> list[QueryCounts]:
    columns = {"sizes": "size", "seed": "seed", "failure_probability": "failure_probability"}
    where = command.filters(options, columns)
    if options.problem:
        name, given = cases.name_of(options.problem), flags.arguments_from(options).items()
        where["problem"] = lambda label: (
            f"{label} ".startswith(f"{name} ")
            and all(
                f" {key}={value} " in f"{label} " or label == f"{name} {value}"
                for key, value in given
            )
        )
    if options.schedule:
        where["schedule"] = [*options.schedule, *map(methods.name_of, options.schedule)]
    if "instances" in options.given:
        where["instance_number"] = lambda number: int(number) < options.instances
    if "trials" in options.given:
        warnings.warn("--redraw reports every trial in the log, whatever --trials is", stacklevel=1)
    return collecting.read_queries(options.out, **where)


def _run(words: list[str]) -> None:
    options = _parse(words)
    outputs = [_report.beside(options.out, end) for end in ("-summary.csv", *figures.FIGURES)]
    _report.check_outputs(outputs, options.out)
    counts = _redrawn(options) if options.redraw else _collected(options)
    rows = [one.summary() for one in counts]
    if options.json:
        print(to_json(rows))
    else:
        table.print_rows(rows)
    with Saves() as saves:
        with saves.attempt(outputs[0]):
            _report.write_summary(outputs[0], rows)
        for path, draw in zip(outputs[1:], figures.FIGURES.values(), strict=True):
            with saves.attempt(path):
                save_figure(draw(counts), path)
    _report.announce([options.out, *outputs])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
