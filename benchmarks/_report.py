"""Tables and summary files, as the commands write them."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from _gas_base import files

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = dict[str, Any]

_SUMMARY = "gas-toolkit/summary"
_SUMMARY_VERSION = 1
_SUMMARY_MARK = f"\n{_SUMMARY},"


def amount(value: float | None) -> str:
    """Write a count or a mean to about three digits."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if value >= 10**8:
        exponent = math.floor(math.log10(value) - math.log10(0.995))  # Never 10.0e8.
        return f"{value / 10**exponent:.1f}e{exponent}"
    return f"{value:,.0f}" if value >= 100 or isinstance(value, int) else f"{value:.3g}"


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
    console = Console(width=1000, markup=False, emoji=False, highlight=False)
    # Rich is kept from flushing, which would print the table before the files are saved.
    with console.capture() as captured:
        console.print(table)
    print(captured.get(), end="")


def beside(out: Path, ending: str) -> Path:
    """Name a file after the results file that it is drawn from."""
    return out.with_name(out.stem + ending)


def check_outputs(paths: Sequence[Path], out: Path) -> None:
    """Refuse, before any work, to write over a foreign file or over the results themselves."""
    if out.suffix.lower() != ".csv":
        raise ValueError(f"--out must end in .csv, got {out}; figures are named after it")
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        files.check_replaceable(
            path, _SUMMARY_MARK if path.suffix.lower() == ".csv" else files.SIGNATURE
        )


def write_summary(path: Path, rows: Sequence[Row]) -> None:
    """Write the rows of a table as CSV, for a spreadsheet."""
    from benchmarks._sweep.layout import as_cell, as_csv

    lines = [
        [_SUMMARY, _SUMMARY_VERSION, *("" if v is None else v for v in row.values())]
        for row in rows
    ]
    files.check_replaceable(path, _SUMMARY_MARK)
    cells = [["format", "version", *rows[0]], *([as_cell(v) for v in line] for line in lines)]
    files.replace_with(path, as_csv(cells))


def announce(paths: Sequence[Path]) -> None:
    sys.stdout.flush()
    print("wrote " + ", ".join(map(str, paths)), file=sys.stderr)


def axes_or_new(axes: Axes | None) -> Axes:
    """Return the caller's axes, or new ones that pyplot and notebooks will show."""
    if axes is not None:
        return axes
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def literal(label: str) -> str:
    """Keep Matplotlib from reading a user's name as mathematics, or hiding it from the legend."""
    return label.replace("$", r"\$").lstrip("_")
