"""Draw the result figures of Rou et al., "AFDM Chirp-Permutation-Index Modulation with
Quantum-Accelerated Codebook Design", and compare codebook metrics and detectors.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from _gas_commands.console import Parser, guarded, to_json
from _gas_commands.files import save_figure
from benchmarks import _report
from benchmarks._ber import curves
from benchmarks._paper import figures, study
from benchmarks._report import Row
from benchmarks._sweep import runner
from benchmarks._sweep.store import Store

__all__: list[str] = []


def _run(words: list[str]) -> None:
    parser = Parser(prog="python -m benchmarks.paper", description=__doc__)
    add = parser.add_argument
    parts = [*figures.FIGURES, "study"]
    add("--only", nargs="+", choices=parts, default=parts[:-1], help="default: all but the study")
    add("--effort", type=float, default=1.0, metavar="X", help="multiplies the frames (default: 1)")
    runner.add_flags(parser, "results/paper.csv", redraw=False)
    options = parser.parse_args(words)
    if not 0 < options.effort < 1e6:
        parser.error(f"--effort must lie between 0 and 1e6, got {options.effort}")
    store = Store(options.out, curves.LAYOUT)
    paths = {n: _report.beside(options.out, f"-{n}.png") for n in options.only if n != "study"}
    _report.check_outputs(list(paths.values()), options.out)
    measured: list[Row] = []

    def simulate(plan: list[tuple[curves.Curve, list[float], int]]) -> list[Row]:
        tasks = [
            task
            for curve, points, frames in plan
            for task in curve.tasks(points, max(2, round(options.effort * frames)))
        ]
        rows = curves.rows_of(
            [task.parameters for task in tasks], runner.run(tasks, store, options)
        )
        measured.extend(rows)
        return rows

    for name, path in paths.items():
        save_figure(figures.FIGURES[name](simulate, options.seed), path)
    table = study.study(simulate, options.seed) if "study" in options.only else None
    if options.json:
        print(to_json(measured))
    elif table:
        study.print_study(table)
    _report.announce([*[options.out] * bool(measured), *paths.values()])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
