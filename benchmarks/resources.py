"""Predict qubits, gates and queries with both oracles, beside published figures and Qiskit's."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path

from _gas_base.files import Saves, new_figure, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, at_least, guarded, progress_bar, to_json
from _gas_commands.options import add_options
from benchmarks import _report
from benchmarks._report import Row

__all__: list[str] = []

_PendingRow = Callable[[], Row]


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="python -m benchmarks.resources", description=__doc__)
    parser.add_argument(
        "--sizes",
        type=at_least(2),
        nargs="+",
        default=[4, 8, 16, 32, 64],
        metavar="N",
        help="default: 4 ... 64",
    )
    parser.add_argument(
        "--out", type=Path, default=Path("results/resources.csv"), metavar="FILE.csv"
    )
    parser.add_argument(
        "--rounding",
        type=at_least(1),
        metavar="COUNT",
        help="measure on this many instances how often rounding keeps the optimum, and do no more",
    )
    add_options(parser, "json")
    return parser.parse_args(words)


def _run(words: list[str]) -> None:
    options = _parse(words)
    if options.rounding:
        _measure_rounding(options.rounding, as_json=options.json)
    else:
        _predict(sorted(set(options.sizes)), options.out, as_json=options.json)


def _predict(sizes: list[int], out: Path, *, as_json: bool) -> None:
    oracles_path = _report.beside(out, "-oracles.csv")
    figure_path = _report.beside(out, ".png")
    _report.check_outputs([out, oracles_path, figure_path], out)
    # These import Qiskit, which --help and a wrong flag should not wait for.
    from benchmarks._resources import oracles, predictions, quadratic_form

    prediction_rows, oracle_rows, qiskit_rows = _computed(
        _pending_predictions(sizes),
        [partial(oracles.oracle_row, name, size) for name, size in oracles.cases(max(sizes))],
        [partial(quadratic_form.comparison_row, size, seed) for size, seed in quadratic_form.CASES],
    )
    if as_json:
        print(to_json(prediction_rows + oracle_rows + qiskit_rows))
    else:
        predictions.print_rows(prediction_rows)
        if oracle_rows:
            oracles.print_rows(oracle_rows)
        quadratic_form.print_rows(qiskit_rows)

    summaries = {out: prediction_rows}
    if oracle_rows:
        summaries[oracles_path] = oracle_rows
    with Saves() as saves:
        for path, rows in summaries.items():
            with saves.attempt(path):
                _report.write_summary(path, rows)
        with saves.attempt(figure_path):
            _draw(prediction_rows, oracle_rows, figure_path)
    _report.announce([*summaries, figure_path])


def _pending_predictions(sizes: list[int]) -> list[_PendingRow]:
    from benchmarks._resources import predictions

    pending: list[_PendingRow] = []
    for modulation, subcarriers in product(predictions.MODULATIONS, sizes):
        pending.append(partial(predictions.detection_row, modulation, subcarriers))
    for subcarriers, codewords in predictions.CODEBOOKS:
        if subcarriers <= max(sizes):
            pending.append(partial(predictions.codebook_row, subcarriers, codewords))
    return pending


def _draw(prediction_rows: list[Row], oracle_rows: list[Row], path: Path) -> None:
    from benchmarks._resources import oracles, predictions

    figure = new_figure(width=13, height=4.2)
    panels = figure.subplots(1, 3 if oracle_rows else 2)
    predictions.plot_rotation(prediction_rows, panels[0])
    panels[0].set_title("ML detection, K = 2: one rotation")
    predictions.plot_search(prediction_rows, panels[1])
    panels[1].set_title("ML detection, K = 2: the whole search")
    if oracle_rows:
        oracles.plot_oracles(oracle_rows, panels[2])
        panels[2].set_title("Beside the published counts")
    figure.suptitle("Predicted resources")
    save_figure(figure, path)


def _measure_rounding(instances: int, *, as_json: bool) -> None:
    from benchmarks._resources import rounding

    cases = product(rounding.FAMILIES, rounding.WIDTHS)
    (rows,) = _computed([partial(rounding.rounding_row, *case, instances) for case in cases])
    if as_json:
        print(to_json(rows))
    else:
        rounding.print_rows(rows)


def _computed(*tables: Sequence[_PendingRow]) -> list[list[Row]]:
    """Compute the rows of each table, under one progress bar."""
    total = sum(len(table) for table in tables)
    done = 0
    computed = []
    with progress_bar() as progress, stdout_to_stderr():
        for table in tables:
            rows = []
            for compute_row in table:
                if progress:
                    progress("building circuits", done, total)
                rows.append(compute_row())
                done += 1
            computed.append(rows)
    return computed


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
