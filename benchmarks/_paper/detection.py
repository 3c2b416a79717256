"""BER against the budget of steps, for each way to detect a frame of the paper's size."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from _gas_base.files import new_figure
from benchmarks._paper import detection_methods
from benchmarks._paper.run import Run
from benchmarks._report import Row, amount
from benchmarks._sweep.task import Counts, Task

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FRAMES = 1000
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
        "subcarriers": detection_methods.SUBCARRIERS,
        "modulation": detection_methods.MODULATION,
        "ebn0_db": detection_methods.EBN0_DB,
        "seed": run.seed,
    }
    task = Task(parameters, partial(detection_methods.count, run.seed), run.scaled(_FRAMES), 25)
    counts = run.collect([task], detection_methods.LAYOUT)[0].counts
    rows: list[Row] = [parameters | _row(method, counts) for method in detection_methods.METHODS]
    run.rows += rows
    headings = ["method", "ML frame", "level with ML", "counted", "predicted", "short lists"]
    note = _NOTE.format(frames=counts["frames"])
    if cut_short := sum(row["exhausted_frames"] for row in rows):
        note += f"\nA budget for listing or decoding ran out {cut_short} times."
    run.table(headings, [_cells(row) for row in rows], note=note)
    figure = new_figure(7.6, 5.6)
    _draw(figure.subplots(), rows, counts)
    return figure


def _row(method: str, counts: Counts) -> Row:
    frames, predicted = counts["frames"], counts[f"{method}_predicted"] / counts["frames"]
    # Nothing is known of the uniform start before it reaches its list.
    budgets = [b for b in detection_methods.BUDGETS[1:] if method != "random" or b > predicted]
    errors = [counts[f"{method}_{budget}"] for budget in budgets]
    level = [b for i, b in enumerate(budgets) if max(errors[i:]) <= 1.1 * counts["ml_errors"]]
    return {
        "method": _NAMES[method],
        "frames": frames,
        "ml_share": counts[f"{method}_ml"] / frames,
        "level_with_ml": min(level, default=None),
        # The sampler has no stop rule.
        "counted_steps": None if method == "sampler" else counts[f"{method}_steps"] / frames,
        "predicted_steps": predicted,
        "short_lists": counts[f"{method}_partial"],
        "exhausted_frames": counts[f"{method}_exhausted"],
        "budgets": budgets,
        "bers": [count / counts["bits"] for count in errors],
    }


def _cells(row: Row) -> list[str]:
    steps = row["level_with_ml"], row["counted_steps"], row["predicted_steps"] or None
    return [row["method"], f"{row['ml_share']:.1%}", *map(amount, steps), str(row["short_lists"])]


def _draw(axes: Axes, rows: list[Row], counts: Counts) -> None:
    for row, marker in zip(rows, "v^osD", strict=True):
        label, style = row["method"], "-"
        if row["short_lists"] == row["frames"]:
            label, style = f"{label} (first {amount(row['predicted_steps'])} predicted)", "--"
        elif row["short_lists"]:
            label += f" (short list on {row['short_lists'] / row['frames']:.1%})"
        axes.plot(row["budgets"], row["bers"], style, marker=marker, markersize=3.5, label=label)
    for name, style in (("MMSE", ":"), ("ML", "-.")):
        level = counts[f"{name.lower()}_errors"] / counts["bits"]
        axes.axhline(level, color="grey", linestyle=style, linewidth=1, label=name, zorder=0)
    lowest = max(counts["ml_errors"], 1) / counts["bits"]
    highest = max(2 * lowest, *(ber for row in rows for ber in row["bers"]))
    axes.set_ylim(lowest / 1.5, highest * 1.5)
    axes.set(xscale="log", yscale="log", ylabel="BER")
    axes.set_xlabel("budget for each frame: queries and measurements, draws, or nodes")
    axes.set_title(
        f"N = {detection_methods.SUBCARRIERS}, {detection_methods.MODULATION.upper()}, {detection_methods.EBN0_DB:g} dB, "
        f"{counts['frames']:,} frames\n"
        "GAS and the sampler are simulated from a classical list of the better frames",
        fontsize=11,
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, fontsize=9, frameon=False)
