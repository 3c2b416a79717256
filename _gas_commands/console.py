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

from _gas_base.streams import stdout_to_stderr_at_exit
from _gas_commands.printing import HeldStream, command_streams

_LONGEST_INTEGER_BITS = 10_000  # JSON readers refuse integers of many more digits.
_MOST_DIGITS = 1000


class Parser(argparse.ArgumentParser):
    """Reports a wrong flag as any other bad input, and keeps examples as they are written."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(**{"allow_abbrev": False, **options})
        # Otherwise argparse may take -1e3 for a flag.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def at_least(minimum: int) -> Callable[[str], int]:
    """Return a flag type for integers from ``minimum`` up, which may be written as 1e6."""

    def integer(text: str) -> int:
        try:
            value = Decimal(text)
        except InvalidOperation:
            value = Decimal("nan")
        if not value.is_finite() or abs(value.adjusted()) > _MOST_DIGITS or value != int(value):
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

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with command_streams() as output, warnings.catch_warnings():
        warnings.showwarning = show
        try:
            return _status_of(command, output)
        except (ValueError, OSError, ModuleNotFoundError) as error:
            print(f"error: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt as error:
            print(str(error) or "interrupted", file=sys.stderr)
            return 130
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
        return status or 1
    raise OSError(f"cannot write to standard output: {output.failure}")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Yield a progress callback that draws on standard error, or None if that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = "{task.description}", progress.BarColumn(), progress.TaskProgressColumn()
    bar = progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("preparing", total=None)

        def update(stage: str, done: int, total: int | None) -> None:
            bar.tasks[0].total = total
            bar.update(task, description=stage if total else f"{stage}: {done:,}", completed=done)

        yield update


def _plain(value: Any) -> Any:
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
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else str(value)


def to_json(value: Any, **extra: Any) -> str:
    """Write strict JSON. Infinity becomes "inf", NaN null, and an unknown object its text."""
    return json.dumps({**extra, **_plain(value)} if extra else _plain(value))
