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
from _gas_commands.console import EXIT_INTERRUPTED, EXIT_UNFINISHED, progress_bar, to_json
from _gas_commands.options import BYTES_IN_MIB, FLAGS, add_options, flag_of, values_of
from gas._cli.flag_groups import ORACLE, add_oracle_flags
from gas._errors import BackendError, SearchInterrupted

# How every JSON file of the toolkit begins. No other file is replaced.
_JSON_START = '{"format": "gas-toolkit/'
_SEARCH = (
    "failure_probability",
    "backend",
    "schedule",
    "max_queries",
    "max_jobs",
    "time_limit",
    "resolution",
)


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser, "json", *_SEARCH, "memory_limit")
    add = parser.add_argument
    add("--error-rate", type=float, metavar="P", help="model depolarising noise of P for each CX")
    add("--exhaustive", action="store_true", help="evaluate every candidate instead")
    add("--plot", type=Path, metavar="FILE", help="draw value against queries: .png, .svg or .pdf")
    add("--out", type=Path, metavar="FILE", help="save the codebook, or else the result as JSON")
    add_oracle_flags(parser)


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    _check(options)
    status = 0
    try:
        result = _search(problem, options)
    except (BackendError, LimitError, SearchInterrupted) as error:
        if error.result is None:
            raise
        print(f"error: {error.explanation}; this is the best so far", file=sys.stderr)
        result = error.result
        status = EXIT_INTERRUPTED if isinstance(error, SearchInterrupted) else EXIT_UNFINISHED
    _report(result, options)
    return status


def _check(options: argparse.Namespace) -> None:
    """Refuse flags that clash, and files that cannot be written, before any work is done."""
    if options.exhaustive:
        _check_no_search_flags(options)
    if options.error_rate is not None and options.backend != "exact":
        raise InputError(
            "--error-rate is a model on the exact backend", advice="leave out --backend"
        )
    if options.plot:
        files.check_figure(options.plot)
    if options.out:
        files.check_replaceable(options.out, _JSON_START)


def _check_no_search_flags(options: argparse.Namespace) -> None:
    values = values_of(options, *ORACLE, *_SEARCH)
    del values["space"]  # Exhaustive search has one too.
    given = [name for name, value in values.items() if value != FLAGS[name].default]
    if options.error_rate is not None:
        given.append("error_rate")
    if given:
        raise InputError(f"{flag_of(given[0])} has no meaning with --exhaustive")


def _search(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> gas.Result:
    with progress_bar() as progress, stdout_to_stderr():
        if options.exhaustive:
            return gas.exhaustive(problem(), progress=progress, space=options.space)
        arguments = values_of(options, "seed", *_SEARCH, *ORACLE)
        arguments["memory_limit"] = options.memory_limit * BYTES_IN_MIB
        if options.error_rate is not None:
            arguments["backend"] = gas.Depolarising(options.error_rate)
        elif names_a_file(options.backend):
            arguments["backend"] = function_in_file(options.backend, "backend")
        return gas.solve(problem(), progress=progress, **arguments)


def _report(result: gas.Result, options: argparse.Namespace) -> None:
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


def _save(result: gas.Result, document: str, path: Path) -> None:
    """Let a solution that can, such as a codebook, save itself. Otherwise save the result."""
    if not hasattr(result.solution, "save"):
        files.check_replaceable(path, f'{_JSON_START}result"')
        files.replace_with(path, f"{document}\n".encode())
    elif is_stdout(path):
        result.solution.save(path)
    else:
        with stdout_to_stderr():
            result.solution.save(path)
