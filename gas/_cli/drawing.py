"""``gas circuit``."""

from __future__ import annotations

import argparse
import io
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gas
from _gas_commands import files
from _gas_commands.console import at_least
from gas._cli import oracle_flags
from gas._errors import LimitError, lookup

_MAX_DRAWN_GATES = 5000


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--rotations", type=at_least(0), default=1, metavar="L", help="default: 1")
    add("--part", default="all", metavar="P", help="all (default), preparation, oracle or grover")
    add("--gates", action="store_true", help="draw every gate, not a box for each stage")
    add("--out", type=Path, metavar="FILE", help="export as .qasm (OpenQASM 3), .qpy or .txt")
    oracle_flags.add_flags(parser)


def _qasm(circuit: Any) -> bytes:
    from qiskit import qasm3

    # Without constants, because the exporter would snap angles to nearby multiples of π.
    return f"{qasm3.dumps(circuit, disable_constants=True)}// {files.SIGNATURE}\n".encode()


def _qpy(circuit: Any) -> bytes:
    from qiskit import qpy

    circuit.name, buffer = files.SIGNATURE, io.BytesIO()
    qpy.dump(circuit, buffer)
    return buffer.getvalue()


def _drawing(circuit: Any, columns: int = -1) -> str:
    if len(circuit) > _MAX_DRAWN_GATES:
        raise LimitError(
            f"{len(circuit):,} gates is beyond the limit of {_MAX_DRAWN_GATES:,} for a drawing; "
            "leave out --gates, or export with --out"
        )
    return str(circuit.draw("text", fold=columns))


def _text(circuit: Any) -> bytes:
    return f"{_drawing(circuit)}\n{files.SIGNATURE}\n".encode()


EXPORTS = {".qasm": _qasm, ".qpy": _qpy, ".txt": _text}


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    out: Path | None = options.out
    if out:
        export = lookup("file ending", out.suffix.lower(), EXPORTS)
        files.check_replaceable(out)
    drawn = out is None or export is _text
    chosen = oracle_flags.chosen(options, "rotations", "part")
    built = gas.circuit(problem(), boxed=drawn and not options.gates, **chosen)
    if out is None:
        print(_drawing(built, shutil.get_terminal_size().columns))
    else:
        files.replace_with(out, export(built))
        print(f"wrote {out}: {built.num_qubits} qubits, {len(built):,} gates")
    return 0
