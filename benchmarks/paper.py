"""Draw the result figures of Rou et al., "AFDM Chirp-Permutation-Index Modulation with
Quantum-Accelerated Codebook Design", and compare codebook metrics and detectors.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from _gas_base.files import Saves, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, guarded, to_json
from benchmarks import _report
from benchmarks._paper.parts import PARTS
from benchmarks._paper.run import Run
from benchmarks._sweep import command

__all__: list[str] = []

# --effort must be below this. Arbitrary: no run so long would end.
_MAX_EFFORT = 1e6


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="python -m benchmarks.paper", description=__doc__)
    default_parts = [name for name, part in PARTS.items() if part.by_default]
    parser.add_argument(
        "--only",
        nargs="+",
        choices=list(PARTS),
        default=default_parts,
        help=f"default: {' '.join(default_parts)}",
    )
    parser.add_argument(
        "--effort", type=float, default=1.0, metavar="X", help="multiplies the frames (default: 1)"
    )
    command.add_flags(parser, "results/paper.csv", redraw=False)
    options = parser.parse_args(words)
    if not 0 < options.effort < _MAX_EFFORT:
        parser.error(f"--effort must lie between 0 and 1e6, got {options.effort}")
    return options


def _run(words: list[str]) -> None:
    options = _parse(words)
    parts = {name: PARTS[name] for name in options.only}
    figure_paths = {
        name: _report.beside(options.out, f"-{name}.png")
        for name, part in parts.items()
        if part.draws
    }
    _report.check_outputs(list(figure_paths.values()), options.out)
    run = Run(options)
    with Saves() as saves:
        for name, part in parts.items():
            run_part = part.load()
            with stdout_to_stderr():
                figure = run_part(run)
            run.print_tables()
            if part.draws:
                with saves.attempt(figure_paths[name]):
                    save_figure(figure, figure_paths[name])
            sys.stdout.flush()  # Show this part's tables while the next one runs.
        if options.json:
            print(to_json(run.rows))
    _report.announce([*run.logs, *figure_paths.values()])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
