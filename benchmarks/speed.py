"""Time the toolkit beside its peers, in one run, with peak memory and compile time apart.

These compare simulators and classical code with each other. None is a quantum speed-up.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from _gas_base.formatting import describe_amount, describe_duration
from _gas_base.streams import stdout_to_stderr
from _gas_commands.console import Parser, guarded, progress_bar, to_json
from _gas_commands.options import add_options
from benchmarks._report import Row, print_columns
from benchmarks._speed.rows import SPEED_ROWS
from benchmarks._speed.timing import measure

__all__: list[str] = []

_HEADINGS = {
    "work": "work",
    "peer": "beside",
    "unit": "for each",
    "seconds": "ours",
    "peer_seconds": "peer",
    "times_faster": "ratio",
    "target": "target",
    "met": "met",
    "peak_megabytes": "MB",
    "peer_peak_megabytes": "peer MB",
    "compile_seconds": "compile",
}


def _measured_row(name: str) -> Row:
    row = SPEED_ROWS[name]
    ours, theirs = measure(row.ours, row.theirs)
    return {
        "name": name,
        "work": row.work,
        "peer": row.peer,
        "unit": row.unit,
        "seconds": ours.seconds,
        "peer_seconds": theirs.seconds,
        "times_faster": theirs.seconds / ours.seconds,
        "target": row.target,
        "peak_megabytes": ours.peak_megabytes,
        "peer_peak_megabytes": theirs.peak_megabytes,
        "compile_seconds": ours.first_run_extra,
    }


def _written_out(row: Row) -> dict[str, str]:
    """Return the cells for a row's numbers."""
    return {
        "seconds": describe_duration(row["seconds"]),
        "peer_seconds": describe_duration(row["peer_seconds"]),
        "times_faster": _describe_ratio(row["times_faster"]),
        "target": _describe_ratio(row["target"]),
        "met": "yes" if row["times_faster"] >= row["target"] else "NO",
        "peak_megabytes": f"{row['peak_megabytes']:.0f}",
        "peer_peak_megabytes": f"{row['peer_peak_megabytes']:.0f}",
        "compile_seconds": f"{row['compile_seconds']:.1f} s",
    }


def _describe_ratio(times_faster: float) -> str:
    if times_faster >= 1:
        return f"{describe_amount(times_faster)}x faster"
    return f"{describe_amount(1 / times_faster)}x slower"


def _run(words: list[str]) -> None:
    parser = Parser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(SPEED_ROWS), help="measure these rows")
    add_options(parser, "json")
    options = parser.parse_args(words)
    names = options.only or list(SPEED_ROWS)
    rows = []
    with progress_bar() as progress, stdout_to_stderr():
        for done, name in enumerate(names):
            if progress:
                progress(name, done, len(names))
            rows.append(_measured_row(name))
    if options.json:
        print(to_json(rows))
    else:
        print_columns(_HEADINGS, [row | _written_out(row) for row in rows], left=3)


def _main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _run(list(arguments)))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
