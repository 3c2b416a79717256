"""Count what Grover adaptive search costs, beside exhaustive search.

With no --problem, it measures AFDM-CPIM detection and codebook design.
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence
from functools import partial

import gas
from _gas_base import defaults
from _gas_base.files import Saves, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands import plugin_flags
from _gas_commands.console import Parser, at_least, guarded, to_json
from _gas_commands.options import FLAGS, add_options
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
    # The plugin is named by flags that are read first, since it brings flags of its own.
    early = Parser(prog="python -m benchmarks.query_counts", add_help=False)
    early.add_argument(
        "--problem", metavar="PLUGIN", help="a plugin's name or file.py:function, and its flags"
    )
    early.add_argument(
        "--vary", metavar="NAME", help="the parameter that --sizes sets (default: size)"
    )
    known, _ = early.parse_known_args(words)
    parser = Parser(prog=early.prog, description=__doc__, epilog=_EXAMPLES, parents=[early])
    _add_search_flags(parser)
    command.add_flags(parser, "results/query_counts.csv")
    if known.problem:
        _add_plugin_flags(parser, known.problem, known.vary, redraw="--redraw" in words)
    return command.parse(parser, words)


def _add_search_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sizes", type=at_least(1), nargs="+", metavar="N", help="the sizes to measure")
    add(
        "--instances",
        type=at_least(1),
        default=collecting.DEFAULT_INSTANCES,
        metavar="I",
        help="random ones a size (default: %(default)s)",
    )
    add(
        "--trials",
        type=at_least(1),
        default=collecting.DEFAULT_TRIALS,
        metavar="T",
        help="an instance (default: %(default)s)",
    )
    # Unlike that of the other commands, this flag takes several values, and may be repeated.
    schedule = FLAGS["schedule"]
    add(
        "--schedule",
        nargs="+",
        action="extend",
        metavar=schedule.metavar,
        help=f"{schedule.help}; one or several",
    )
    add_options(parser, "failure_probability")


def _add_plugin_flags(
    parser: argparse.ArgumentParser, plugin: str, vary: str | None, *, redraw: bool
) -> None:
    try:
        with stdout_to_stderr():
            function = gas.plugins.load(plugin)
            varied = cases.varied_parameter(plugin, function, vary)
            plugin_flags.add_flags(parser, function, supplied=["seed", varied], optional=redraw)
    except gas.InputError:
        if not redraw:  # A log can be redrawn without the plugin that it came from.
            raise


def _collected(options: argparse.Namespace) -> list[QueryCounts]:
    with command.running(options, log=options.out) as execution:
        schedules = options.schedule or defaults.SCHEDULE
        search_methods = methods.methods_of(schedules, options.failure_probability)
        return collecting.collect_cases(
            _cases_of(options),
            search_methods,
            trials=options.trials,
            seed=options.seed,
            execution=execution,
        )


def _cases_of(options: argparse.Namespace) -> list[cases.Case]:
    if options.problem is None and options.sizes is None and options.vary is None:
        return main_job.main_cases(options.instances, options.seed)
    return cases.cases_of(
        options.problem or "detection",
        options.sizes,
        instances=options.instances,
        seed=options.seed,
        vary=options.vary,
        arguments=plugin_flags.arguments_from(options),
    )


def _redrawn(options: argparse.Namespace) -> list[QueryCounts]:
    columns = {"sizes": "size", "seed": "seed", "failure_probability": "failure_probability"}
    filters = command.filters(options, columns)
    if options.problem:
        name = cases.plugin_name(options.problem)
        filters["problem"] = partial(_is_label_of, name, plugin_flags.arguments_from(options))
    if options.schedule:
        filters["schedule"] = [*options.schedule, *map(methods.schedule_name, options.schedule)]
    if "instances" in options.typed:
        filters["instance_number"] = lambda number: int(number) < options.instances
    if "trials" in options.typed:
        warnings.warn("--redraw reports every trial in the log, whatever --trials is", stacklevel=1)
    return collecting.read_queries(options.out, **filters)


def _is_label_of(plugin: str, arguments: dict[str, object], label: str) -> bool:
    """Say whether a label names this plugin, with at least these arguments.

    A label reads "detection modulation=bpsk", or in the main job "detection bpsk".
    """
    padded = f"{label} "  # So that only entire words match.
    if not padded.startswith(f"{plugin} "):
        return False
    return all(
        f" {name}={value} " in padded or label == f"{plugin} {value}"
        for name, value in arguments.items()
    )


def _run(words: list[str]) -> None:
    options = _parse(words)
    summary_path = _report.beside(options.out, "-summary.csv")
    drawings = {_report.beside(options.out, end): draw for end, draw in figures.FIGURES.items()}
    _report.check_outputs([summary_path, *drawings], options.out)
    counts = _redrawn(options) if options.redraw else _collected(options)
    rows = [point.summary() for point in counts]
    if options.json:
        print(to_json(rows))
    else:
        table.print_rows(rows)
    with Saves() as saves:
        with saves.attempt(summary_path):
            _report.write_summary(summary_path, rows)
        for path, draw in drawings.items():
            with saves.attempt(path):
                save_figure(draw(counts), path)
    _report.announce([options.out, summary_path, *drawings])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
