"""BER against the budget of steps, for each way to detect a frame of the paper's size."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import gas
from _gas_base.files import new_figure
from benchmarks._paper.detection_methods import (
    BUDGETS,
    EBN0_DB,
    LAYOUT,
    METHODS,
    MODULATION,
    SUBCARRIERS,
    count,
)
from benchmarks._paper.run import Run
from benchmarks._report import Row, amount
from benchmarks._sweep.task import Counts, Task

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The frames at --effort 1. Arbitrary: they take a minute or two.
_FRAMES = 1000
# The frames in a row of the log. Arbitrary: a few seconds' work.
_BATCH = 25
# A method is level with ML if it makes at most this many times ML's errors. Arbitrary.
_LEVEL_WITH_ML = 1.1
_NAMES = {
    "random": "GAS, uniform start",
    "mmse": "GAS, MMSE threshold",
    "soft": "GAS, soft start",
    "sampler": "classical sampler, same bias",
    "sphere": "sphere decoder",
}
_NOTE = """Means over {frames:,} frames. A step is a rotation or a measurement, a draw, or a node.
Level with ML: the least budget from which the BER is within 10% of ML's.
Short lists: frames whose list did not reach the first frame, so that steps to reach it are
predicted (GAS), and improvements on the way are not seen."""


def detection(run: Run) -> Figure:
    parameters = {
        "subcarriers": SUBCARRIERS,
        "modulation": MODULATION,
        "ebn0_db": EBN0_DB,
        "seed": run.seed,
    }
    # The release keeps a resumed log from adding up the nodes of different decoders.
    key = parameters | {"release": gas.__version__}
    task = Task(key, partial(count, run.seed), total=run.scaled(_FRAMES), batch=_BATCH)
    counts = run.collect([task], LAYOUT)[0].counts
    rows: list[Row] = [parameters | _row(method, counts) for method in METHODS]
    run.rows += rows
    headings = ["method", "ML frame", "level with ML", "counted", "predicted", "short lists"]
    note = _NOTE.format(frames=counts["frames"])
    exhausted = sum(row["exhausted_frames"] for row in rows)
    if exhausted:
        note += f"\nA budget for listing or decoding ran out {exhausted} times."
    run.table(headings, [_cells(row) for row in rows], note=note)
    figure = new_figure(7.6, 5.6)
    _draw(figure.subplots(), rows, counts)
    return figure


def _row(method: str, counts: Counts) -> Row:
    frames = counts["frames"]
    predicted = counts[f"{method}_predicted"] / frames
    budgets = BUDGETS[1:]
    if method == "random":
        # Nothing is known of the uniform start before it reaches its list.
        budgets = [budget for budget in budgets if budget > predicted]
    errors = [counts[f"{method}_{budget}"] for budget in budgets]
    return {
        "method": _NAMES[method],
        "frames": frames,
        "ml_share": counts[f"{method}_ml"] / frames,
        "level_with_ml": _level_with_ml(budgets, errors, counts["ml_errors"]),
        # The sampler has no stop rule.
        "counted_steps": None if method == "sampler" else counts[f"{method}_steps"] / frames,
        "predicted_steps": predicted,
        "short_lists": counts[f"{method}_partial"],
        "exhausted_frames": counts[f"{method}_exhausted"],
        "budgets": budgets,
        "bers": [wrong / counts["bits"] for wrong in errors],
    }


def _level_with_ml(budgets: list[int], errors: list[int], ml_errors: int) -> int | None:
    """Return the least budget from which the errors stay level with ML's, if there is one."""
    for place, budget in enumerate(budgets):
        if max(errors[place:]) <= _LEVEL_WITH_ML * ml_errors:
            return budget
    return None


def _cells(row: Row) -> list[str]:
    return [
        row["method"],
        f"{row['ml_share']:.1%}",
        amount(row["level_with_ml"]),
        amount(row["counted_steps"]),
        amount(row["predicted_steps"] or None),
        str(row["short_lists"]),
    ]


def _draw(axes: Axes, rows: list[Row], counts: Counts) -> None:
    for row, marker in zip(rows, "v^osD", strict=True):
        label = row["method"]
        style = "-"
        if row["short_lists"] == row["frames"]:
            label += f" (first {amount(row['predicted_steps'])} predicted)"
            style = "--"
        elif row["short_lists"]:
            label += f" (short list on {row['short_lists'] / row['frames']:.1%})"
        axes.plot(row["budgets"], row["bers"], style, marker=marker, markersize=3.5, label=label)
    for name, style in (("MMSE", ":"), ("ML", "-.")):
        ber = counts[f"{name.lower()}_errors"] / counts["bits"]
        axes.axhline(ber, color="grey", linestyle=style, linewidth=1, label=name, zorder=0)

    # A logarithmic axis needs a positive range, even where no errors were counted.
    lowest = max(counts["ml_errors"], 1) / counts["bits"]
    highest = max(2 * lowest, *(ber for row in rows for ber in row["bers"]))
    axes.set_ylim(lowest / 1.5, highest * 1.5)
    axes.set(xscale="log", yscale="log", ylabel="BER")
    axes.set_xlabel("budget for each frame: queries and measurements, draws, or nodes")
    axes.set_title(
        f"N = {SUBCARRIERS}, {MODULATION.upper()}, {EBN0_DB:g} dB, "
        f"{counts['frames']:,} frames\n"
        "GAS and the sampler are simulated from a classical list of the better frames",
        fontsize=11,
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, fontsize=9, frameon=False)
