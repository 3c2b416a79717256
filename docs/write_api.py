"""Writes api.md from the public docstrings: python docs/write_api.py"""

from __future__ import annotations

import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).resolve().parents[1]
MODULES = [
    "gas",
    "gas.plugins",
    "gas.schedules",
    "gas.qiskit",
    "gas.dimod",
    "afdm",
    *(f"problems.{path.stem}" for path in sorted(_ROOT.glob("problems/[a-z]*.py"))),
    "benchmarks",
]
_PACKAGES = ("gas", "afdm", "problems", "benchmarks", "_gas_base")


def _is_ours(item: Any) -> bool:
    module = getattr(item, "__module__", None) or ""
    return module.partition(".")[0] in _PACKAGES


def signature(item: Any) -> str:
    """Return the parameters and their defaults, or nothing for what takes no arguments of ours."""
    if not callable(item) or not _is_ours(item):
        return ""
    if inspect.isclass(item) and issubclass(item, BaseException):
        return ""
    parameters = inspect.signature(item).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def public_items() -> Iterator[tuple[str, Any]]:
    """Yield every public name, and after a class its own public methods and properties."""
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            item = getattr(module, name)
            yield f"{module.__name__}.{name}", item
            for member, value in inspect.getmembers(item) if inspect.isclass(item) else ():
                function = value.fget if isinstance(value, property) else value
                if member[0] != "_" and inspect.isroutine(function) and _is_ours(function):
                    yield f"{module.__name__}.{name}.{member}", value


def _markdown(item: Any) -> str:
    text = (inspect.getdoc(item) or "").partition("\n>>> ")[0]
    text = re.sub(r"^(Args|Attributes|Raises):\n", r"\1:\n\n", text, flags=re.MULTILINE)
    text = re.sub(r"^    (\w+): ", r"- `\1`: ", text, flags=re.MULTILINE)
    return re.sub(r"^ {8}", "  ", text, flags=re.MULTILINE).replace("``", "`").strip()


def render() -> str:
    parts = ["# API reference", "Written from the docstrings by `docs/write_api.py`."]
    owner = "?"
    for name, item in public_items():
        if name.startswith(f"{owner}."):
            parts.append(f"**`{name.removeprefix(owner)}{signature(item)}`** {_markdown(item)}")
        elif callable(item) and not _is_ours(item):
            parts += [f"## {name}", f"The class from `{item.__module__.partition('.')[0]}`."]
        elif callable(item):
            owner = name
            call = f"`{name.rpartition('.')[2]}{signature(item)}`"
            parts += [f"## {name}", *[call] * bool(signature(item)), _markdown(item)]
        else:
            parts += [f"## {name}", f"`{item!r}`"]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(render(), encoding="utf-8")
