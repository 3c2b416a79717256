"""``gas solve`` and ``gas run``."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import gas
from _gas_base import files
from _gas_base.errors import InputError, LimitError
from _gas_base.loading import function_in_file, names_a_file
from _gas_base.streams import is_stdout, stdout_to_stderr
from _gas_commands.console import at_least, progress_bar, to_json
from gas._cli import oracle_flags
from gas._errors import BackendError, SearchInterrupted

_JSON_START = '{"format": "gas-toolkit/'
_NAMES = (
    "backend",
    "error_rate",
    "schedule",
    "failure_probability",
    "max_queries",
    "resolution",
    "max_jobs",
    "time_limit",
)


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON alone")
    add("--failure-probability", type=float, default=1e-3, metavar="P", help="default: 0.001")
    add(
        "--backend",
        default="exact",
        metavar="B",
        help="exact (default), listing, aer for gates, or file.py:function",
    )
    add("--error-rate", type=float, metavar="P", help="model depolarising noise of P for each CX")
    add(
        "--schedule",
        default="default",
        metavar="S",
        help="default, paper, durr-hoyer, least-rotations or file.py:function",
    )
    add("--max-queries", type=at_least(0), metavar="N", help="a budget of Grover rotations")
    add("--max-jobs", type=at_least(0), metavar="N", help="a budget of circuits")
    add("--time-limit", type=float, default=60.0, metavar="S", help="for listing (default: 60)")
    add(
        "--memory-limit",
        type=at_least(1),
        default=1024,
        metavar="MIB",
        help="for listing (default: 1024)",
    )
    add("--resolution", type=float, default=1e-9, metavar="P", help="with --bias (default: 1e-9)")
    add("--exhaustive", action="store_true", help="evaluate every candidate instead")
    add("--plot", type=Path, metavar="FILE", help="draw value against queries: .png, .svg or .pdf")
    add("--out", type=Path, metavar="FILE", help="save the codebook, or else the result as JSON")
    oracle_flags.add_flags(parser)


def _check(options: argparse.Namespace) -> None:
    if options.exhaustive:
        blank = argparse.ArgumentParser()
        add_flags(blank)
        for name, value in oracle_flags.chosen(options, *_NAMES).items():
            if name != "space" and value != blank.get_default(name):
                raise InputError(f"--{name.replace('_', '-')} has no meaning with --exhaustive")
    if options.error_rate is not None and options.backend != "exact":
        raise InputError("--error-rate is a model on the exact backend; leave out --backend")
    if options.plot:
        files.check_figure(options.plot)
    if options.out:
        files.check_replaceable(options.out, _JSON_START)


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    _check(options)
    status = 0
    try:
        with progress_bar() as progress, stdout_to_stderr():
            if options.exhaustive:
                result = gas.exhaustive(problem(), progress=progress, space=options.space)
            else:
                chosen = oracle_flags.chosen(options, "seed", *_NAMES)
                if (rate := chosen.pop("error_rate")) is not None:
                    chosen["backend"] = gas.Depolarising(rate)
                elif names_a_file(options.backend):
                    chosen["backend"] = function_in_file(options.backend, "backend")
                result = gas.solve(
                    problem(), progress=progress, memory_limit=options.memory_limit << 20, **chosen
                )
    except (BackendError, LimitError, SearchInterrupted) as error:
        if error.result is None:
            raise
        print(f"error: {error.explanation}; this is the best so far", file=sys.stderr)
        result, status = error.result, 130 if isinstance(error, SearchInterrupted) else 1

    with stdout_to_stderr():  # The solution is the plugin's own object, and may print.
        document = to_json(result, format="gas-toolkit/result", version=1)
        text = document if options.json else str(result)
    print(text)
    with files.Saves() as saves:
        if options.out:
            with saves.attempt(options.out):
                _save(result, document, options.out)
        if options.plot:
            with saves.attempt(options.plot):
                figure = files.new_figure()
                result.plot(figure.subplots())
                files.save_figure(figure, options.plot)
    return status


def _save(result: gas.Result, document: str, path: Path) -> None:
    if not hasattr(result.solution, "save"):
        files.check_replaceable(path, f'{_JSON_START}result"')
        files.replace_with(path, f"{document}\n".encode())
    elif is_stdout(path):
        result.solution.save(path)
    else:
        with stdout_to_stderr():
            result.solution.save(path)
