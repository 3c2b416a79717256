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
from benchmarks._ber.collecting import collect_ber, plot_ber
from benchmarks._ber.points import row_of
from benchmarks._report import Row, amount
from benchmarks._sweep import command

__all__: list[str] = []

_EXAMPLES = """examples:
  python -m benchmarks.ber --codewords 16 --ebn0 0 5 10 --frames 20000
  python -m benchmarks.ber --codebook codebook.json --max-delay 1 --max-doppler 1 --detector ml
  python -m benchmarks.ber --waveform afdm ofdm ocdm --doppler jakes --errors 200
  python -m benchmarks.ber --group 2 4 --ebn0 10 15 20
  python -m benchmarks.ber --waveform afdm otfs ofdm --channel eva --speed 500 --subcarriers 256"""


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="python -m benchmarks.ber", description=__doc__, epilog=_EXAMPLES)
    flags.add_link_flags(parser)
    flags.add_channel_flags(parser)
    flags.add_simulation_flags(parser)
    command.add_flags(parser, "results/ber.csv")
    return command.parse(parser, words)


def _print(rows: list[Row]) -> None:
    rates = ("symbol_ber", "index_error_rate", "frame_error_rate")
    headings = ["curve", "Eb/N0", "frames", "bit errors", "BER", "95% interval"]
    cells = [
        [
            row["curve"],
            f"{row['ebn0_db']:g}",
            amount(row["frames"]),
            amount(row["bit_errors"]),
            f"{row['ber']:.2e}",
            f"{row['ber_low']:.1e} to {row['ber_high']:.1e}",
            *(f"{row[name]:.1e}" for name in rates),
            amount(row["mean_nodes"]),
        ]
        for row in rows
    ]
    _report.print_table([*headings, "symbol BER", "index ER", "frame ER", "nodes"], cells)


def _run(words: list[str]) -> None:
    options = _parse(words)
    outputs = [_report.beside(options.out, ending) for ending in ("-summary.csv", ".png")]
    _report.check_outputs(outputs, options.out)
    if options.redraw:
        points = redrawing.narrowed(options)
    else:
        with command.running(options) as how:
            curves = setups.curves_of(options)
            points = collect_ber(
                curves,
                ebn0_db=options.ebn0,
                frames=setups.frames_of(options, curves[0].link.subcarriers),
                max_frame_errors=options.errors,
                seed=options.seed,
                **how,
            )
    rows = [row_of(point) for point in points]
    if options.json:
        print(to_json(rows))
    else:
        _print(rows)
    if cut_short := sum(row["exhausted_frames"] for row in rows):
        warnings.warn(
            f"the detector's budget (--max-nodes for ml) ran out on {cut_short} frames, so they "
            "may not be ML",
            stacklevel=1,
        )
    with Saves() as saves:
        with saves.attempt(outputs[0]):
            _report.write_summary(outputs[0], rows)
        with saves.attempt(outputs[1]):
            drawing = new_figure()
            plot_ber(points, drawing.subplots())
            save_figure(drawing, outputs[1])
    _report.announce([options.out, *outputs])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
