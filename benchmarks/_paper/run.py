"""What a part of ``python -m benchmarks.paper`` is given to measure and report with."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import _report
from benchmarks._ber import columns
from benchmarks._ber.curves import Curve, tasks_of
from benchmarks._ber.points import points_of, row_of
from benchmarks._report import Row
from benchmarks._sweep import command, runner
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import Tally, Task

# Derived: a standard error takes two trials.
_MIN_TRIALS = 2


class PlannedCurve(NamedTuple):
    """A curve, its points, and the frames of each at an --effort of 1."""

    curve: Curve
    ebn0_db: Sequence[float]
    frames: int


class _Table(NamedTuple):
    headings: Sequence[str]
    cells: Sequence[Sequence[str]]
    left: int
    note: str


class Run:
    """One run of the command.

    Attributes:
        seed: That of --seed.
        rows: What --json prints. A part may add to it.
        logs: The logs that have been used.
    """

    def __init__(self, options: Namespace) -> None:
        self.seed: int = options.seed
        self.rows: list[Row] = []
        self.logs: list[Path] = []
        self._options = options
        self._tables: list[_Table] = []

    def scaled(self, trials: int) -> int:
        """Apply --effort to a number of frames or trials."""
        return max(_MIN_TRIALS, round(self._options.effort * trials))

    def collect(self, tasks: Sequence[Task], layout: Layout) -> list[Tally]:
        """Count any tasks, resumably. Each layout has a log of its own, named after --out."""
        log = self._options.out
        if layout is not columns.LAYOUT:
            log = _report.beside(log, f"-{layout.name}.csv")
        if log not in self.logs:
            self.logs.append(log)
        with command.running(self._options, log=log) as execution:
            return runner.collect(tasks, layout, execution)

    def simulate(self, plan: Sequence[PlannedCurve]) -> list[Row]:
        """Simulate BER curves, and return a row for each point, in the order of the plan."""
        tasks = []
        for planned in plan:
            tasks += tasks_of(planned.curve, planned.ebn0_db, self.scaled(planned.frames))
        tallies = self.collect(tasks, columns.LAYOUT)
        rows = [row_of(point) for point in points_of(tallies)]
        self.rows += rows
        return rows

    def table(
        self, headings: Sequence[str], cells: Sequence[Sequence[str]], left: int = 1, note: str = ""
    ) -> None:
        """Add a table and a note under it to what is printed, unless JSON was asked for."""
        if not self._options.json:
            self._tables.append(_Table(headings, cells, left, note))

    def print_tables(self) -> None:
        """Print the tables that have been added since the last call."""
        for table in self._tables:
            _report.print_table(table.headings, table.cells, table.left)
            print()
            if table.note:
                print(f"{table.note}\n")
        self._tables.clear()
