"""A comparison in words, for the terminal and the report alike."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

from _gas_base.formatting import describe_amount, describe_count, describe_duration
from gas._comparison.growth import MAX_SIZE, MIN_SIZES
from gas._comparison.records import BreakEven, Growth, Method

if TYPE_CHECKING:
    from gas._comparison.comparison import Comparison

Table = list[list[str]]
_WIDTH = 100


def _steps(row: Method) -> str:
    if row.steps is None:
        return "not counted"
    counted = row.steps - row.predicted_steps
    parts = [f"{describe_amount(counted)} {'simulated' if row.method == 'gas' else 'measured'}"]
    predicted = [f"{describe_amount(row.predicted_steps)} predicted"] * bool(row.predicted_steps)
    return " + ".join(parts * (bool(counted) or not predicted) + predicted)


def _time(row: Method) -> str:
    if row.seconds is None:
        return "unknown"
    if row.measured:
        return f"{'' if row.finished else 'over '}{describe_duration(row.seconds)} measured"
    return f"{describe_duration(row.seconds)} predicted"


def shown(value: float | None) -> str:
    return "none" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _value(row: Method) -> str:
    if row.finished:
        return "infeasible" if row.value is None else shown(row.value)
    return f"{shown(row.value)}, unproven" if row.measured else "not run"


def main_table(found: Comparison) -> Table:
    rows = [[row.name, _value(row), _steps(row), _time(row)] for row in found.methods]
    return [["method", "value", "steps", "time"], *rows]


def names_of(found: Comparison) -> dict[str, str]:
    """Return what each method is called over all sizes, which different solvers may have won."""
    columns = zip(*(each.methods for each in found.by_size or [found]), strict=True)
    names = {
        rows[0].method: " or ".join(row.name for row in rows).split(" or ") for rows in columns
    }
    return {method: " or ".join(dict.fromkeys(parts)) for method, parts in names.items()}


def size_table(found: Comparison) -> Table:
    rows = [
        [str(each.size), describe_count(each.candidates), *map(_time, each.methods)]
        for each in found.by_size
    ]
    return [["size", "candidates", *names_of(found).values()], *rows]


def findings(found: Comparison) -> list[str]:
    """Return the conclusions, a sentence or two each."""
    gas, lines = found.methods[0], []
    wrong = [str(each.size) for each in found.by_size if each.agree is False]
    if wrong or found.agree is False:
        lines.append(f"THE ANSWERS DISAGREE{' at size ' * bool(wrong)}{', '.join(wrong)}.")
    else:
        lines.append("The answers agree." if found.agree else "No two answers can be compared.")
    if gas.qubits and gas.toffolis is not None and gas.t_gates is not None:
        lines.append(
            f"GAS is predicted to take {gas.qubits:,} logical qubits, "
            f"{describe_amount(gas.toffolis)} Toffolis and {describe_amount(gas.t_gates)} "
            "T gates in all."
        )
    rivals = [r for r in found.methods[1:] if r.seconds and (r.finished or not r.measured)]
    if gas.seconds and rivals and math.isfinite(gas.seconds):
        rival = min(rivals, key=lambda row: row.seconds or 0)
        ratio = gas.seconds / (rival.seconds or 1)
        if ratio >= 1:
            lines.append(
                f"It would take {describe_amount(ratio)} times as long as the quicker rival, "
                f"{rival.name}."
            )
        elif ratio:
            stopped = [r.name for r in found.methods if r.measured and not r.finished]
            caveat = "".join(f"; what {name} needs is not known" for name in stopped)
            lines.append(
                f"It would be {describe_amount(1 / ratio)} times as quick as {rival.name}{caveat}."
            )
    return lines


def trends(found: Comparison) -> list[str]:
    """Return each method's growth, and where GAS would draw level with it."""
    fits = {growth.method: growth for growth in found.growth}
    levels = {level.method: level for level in found.break_even}
    lines = []
    for method, name in names_of(found).items() if found.by_size else ():
        if method not in fits:
            lines.append(f"{name}: no fit, since fewer than {MIN_SIZES} sizes have a time.")
            continue
        level = f" {_level(levels[method])}" if method in levels else ""
        lines.append(f"{name}: time is fitted as {_law(fits[method])}.{level}")
    return lines


def _law(growth: Growth) -> str:
    exponential = f"S^({growth.exponent:.2f} ± {growth.error:.2f})"
    power = f"size^{growth.degree:.1f}"
    return (
        " · ".join([exponential] * bool(growth.exponent) + [power] * bool(growth.degree)) or "flat"
    )


def _level(level: BreakEven) -> str:
    doubt = "" if level.clear else " The exponents are too close for this to be sure."
    if level.size is None or level.seconds is None:
        return f"GAS never draws level, to size {MAX_SIZE:,}.{doubt}"
    when = f"at size {level.size:,}, in a run of {describe_duration(level.seconds)}"
    return f"GAS is predicted to draw level {when}.{doubt}"


def remarks(found: Comparison) -> list[str]:
    return [*(f"{row.name}: {row.note}" for row in found.methods if row.note), *found.assumptions]


def as_text(found: Comparison) -> str:
    def aligned(table: Table) -> str:
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)

    def filled(lines: list[str], mark: str = "") -> str:
        wrap = textwrap.TextWrapper(_WIDTH, initial_indent=mark, subsequent_indent="  ")
        return "\n".join(map(wrap.fill, lines))

    parts = [aligned(main_table(found)), filled(findings(found))]
    if found.by_size:
        parts = [
            f"At size {found.size}:",
            *parts,
            aligned(size_table(found)),
            filled(trends(found)),
        ]
    return "\n\n".join([*parts, filled(remarks(found), "- ")])
