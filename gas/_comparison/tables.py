"""A comparison in tables and words, for the terminal and the report alike."""

from __future__ import annotations

import math
import textwrap

from _gas_base.formatting import describe_amount, describe_count, describe_duration
from gas._comparison.growth import MAX_SIZE, MIN_SIZES
from gas._comparison.records import BreakEven, ComparisonData, Growth, Method, was_stopped

Table = list[list[str]]
"""Rows of cells, of which the first holds the headings."""

# The columns at which sentences are wrapped in a terminal. Arbitrary.
_TEXT_WIDTH = 100


def as_text(comparison: ComparisonData) -> str:
    """Return all that a terminal shows."""
    paragraphs = []
    if comparison.by_size:
        paragraphs.append(f"At size {comparison.size}:")
    paragraphs.append(_aligned(main_table(comparison)))
    paragraphs.append(_wrapped(findings(comparison)))
    if comparison.by_size:
        paragraphs.append(_aligned(size_table(comparison)))
        paragraphs.append(_wrapped(trends(comparison)))
    paragraphs.append(_wrapped(remarks(comparison), bullet="- "))
    return "\n\n".join(paragraphs)


def _aligned(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _wrapped(sentences: list[str], bullet: str = "") -> str:
    wrapper = textwrap.TextWrapper(_TEXT_WIDTH, initial_indent=bullet, subsequent_indent="  ")
    return "\n".join(wrapper.fill(sentence) for sentence in sentences)


def main_table(comparison: ComparisonData) -> Table:
    table = [["method", "value", "steps", "time"]]
    for row in comparison.methods:
        table.append([row.name, _value_cell(row), _steps_cell(row), _time_cell(row)])
    return table


def size_table(comparison: ComparisonData) -> Table:
    table = [["size", "candidates", *method_names(comparison).values()]]
    for each in comparison.by_size:
        times = [_time_cell(row) for row in each.methods]
        table.append([str(each.size), describe_count(each.candidates), *times])
    return table


def method_names(comparison: ComparisonData) -> dict[str, str]:
    """Return what each method is called over all sizes, which different solvers may have won."""
    solvers: dict[str, list[str]] = {}
    for each in comparison.by_size or [comparison]:
        for row in each.methods:
            # Where no solver won, the row's own name is "one or another".
            solvers.setdefault(row.method, []).extend(row.name.split(" or "))
    return {method: " or ".join(dict.fromkeys(names)) for method, names in solvers.items()}


def describe_value(value: float | None) -> str:
    if value is None:
        return "none"
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)


def _value_cell(row: Method) -> str:
    if row.finished and row.value is None:
        return "infeasible"
    if row.finished:
        return describe_value(row.value)
    if row.measured:
        return f"{describe_value(row.value)}, unproven"
    return "not run"


def _steps_cell(row: Method) -> str:
    if row.steps is None:
        return "not counted"
    counted = row.steps - row.predicted_steps
    parts = []
    if counted or not row.predicted_steps:
        how = "simulated" if row.method == "gas" else "measured"
        parts.append(f"{describe_amount(counted)} {how}")
    if row.predicted_steps:
        parts.append(f"{describe_amount(row.predicted_steps)} predicted")
    return " + ".join(parts)


def _time_cell(row: Method) -> str:
    if row.seconds is None:
        return "unknown"
    duration = describe_duration(row.seconds)
    if was_stopped(row):
        return f"over {duration} measured"
    if row.measured:
        return f"{duration} measured"
    return f"{duration} predicted"


def findings(comparison: ComparisonData) -> list[str]:
    """Return the conclusions, a sentence each."""
    gas, *rivals = comparison.methods
    sentences = [_on_agreement(comparison), _on_gates(gas), _on_speed(gas, rivals)]
    return [sentence for sentence in sentences if sentence is not None]


def _on_agreement(comparison: ComparisonData) -> str:
    disagreeing_sizes = [str(each.size) for each in comparison.by_size if each.agree is False]
    if disagreeing_sizes:
        return f"THE ANSWERS DISAGREE at size {', '.join(disagreeing_sizes)}."
    if comparison.agree is None:
        return "No two answers can be compared."
    if comparison.agree:
        return "The answers agree."
    return "THE ANSWERS DISAGREE."


def _on_gates(gas: Method) -> str | None:
    if not gas.qubits or gas.toffolis is None or gas.t_gates is None:
        return None
    return (
        f"GAS is predicted to take {gas.qubits:,} logical qubits, "
        f"{describe_amount(gas.toffolis)} Toffolis and {describe_amount(gas.t_gates)} "
        "T gates in all."
    )


def _on_speed(gas: Method, rivals: list[Method]) -> str | None:
    """Set GAS's time beside that of the quicker rival, among those whose full time is known."""
    timed = [(row.seconds, row.name) for row in rivals if row.seconds and not was_stopped(row)]
    if not timed or not gas.seconds or not math.isfinite(gas.seconds):
        return None
    rival_seconds, rival = min(timed, key=lambda pair: pair[0])
    ratio = gas.seconds / rival_seconds
    if ratio == 0:  # The rival's time is past the range of floats.
        return None
    if ratio >= 1:
        times = describe_amount(ratio)
        return f"It would take {times} times as long as the quicker rival, {rival}."
    sentence = f"It would be {describe_amount(1 / ratio)} times as quick as {rival}"
    for row in rivals:
        if was_stopped(row):
            sentence += f"; what {row.name} needs is not known"
    return sentence + "."


def trends(comparison: ComparisonData) -> list[str]:
    """Return each method's growth, and where GAS would break even with it."""
    if not comparison.by_size:
        return []
    growths: dict[str, Growth] = {growth.method: growth for growth in comparison.growth}
    break_evens: dict[str, BreakEven] = {point.method: point for point in comparison.break_even}
    lines = []
    for method, name in method_names(comparison).items():
        if method not in growths:
            lines.append(f"{name}: no fit, since fewer than {MIN_SIZES} sizes have a time.")
            continue
        line = f"{name}: time is fitted as {_describe_growth(growths[method])}."
        if method in break_evens:
            line += f" {_describe_break_even(break_evens[method])}"
        lines.append(line)
    return lines


def _describe_growth(growth: Growth) -> str:
    factors = []
    if growth.exponent:
        factors.append(f"S^({growth.exponent:.2f} ± {growth.error:.2f})")
    if growth.degree:
        factors.append(f"size^{growth.degree:.1f}")
    if not factors:
        return "flat"
    return " · ".join(factors)


def _describe_break_even(point: BreakEven) -> str:
    if point.size is None or point.seconds is None:
        text = f"GAS never draws level, to size {MAX_SIZE:,}."
    else:
        duration = describe_duration(point.seconds)
        text = f"GAS is predicted to draw level at size {point.size:,}, in a run of {duration}."
    if not point.clear:
        text += " The exponents are too close for this to be sure."
    return text


def remarks(comparison: ComparisonData) -> list[str]:
    """Return each method's note, and then the assumptions."""
    notes = [f"{row.name}: {row.note}" for row in comparison.methods if row.note]
    return [*notes, *comparison.assumptions]
