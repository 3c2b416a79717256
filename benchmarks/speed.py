"""Time the toolkit beside its peers, in one run, with peak memory and compile time apart.

These compare simulators and classical code with each other. None is a quantum speed-up.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from _gas_base.formatting import describe_duration
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, guarded, progress_bar, to_json
from benchmarks._report import Row, amount, print_table
from benchmarks._speed.rows import SPEED_ROWS
from benchmarks._speed.timing import measure

__all__: list[str] = []


def _row(name: str) -> Row:
    comparison = SPEED_ROWS[name]
    ours, theirs = measure(comparison.ours, comparison.theirs)
    return {
        "name": name,
        "work": comparison.work,
        "peer": comparison.peer,
        "unit": comparison.unit,
        "seconds": ours.seconds,
        "peer_seconds": theirs.seconds,
        "times_faster": theirs.seconds / ours.seconds,
        "target": comparison.target,
        "peak_megabytes": ours.peak_megabytes,
        "peer_peak_megabytes": theirs.peak_megabytes,
        "compile_seconds": ours.first_run_extra,
    }


def _ratio(times_faster: float) -> str:
    return (
        f"{amount(times_faster)}x faster"
        if times_faster >= 1
        else f"{amount(1 / times_faster)}x slower"
    )


def _run(words: list[str]) -> None:
    parser = Parser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(SPEED_ROWS), help="measure these rows")
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    options = parser.parse_args(words)
    names, rows = options.only or list(SPEED_ROWS), []
    with progress_bar() as progress, stdout_to_stderr():
        for done, name in enumerate(names):
            if progress:
                progress(name, done, len(names))
            rows.append(_row(name))
    if options.json:
        print(to_json(rows))
        return
    headings = [
        "work",
        "beside",
        "for each",
        "ours",
        "peer",
        "ratio",
        "target",
        "met",
        "MB",
        "peer MB",
    ]
    cells = [
        [
            *(row[key] for key in ("work", "peer", "unit")),
            *(describe_duration(row[key]) for key in ("seconds", "peer_seconds")),
            *(_ratio(row[key]) for key in ("times_faster", "target")),
            "yes" if row["times_faster"] >= row["target"] else "NO",
            *(f"{row[key]:.0f}" for key in ("peak_megabytes", "peer_peak_megabytes")),
            f"{row['compile_seconds']:.1f} s",
        ]
        for row in rows
    ]
    print_table([*headings, "compile"], cells, left=3)


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
