"""Tables and summary files, as the commands write them."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from _gas_base import files
from _gas_base.errors import InputError
from _gas_base.formatting import describe_amount
from benchmarks._sweep.layout import as_cell, as_csv

Row = dict[str, Any]
"""One row of a command's results, as --json prints it."""

_SUMMARY_FORMAT = "gas-toolkit/summary"
_SUMMARY_VERSION = 1
# What shows that a file is a summary of ours, and so may be replaced.
_SUMMARY_MARK = f"\n{_SUMMARY_FORMAT},"
# In columns. Arbitrary: wider than any table, so that Rich wraps none.
_CONSOLE_WIDTH = 1000


def amount(value: float | None) -> str:
    """Write a count or a mean as a table's cell, which is a dash if there is none."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return describe_amount(value)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """Print a table at its natural width. The first ``left`` columns are aligned left."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, heading in enumerate(headings):
        table.add_column(heading, justify="left" if position < left else "right")
    for row in rows:
        table.add_row(*row)
    console = Console(width=_CONSOLE_WIDTH, markup=False, emoji=False, highlight=False)
    # Rich is kept from flushing, which would print the table before the files are saved.
    with console.capture() as captured:
        console.print(table)
    print(captured.get(), end="")


def print_columns(headings: Mapping[str, str], rows: Sequence[Row], left: int = 1) -> None:
    """Print some fields of each row, given as field -> heading. Text is printed as it is."""
    cells = []
    for row in rows:
        values = [row[field] for field in headings]
        cells.append([value if isinstance(value, str) else amount(value) for value in values])
    print_table(list(headings.values()), cells, left)


def beside(out: Path, ending: str) -> Path:
    """Name a file after the results file that it is drawn from."""
    return out.with_name(out.stem + ending)


def check_outputs(paths: Sequence[Path], out: Path) -> None:
    """Refuse, before any work, to write over a foreign file or over the results themselves."""
    if out.suffix.lower() != ".csv":
        raise InputError(f"--out must end in .csv, got {out}; figures are named after it")
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        mark = _SUMMARY_MARK if path.suffix.lower() == ".csv" else files.SIGNATURE
        files.check_replaceable(path, mark)


def write_summary(path: Path, rows: Sequence[Row]) -> None:
    """Write the rows of a table as CSV, for a spreadsheet."""
    lines = [["format", "version", *rows[0]]]
    for row in rows:
        cells = ["" if value is None else as_cell(value) for value in row.values()]
        lines.append([_SUMMARY_FORMAT, str(_SUMMARY_VERSION), *cells])
    files.check_replaceable(path, _SUMMARY_MARK)
    files.replace_with(path, as_csv(lines))


def announce(paths: Sequence[Path]) -> None:
    """Say which files were written, after all that has been printed."""
    sys.stdout.flush()
    print("wrote " + ", ".join(map(str, paths)), file=sys.stderr)
