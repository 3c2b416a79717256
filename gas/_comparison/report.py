"""A comparison as one HTML page, which loads nothing and runs nothing."""

from __future__ import annotations

import base64
import io
import os
import platform
from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from importlib import metadata
from typing import TYPE_CHECKING

import gas
from _gas_base.files import SIGNATURE, new_figure
from gas._comparison import figures, tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gas._comparison.comparison import Comparison

_PACKAGES = ("numpy", "numba", "scipy", "ortools", "pytoulbar2")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 54rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.15rem; margin-top: 2rem }
.table { overflow-x: auto } table { border-collapse: collapse; width: 100%; overflow-wrap: normal }
th, td { text-align: left; padding: .35rem .8rem .35rem 0; border-bottom: 1px solid #ddd }
th { border-color: #1a1a1a } figure { margin: 1.5rem 0 } img { width: 100% }
figcaption, .quiet { color: #555; font-size: .9rem } ul { padding-left: 1.2rem }
"""


def _table(table: tables.Table) -> str:
    rows = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for tag, row in zip(["th"] + ["td"] * (len(table) - 1), table, strict=True)
    )
    return f"<div class='table'><table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table></div>"


def _items(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def _figure(caption: str, height: float, *panels: Callable[[Axes], None]) -> str:
    figure, buffer = new_figure(8.6, height), io.BytesIO()
    row = figure.subplots(1, len(panels), squeeze=False, sharey=True)[0]
    for draw, axes in zip(panels, row, strict=True):
        draw(axes)
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return (
        f"<figure><img src='{source}' alt='{caption}'><figcaption>{caption}</figcaption></figure>"
    )


def _versions() -> str:
    found = [f"gas-toolkit {gas.__version__}", f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        found += [f"{package} {each.version}" for each in metadata.distributions(name=package)][:1]
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return escape(f"{', '.join(found)}; {machine}.")


def summary(found: Comparison) -> str:
    """Return the tables and the words alone, for a notebook."""
    sizes = _table(tables.size_table(found)) if found.by_size else ""
    words = [*tables.findings(found), *tables.trends(found), *tables.remarks(found)]
    return _table(tables.main_table(found)) + sizes + _items(words)


def page(found: Comparison, title: str) -> str:
    key = "Filled marks are measured or simulated, and hollow ones predicted"
    key += "; a triangle was stopped before its end."
    dots = partial(figures.draw_times, found)
    parts = [
        f"<h1>{escape(title)}</h1><p class='quiet'>{escape(found.problem)}</p>",
        f"<h2>At size {found.size}</h2>" if found.by_size else "",
        _table(tables.main_table(found)),
        _items(tables.findings(found)),
        _figure(f"Steps and time. {key}", 2.3, partial(dots, steps=True), dots),
    ]
    if found.by_size:
        caption = (
            "Time against size, marked as above. Dashes are fits, and a cross is a break-even."
        )
        parts += [
            "<h2>Growth, for S candidates</h2>",
            _table(tables.size_table(found)),
            _items(tables.trends(found)),
            _figure(caption, 4.4, found.plot),
        ]
    parts += ["<h2>Notes and assumptions</h2>", _items(tables.remarks(found))]
    if found.assignment:
        pairs = [[name, tables.shown(value)] for name, value in found.assignment.items()]
        parts += [
            f"<h2>Best candidate</h2><details><summary>Value {tables.shown(found.value)}</summary>",
            _table([["variable", "value"], *pairs]),
            "</details>",
        ]
    parts.append(f"<h2>Versions</h2><p class='quiet'>{_versions()}</p>")
    head = (
        f"<meta charset='utf-8'><meta name='generator' content='{SIGNATURE}'>"
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        "<meta name='viewport' content='width=device-width, initial-scale=1'>"
        f"<title>{escape(title)}</title><style>{_STYLE}</style>"
    )
    body = "\n".join(parts)
    return f"<!doctype html>\n<html lang='en'><head>{head}</head>\n<body>\n{body}\n</body></html>\n"
