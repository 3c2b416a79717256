"""Files that commands write. None replaces a file that the toolkit did not write."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from gas._errors import InputError

SIGNATURE = "gas-toolkit"
_FIGURE_METADATA = {".png": "Software", ".svg": "Creator", ".pdf": "Creator"}
_MOST_READ = 8 << 20


def check_replaceable(path: Path, mark: str = SIGNATURE) -> None:
    """Refuse, before any work is done, a path that cannot be written or holds a foreign file."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: it is a folder, or its folder does not exist")
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if mark.encode() not in file.read(_MOST_READ):
                raise InputError(
                    f"{path} exists, and this command did not write it; choose another name"
                )


def replace_with(path: Path, content: bytes) -> None:
    """Write all at once, so that a failure leaves the old file whole."""
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def check_figure(path: Path) -> None:
    if path.suffix.lower() not in _FIGURE_METADATA:
        raise InputError(f"a figure's name must end in {', '.join(_FIGURE_METADATA)}; got {path}")
    check_replaceable(path)


def new_figure(width: float = 6.4, height: float = 4.4) -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=110, layout="constrained")


def save_figure(figure: Any, path: Path) -> None:
    import io

    check_figure(path)
    suffix, buffer = path.suffix.lower(), io.BytesIO()
    figure.savefig(buffer, format=suffix[1:], metadata={_FIGURE_METADATA[suffix]: SIGNATURE})
    replace_with(path, buffer.getvalue())
