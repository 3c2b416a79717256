"""What a part of ``python -m benchmarks.paper`` is given to measure and report with."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from benchmarks import _report
from benchmarks._ber import columns, curves
from benchmarks._ber.points import points_of, row_of
from benchmarks._report import Row
from benchmarks._sweep import command, runner
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import Tally, Task


class Run:
    """One run of the command. ``rows`` is what --json prints, and a part may add to it."""

    def __init__(self, options: Namespace) -> None:
        self.seed: int = options.seed
        self.rows: list[Row] = []
        self.logs: dict[Path, None] = {}
        self._options = options
        self._tables: list[tuple[Sequence[str], Sequence[Sequence[str]], int, str]] = []

    def scaled(self, trials: int) -> int:
        """Apply --effort to a number of frames or trials."""
        return max(2, round(self._options.effort * trials))

    def collect(self, tasks: Sequence[Task], layout: Layout) -> list[Tally]:
        """Count any tasks, resumably. Each layout has a log of its own, named after --out."""
        out = self._options.out
        log = out if layout is columns.LAYOUT else _report.beside(out, f"-{layout.name}.csv")
        self.logs[log] = None
        with command.running(self._options) as how:
            how["log"] = log
            return runner.collect(tasks, layout, **how)

    def simulate(self, plan: Sequence[tuple[curves.Curve, list[float], int]]) -> list[Row]:
        """Given curves, each with its Eb/N0 points and frames a point, return their rows."""
        tasks = [
            task
            for curve, points, frames in plan
            for task in curves.tasks_of(curve, points, self.scaled(frames))
        ]
        tallies = self.collect(tasks, columns.LAYOUT)
        rows = [row_of(point) for point in points_of(tallies)]
        self.rows += rows
        return rows

    def table(
        self, headings: Sequence[str], cells: Sequence[Sequence[str]], left: int = 1, note: str = ""
    ) -> None:
        """Add a table and a note under it to what is printed, unless JSON was asked for."""
        if not self._options.json:
            self._tables.append((headings, cells, left, note))

    def print_tables(self) -> None:
        """Print the tables that have been added since the last call."""
        for headings, cells, left, note in self._tables:
            _report.print_table(headings, cells, left)
            print(f"\n{note}\n" if note else "")
        self._tables.clear()
