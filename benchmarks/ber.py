"""Simulate the bit error rate of AFDM-CPIM, AFDM, OTFS, OFDM or OCDM against Eb/N0."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence

from _gas_base.files import Saves, new_figure, save_figure
from _gas_commands.console import Parser, guarded, to_json
from benchmarks import _report
from benchmarks._ber import flags, redrawing, setups
from benchmarks._ber.collecting import collect_ber
from benchmarks._ber.plots import plot_ber
from benchmarks._ber.points import BerPoint, row_of
from benchmarks._report import Row
from benchmarks._sweep import command

__all__: list[str] = []

_EXAMPLES = """examples:
  python -m benchmarks.ber --codewords 16 --ebn0 0 5 10 --frames 20000
  python -m benchmarks.ber --codebook codebook.json --max-delay 1 --max-doppler 1 --detector ml
  python -m benchmarks.ber --waveform afdm ofdm ocdm --doppler jakes --errors 200
  python -m benchmarks.ber --group 2 4 --ebn0 10 15 20
  python -m benchmarks.ber --waveform afdm otfs ofdm --channel eva --speed 500 --subcarriers 256"""

_HEADINGS = {
    "curve": "curve",
    "ebn0_db": "Eb/N0",
    "frames": "frames",
    "bit_errors": "bit errors",
    "ber": "BER",
    "interval": "95% interval",
    "symbol_ber": "symbol BER",
    "index_error_rate": "index ER",
    "frame_error_rate": "frame ER",
    "mean_nodes": "nodes",
}


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="python -m benchmarks.ber", description=__doc__, epilog=_EXAMPLES)
    flags.add_link_flags(parser)
    flags.add_channel_flags(parser)
    flags.add_simulation_flags(parser)
    command.add_flags(parser, "results/ber.csv")
    return command.parse(parser, words)


def _collected(options: argparse.Namespace) -> list[BerPoint]:
    with command.running(options, log=options.out) as execution:
        curves = setups.curves_of(options)
        return collect_ber(
            curves,
            ebn0_db=options.ebn0,
            frames=setups.frames_of(options, curves[0].link.subcarriers),
            max_frame_errors=options.errors,
            seed=options.seed,
            log=execution.log,
            workers=execution.workers,
            scheduler=execution.scheduler,
            progress=execution.progress,
        )


def _print(rows: list[Row]) -> None:
    _report.print_columns(_HEADINGS, [row | _written_out(row) for row in rows])


def _written_out(row: Row) -> dict[str, str]:
    """Return the cells that are not plain amounts."""
    return {
        "ebn0_db": f"{row['ebn0_db']:g}",
        "ber": f"{row['ber']:.2e}",
        "interval": f"{row['ber_low']:.1e} to {row['ber_high']:.1e}",
        "symbol_ber": f"{row['symbol_ber']:.1e}",
        "index_error_rate": f"{row['index_error_rate']:.1e}",
        "frame_error_rate": f"{row['frame_error_rate']:.1e}",
    }


def _warn_of_exhausted_frames(rows: list[Row]) -> None:
    exhausted = sum(row["exhausted_frames"] for row in rows)
    if exhausted:
        warnings.warn(
            f"the detector's budget (--max-nodes for ml) ran out on {exhausted} frames, so they "
            "may not be ML",
            stacklevel=1,
        )


def _run(words: list[str]) -> None:
    options = _parse(words)
    summary_path = _report.beside(options.out, "-summary.csv")
    figure_path = _report.beside(options.out, ".png")
    _report.check_outputs([summary_path, figure_path], options.out)
    points = redrawing.matching_points(options) if options.redraw else _collected(options)
    rows = [row_of(point) for point in points]
    if options.json:
        print(to_json(rows))
    else:
        _print(rows)
    _warn_of_exhausted_frames(rows)
    with Saves() as saves:
        with saves.attempt(summary_path):
            _report.write_summary(summary_path, rows)
        with saves.attempt(figure_path):
            figure = new_figure()
            plot_ber(points, figure.subplots())
            save_figure(figure, figure_path)
    _report.announce([options.out, summary_path, figure_path])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
