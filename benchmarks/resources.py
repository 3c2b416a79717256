"""Predict qubits, gates and queries with both oracles, beside published figures and Qiskit's."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path

from _gas_base.files import Saves, new_figure, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, at_least, guarded, progress_bar, to_json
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
    text = "measure on this many instances how often rounding keeps the optimum, and do no more"
    add("--rounding", type=at_least(1), metavar="COUNT", help=text)
    add("--json", action="store_true", help="print JSON alone")
    options = parser.parse_args(words)
    if options.rounding:
        return _measure_rounding(options.rounding, options.json)
    outputs = [options.out, *(_report.beside(options.out, end) for end in ("-oracles.csv", ".png"))]
    _report.check_outputs(outputs, options.out)
    from benchmarks._resources import oracles, predictions, quadratic_form

    sizes = sorted(set(options.sizes))
    frames = product(predictions.MODULATIONS, sizes)
    codebooks = [case for case in predictions.CODEBOOKS if case[0] <= sizes[-1]]
    paper, both, compared = _tables(
        [partial(predictions.detection_row, *case) for case in frames]
        + [partial(predictions.codebook_row, *case) for case in codebooks],
        [partial(oracles.oracle_row, *case) for case in oracles.cases(sizes[-1])],
        [partial(quadratic_form.comparison_row, *case) for case in quadratic_form.CASES],
    )
    if options.json:
        print(to_json(paper + both + compared))
    else:
        predictions.print_rows(paper)
        if both:
            oracles.print_rows(both)
        quadratic_form.print_rows(compared)
    with Saves() as saves:
        with saves.attempt(outputs[0]):
            _report.write_summary(outputs[0], paper)
        if both:
            with saves.attempt(outputs[1]):
                _report.write_summary(outputs[1], both)
        with saves.attempt(outputs[2]):
            _draw(paper, both, outputs[2])
    return _report.announce(outputs if both else outputs[::2])


def _draw(paper: list[_report.Row], both: list[_report.Row], path: Path) -> None:
    from benchmarks._resources import oracles, predictions

    figure = new_figure(13, 4.2)
    panels = figure.subplots(1, 2 + bool(both))
    predictions.plot_rotation(paper, panels[0]).set_title("ML detection, K = 2: one rotation")
    predictions.plot_search(paper, panels[1]).set_title("ML detection, K = 2: the whole search")
    if both:
        oracles.plot_oracles(both, panels[2]).set_title("Beside the published counts")
    figure.suptitle("Predicted resources")
    save_figure(figure, path)


def _tables(*tables: Sequence[Callable[[], _report.Row]]) -> list[list[_report.Row]]:
    rows: list[list[_report.Row]] = [[] for _ in tables]
    with progress_bar() as progress, stdout_to_stderr():
        for done, jobs in zip(rows, tables, strict=True):
            for job in jobs:
                if progress:
                    progress("building circuits", sum(map(len, rows)), sum(map(len, tables)))
                done.append(job())
    return rows


def _measure_rounding(instances: int, as_json: bool) -> None:
    from benchmarks._resources import rounding

    cases = product(rounding.FAMILIES, rounding.WIDTHS)
    (rows,) = _tables([partial(rounding.rounding_row, *case, instances) for case in cases])
    if as_json:
        print(to_json(rows))
    else:
        rounding.print_rows(rows)


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
