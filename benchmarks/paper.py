"""Draw the result figures of Rou et al., "AFDM Chirp-Permutation-Index Modulation with
Quantum-Accelerated Codebook Design", and compare codebook metrics and detectors.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module

from _gas_base.files import Saves, save_figure
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, guarded, to_json
from benchmarks import _report
from benchmarks._paper.parts import PARTS
from benchmarks._paper.run import Run
from benchmarks._sweep import command

__all__: list[str] = []


def _run(words: list[str]) -> None:
    parser = Parser(prog="python -m benchmarks.paper", description=__doc__)
    add = parser.add_argument
    usual = [name for name, part in PARTS.items() if part.by_default]
    add("--only", nargs="+", choices=list(PARTS), default=usual, help=f"default: {' '.join(usual)}")
    add("--effort", type=float, default=1.0, metavar="X", help="multiplies the frames (default: 1)")
    command.add_flags(parser, "results/paper.csv", redraw=False)
    options = parser.parse_args(words)
    if not 0 < options.effort < 1e6:
        parser.error(f"--effort must lie between 0 and 1e6, got {options.effort}")
    parts = {name: PARTS[name] for name in options.only}
    paths = {
        name: _report.beside(options.out, f"-{name}.png") for name in parts if parts[name].draws
    }
    _report.check_outputs(list(paths.values()), options.out)
    run = Run(options)
    with Saves() as saves:
        for name, part in parts.items():
            module = import_module(f"benchmarks._paper.{part.module}")
            with stdout_to_stderr():
                figure = getattr(module, part.function)(run)
            run.print_tables()
            if part.draws:
                with saves.attempt(paths[name]):
                    save_figure(figure, paths[name])
            sys.stdout.flush()
        if options.json:
            print(to_json(run.rows))
    _report.announce([*run.logs, *paths.values()])


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
