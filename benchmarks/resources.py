"""Predict qubits, gates and queries for the paper's problems, and compare with QuadraticForm."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from _gas_commands.console import Parser, at_least, guarded, progress_bar, to_json
from _gas_commands.files import save_figure
from benchmarks import _report

__all__: list[str] = []


def _run(words: list[str]) -> None:
    parser = Parser(prog="python -m benchmarks.resources", description=__doc__)
    add = parser.add_argument
    sizes = [4, 8, 16, 32, 64]
    add(
        "--sizes", type=at_least(2), nargs="+", default=sizes, metavar="N", help="default: 4 ... 64"
    )
    add("--out", type=Path, default=Path("results/resources.csv"), metavar="FILE.csv")
    add("--json", action="store_true", help="print JSON alone")
    options = parser.parse_args(words)
    outputs = [options.out, _report.beside(options.out, ".png")]
    _report.check_outputs(outputs, options.out)
    from benchmarks._resources import predictions, quadratic_form

    sizes = sorted(set(options.sizes))
    jobs: list[Callable[[], _report.Row]] = []
    jobs += [
        partial(predictions.detection_row, m, n) for m in predictions.MODULATIONS for n in sizes
    ]
    jobs += [
        partial(predictions.codebook_row, *c) for c in predictions.CODEBOOKS if c[0] <= sizes[-1]
    ]
    predicted = len(jobs)
    jobs += [partial(quadratic_form.comparison_row, *case) for case in quadratic_form.CASES]
    rows = []
    with progress_bar() as progress:
        for done, job in enumerate(jobs):
            if progress:
                progress("building circuits", done, len(jobs))
            rows.append(job())
    if options.json:
        print(to_json(rows))
    else:
        predictions.print_rows(rows[:predicted])
        quadratic_form.print_rows(rows[predicted:])
    _report.write_summary(outputs[0], rows[:predicted])
    save_figure(predictions.figure_of(rows[:predicted]), outputs[1])
    _report.announce(outputs)


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
