"""Simulate the bit error rate of AFDM-CPIM, AFDM, OFDM or OCDM against Eb/N0."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import afdm
from _gas_commands.console import Parser, at_least, guarded, to_json
from _gas_commands.files import new_figure, save_figure
from benchmarks import _report
from benchmarks._ber import curves, figure
from benchmarks._report import Row, amount
from benchmarks._sweep import runner
from benchmarks._sweep.store import Store

__all__: list[str] = []

_EXAMPLES = """examples:
  python -m benchmarks.ber --codewords 16 --ebn0 0 5 10 --frames 20000
  python -m benchmarks.ber --codebook codebook.json --max-delay 1 --max-doppler 1 --detector ml
  python -m benchmarks.ber --waveform afdm ofdm ocdm --doppler jakes --errors 200"""


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="python -m benchmarks.ber", description=__doc__, epilog=_EXAMPLES)
    group = parser.add_argument_group("link")
    add = group.add_argument
    add("--subcarriers", type=at_least(1), metavar="N", help="default: the codebook's, or 32")
    add("--modulation", metavar="M", help="bpsk ... 1024qam (default: the codebook's, or bpsk)")
    either = group.add_mutually_exclusive_group().add_argument
    either(
        "--codewords",
        type=at_least(1),
        nargs="+",
        default=[1],
        metavar="K",
        help="design a codebook of each size by the symbol metric (default: 1, plain AFDM)",
    )
    either("--codebook", type=Path, nargs="+", metavar="FILE.json", help="or load codebooks")
    add("--waveform", nargs="+", default=["afdm"], choices=("afdm", "ofdm", "ocdm"))
    add("--c2", type=float, help="default: the codebook's, or 0.618...")
    add("--guard", type=at_least(0), default=0, help="guard width for fractional Doppler")
    add = parser.add_argument_group("channel").add_argument
    add("--paths", type=at_least(1), default=3, metavar="P", help="default: 3")
    add("--max-delay", type=at_least(0), default=3, metavar="L", help="default: 3")
    add("--max-doppler", type=at_least(0), default=3, metavar="F", help="default: 3")
    add("--doppler", default="integer", choices=("integer", "jakes"))
    add("--estimation-error", type=float, default=0.0, metavar="E", help="gain error power, 0 to 1")
    add = parser.add_argument_group("simulation").add_argument
    add(
        "--ebn0",
        type=float,
        nargs="+",
        default=[0, 5, 10, 15],
        metavar="DB",
        help="default: 0 5 10 15",
    )
    add("--frames", type=at_least(1), default=10_000, metavar="N", help="a point (default: 10,000)")
    add("--errors", type=at_least(1), metavar="N", help="stop a point once it has N frame errors")
    add("--detector", nargs="+", default=["mmse-ml"], choices=curves.DETECTORS)
    add("--max-nodes", type=at_least(1), default=10**7, metavar="N", help="ml's budget a frame")
    runner.add_flags(parser, "results/ber.csv")
    return parser.parse_args(words)


def _links(options: argparse.Namespace) -> dict[str, afdm.Link]:
    books = {str(path): afdm.Codebook.load(path) for path in options.codebook or ()}
    first = next(iter(books.values()), None)
    size = options.subcarriers or (len(first.permutations[0]) if first else 32)
    modulation = options.modulation or (first and first.modulation) or "bpsk"
    if options.max_delay >= size:
        raise ValueError(f"--max-delay {options.max_delay} must be below the {size} subcarriers")
    shared = {"max_doppler": options.max_doppler, "guard": options.guard, "c2": options.c2}
    links = {}
    if "afdm" in options.waveform:
        for name, book in books.items():
            label = name if len(books) > len({Path(n).name for n in books}) else Path(name).name
            links[label] = afdm.Link(size, modulation, book, **shared)
        for count in () if books else options.codewords:
            label = "AFDM" if count == 1 else f"AFDM-CPIM K = {count}"
            links[label] = afdm.Link(
                size, modulation, _designed(size, count, modulation, options), **shared
            )
    elif books or options.codewords != [1]:
        raise ValueError("a codebook needs --waveform afdm; OFDM and OCDM carry no index")
    for name, rate in (("ofdm", 0.0), ("ocdm", 1 / (2 * size))):
        if name in options.waveform:
            links[name.upper()] = afdm.Link(size, modulation, c1=rate, c2=rate)
    return links


def _designed(
    size: int, count: int, modulation: str, options: argparse.Namespace
) -> afdm.Codebook | None:
    if count == 1:
        return None
    if count & (count - 1):
        raise ValueError(f"--codewords must be a power of two to carry bits, got {count}")
    from problems.codebook import design

    c2 = afdm.DEFAULT_C2 if options.c2 is None else options.c2
    return design(size, count, modulation=modulation, c2=c2, seed=options.seed)


def _curves(options: argparse.Namespace) -> list[curves.Curve]:
    names = ("paths", "max_delay", "max_doppler", "doppler")
    fading = afdm.Fading(**{name: getattr(options, name) for name in names})
    if not 0 <= options.estimation_error < float("inf"):
        raise ValueError(f"--estimation-error must be at least 0, got {options.estimation_error}")
    rest = options.estimation_error, options.max_nodes, options.seed
    return [
        curves.Curve(f"{label}, {detector}", link, fading, detector, *rest)
        for label, link in _links(options).items()
        for detector in dict.fromkeys(options.detector)
    ]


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
    store = Store(options.out, curves.LAYOUT)
    outputs = [_report.beside(options.out, ending) for ending in ("-summary.csv", ".png")]
    _report.check_outputs(outputs, options.out)
    if options.redraw:
        parameters, counts = runner.everything(store)
    else:
        stop = options.ebn0, options.frames, options.errors
        tasks = [task for curve in _curves(options) for task in curve.tasks(*stop)]
        parameters = [task.parameters for task in tasks]
        counts = runner.run(tasks, store, options, interleave=True)
    rows = curves.rows_of(parameters, counts)
    if options.json:
        print(to_json(rows))
    else:
        _print(rows)
    if cut_short := sum(row["exhausted_frames"] for row in rows):
        warnings.warn(
            f"--max-nodes ran out on {cut_short} frames, so they may not be ML", stacklevel=1
        )
    _report.write_summary(outputs[0], rows)
    drawing = new_figure()
    axes = drawing.subplots()
    for curve in figure.by_curve(rows).values():
        figure.draw_curve(axes, curve)
    figure.finish(axes)
    axes.set_title(figure.title_of(parameters), fontsize=10)
    save_figure(drawing, outputs[1])
    _report.announce([options.out, *outputs])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
