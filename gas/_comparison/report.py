"""A comparison as one HTML page, which loads nothing and runs nothing."""

from __future__ import annotations

import base64
import io
import os
import platform
from collections.abc import Iterable
from html import escape
from importlib import metadata
from typing import TYPE_CHECKING

from _gas_base.files import SIGNATURE, new_figure
from _gas_base.version import VERSION
from gas._comparison import figures, tables
from gas._comparison.records import ComparisonData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEPENDENCIES = ("numpy", "numba", "scipy", "ortools", "pytoulbar2")
_SECURITY_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# In inches. Arbitrary: about the width of the page's text.
_FIGURE_WIDTH = 8.6
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 54rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.15rem; margin-top: 2rem }
.table { overflow-x: auto } table { border-collapse: collapse; width: 100%; overflow-wrap: normal }
th, td { text-align: left; padding: .35rem .8rem .35rem 0; border-bottom: 1px solid #ddd }
th { border-color: #1a1a1a } figure { margin: 1.5rem 0 } img { width: 100% }
figcaption, .quiet { color: #555; font-size: .9rem } ul { padding-left: 1.2rem }
"""


def summary(comparison: ComparisonData) -> str:
    """Return the tables and the words alone, for a notebook."""
    html = _table(tables.main_table(comparison))
    if comparison.by_size:
        html += _table(tables.size_table(comparison))
    lines = [*tables.findings(comparison), *tables.trends(comparison), *tables.remarks(comparison)]
    return html + _bullets(lines)


def page(comparison: ComparisonData, title: str) -> str:
    """Return the complete page."""
    parts = [f"<h1>{escape(title)}</h1><p class='quiet'>{escape(comparison.problem)}</p>"]
    parts += _methods_section(comparison)
    if comparison.by_size:
        parts += _growth_section(comparison)
    parts += ["<h2>Notes and assumptions</h2>", _bullets(tables.remarks(comparison))]
    if comparison.assignment:
        parts += _candidate_section(comparison.value, comparison.assignment)
    parts.append(f"<h2>Versions</h2><p class='quiet'>{escape(_versions())}</p>")
    head = (
        f"<meta charset='utf-8'><meta name='generator' content='{SIGNATURE}'>"
        f'<meta http-equiv="Content-Security-Policy" content="{_SECURITY_POLICY}">'
        "<meta name='viewport' content='width=device-width, initial-scale=1'>"
        f"<title>{escape(title)}</title><style>{_STYLE}</style>"
    )
    body = "\n".join(parts)
    return f"<!doctype html>\n<html lang='en'><head>{head}</head>\n<body>\n{body}\n</body></html>\n"


def _methods_section(comparison: ComparisonData) -> list[str]:
    figure = new_figure(_FIGURE_WIDTH, height=2.3)
    left, right = figure.subplots(1, 2, sharey=True)
    figures.draw_steps(comparison, left)
    figures.draw_times(comparison, right)
    caption = (
        "Steps and time. Filled marks are measured or simulated, and hollow ones predicted; "
        "a triangle was stopped before its end."
    )
    return [
        f"<h2>At size {comparison.size}</h2>" if comparison.by_size else "",
        _table(tables.main_table(comparison)),
        _bullets(tables.findings(comparison)),
        _embedded(figure, caption),
    ]


def _growth_section(comparison: ComparisonData) -> list[str]:
    figure = new_figure(_FIGURE_WIDTH, height=4.4)
    figures.draw_growth(comparison, figure.subplots())
    caption = "Time against size, marked as above. Dashes are fits, and a cross is a break-even."
    return [
        "<h2>Growth, for S candidates</h2>",
        _table(tables.size_table(comparison)),
        _bullets(tables.trends(comparison)),
        _embedded(figure, caption),
    ]


def _candidate_section(value: float | None, assignment: dict[str, int | float]) -> list[str]:
    rows = [[name, tables.describe_value(number)] for name, number in assignment.items()]
    return [
        f"<h2>Best candidate</h2><details><summary>Value {tables.describe_value(value)}</summary>",
        _table([["variable", "value"], *rows]),
        "</details>",
    ]


def _versions() -> str:
    """Name the installed releases and the machine that the times depend on."""
    releases = [f"gas-toolkit {VERSION}", f"Python {platform.python_version()}"]
    for package in _DEPENDENCIES:
        releases += _release_of(package)
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return f"{', '.join(releases)}; {machine}."


def _release_of(package: str) -> list[str]:
    """Return the package's name and version as one item, or no item if it is not installed."""
    try:
        return [f"{package} {metadata.version(package)}"]
    except metadata.PackageNotFoundError:
        return []


def _table(table: tables.Table) -> str:
    headings, *body = table
    rows = _table_row(headings, "th") + "".join(_table_row(row, "td") for row in body)
    return f"<div class='table'><table>{rows}</table></div>"


def _table_row(cells: list[str], tag: str) -> str:
    html = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{html}</tr>"


def _bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>"


def _embedded(figure: Figure, caption: str) -> str:
    """Return a figure as an image that the page itself holds."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return (
        f"<figure><img src='{source}' alt='{caption}'><figcaption>{caption}</figcaption></figure>"
    )
