"""How every command of the toolkit talks: errors, warnings, progress and JSON."""

from __future__ import annotations

import argparse
import dataclasses
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr_at_exit
from _gas_commands.printing import HeldStream, command_streams

EXIT_UNFINISHED = 1
EXIT_BAD_INPUT = 2  # As argparse has it.
EXIT_INTERRUPTED = 130  # As shells report Ctrl-C.

# Derived: Python's JSON reader refuses an integer of over 4,300 digits, or about 14,000 bits.
_LONGEST_INTEGER_BITS = 10_000
# Arbitrary: a flag such as 1e999999999 must not be expanded into its digits.
_MOST_DIGITS = 1000


class Parser(argparse.ArgumentParser):
    """Reports a wrong flag as any other bad input, and keeps examples as they are written."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        options.setdefault("allow_abbrev", False)
        super().__init__(**options)
        # Otherwise argparse may take -1e3 for a flag.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def at_least(minimum: int) -> Callable[[str], int]:
    """Return a flag type for integers from ``minimum`` up, which may be written as 1e6."""

    def integer(text: str) -> int:
        try:
            value = Decimal(text)
        except InvalidOperation:
            value = Decimal("nan")
        is_usable = value.is_finite() and abs(value.adjusted()) <= _MOST_DIGITS
        if not is_usable or value != int(value):
            raise argparse.ArgumentTypeError(f"must be a whole number, got {text}")
        if value < minimum:
            raise argparse.ArgumentTypeError(f"must be at least {minimum}, got {text}")
        return int(value)

    return integer


def guarded(command: Callable[[], int | None]) -> int:
    """Run a command and return its exit status: 2 for bad input, with one line and no traceback.

    What it prints to standard output appears when it flushes or ends, however it ends.
    """
    shown: set[str] = set()

    def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with command_streams() as output, warnings.catch_warnings():
        warnings.showwarning = show_once
        try:
            return _status_of(command, output)
        except (ValueError, OSError, ModuleNotFoundError) as error:
            print(f"error: {error}", file=sys.stderr)
            return EXIT_BAD_INPUT
        except KeyboardInterrupt as error:
            print(str(error) or "interrupted", file=sys.stderr)
            return EXIT_INTERRUPTED
        finally:
            stdout_to_stderr_at_exit()


def _status_of(command: Callable[[], int | None], output: HeldStream) -> int:
    try:
        status = command() or 0
    except SystemExit as leaving:
        if leaving.code:
            raise
        status = 0  # This is how argparse ends after --help.
    finally:
        output.flush()
    if output.failure is None:
        return status
    if isinstance(output.failure, BrokenPipeError):  # The reader has left, as head does.
        return status or EXIT_UNFINISHED
    raise OSError(f"cannot write to standard output: {output.failure}")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Yield a progress callback that draws on standard error, or None if that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("preparing", total=None)

        def update(stage: str, done: int, total: int | None) -> None:
            bar.tasks[0].total = total  # To bar.update, None would mean that it stays as it is.
            description = stage if total else f"{stage}: {done:,}"
            bar.update(task, description=description, completed=done)

        yield update


def _plain(value: Any) -> Any:
    """Return a value in the types that JSON has."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, int) and value.bit_length() > _LONGEST_INTEGER_BITS:
        return f"2^{math.log2(value):.1f}"
    if value is None or isinstance(value, str | int | float):
        return value
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, set | frozenset):
        return _plain(sorted(value, key=repr))
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value)


def to_json(value: Any, **extra: Any) -> str:
    """Write strict JSON. Infinity becomes "inf", NaN null, and an unknown object its text.

    ``extra`` gives fields that come before the value's own.
    """
    document = _plain(value)
    if extra:
        document = extra | document
    return json.dumps(document)
